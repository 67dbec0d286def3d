#pragma once

#include "Ieti_Analysis.hpp"

namespace Ieti::Details {

/// Solves, estimates and refines until the Target Error is met, or cannot be. Each mesh replaces
/// `analysis`, and the last stays in the context. Collective.
SolveStatus refineToTarget(AnalysisContext& context, std::unique_ptr<Analysis>& analysis);

}  // namespace Ieti::Details

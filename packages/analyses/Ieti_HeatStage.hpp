// The first stage of a thermal stress analysis.
#pragma once

#include "Ieti_AnalysisContext.hpp"
#include "Ieti_OwnedPatches.hpp"

namespace Ieti::Details {

struct SolvedHeat {
  /// The problem that was solved.
  std::shared_ptr<const ProblemInput> input;
  std::shared_ptr<const Results> results;
  /// By patch, the temperature's coefficients.
  std::map<int, std::vector<double>> temperatures;
};

/// Solves the heat problem of a context's input, with that context's solver, and frees its
/// factorizations again. The temperatures go to the ranks that own the patches in `receivers`.
/// Collective.
SolvedHeat solveHeat(AnalysisContext& context, const SharedMesh& mesh,
                     const OwnedPatches& receivers);

}  // namespace Ieti::Details

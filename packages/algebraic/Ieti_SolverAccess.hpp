#pragma once

#include "Ieti_FreeProblem.hpp"
#include "Ieti_Solver.hpp"

namespace Ieti::Details {

/// What Ieti's adapters need of a Solver beyond its public members.
struct SolverAccess {
  /// The solver must have been given one.
  static const FreeProblem& problemOf(const Solver& solver);
};

}  // namespace Ieti::Details

#pragma once

#include <functional>

#include "Ieti_Collective.hpp"
#include "Ieti_ErrorNorms.hpp"
#include "Ieti_SolveStatus.hpp"

namespace Ieti::Details {

/// When the solve in one refinement step may stop. Errors are in the energy norm.
struct StepGoal {
  double allowedError = 0;
  /// If it is positive, the first convergence check is due when the error has fallen by this
  /// factor, or to allowedError. At each check, `review` says what error the solution at hand
  /// allows.
  double firstCheck = 0;
  std::function<double(const LocalVectors& solution)> review;
  /// Whether the loads are a residual. That is small only once it has been summed over the sharers.
  bool loadsAreResidual = false;
};

struct StepOutcome {
  /// A bound on the energy norm of the error, but for round-off in the local solvers.
  double error = 0;
  /// Why no further step can follow, or null if one can.
  const char* lastStop = nullptr;
  /// If products dropped terms of the matrix, the energy norm to which their errors were relative.
  double scaleOfRelaxedProducts = 0;
};

struct StepColumn {
  LocalVectors values;
  StepGoal goal{};
  SolveStatus status{};
  StepOutcome outcome{};
};

/// Solves for the `due` columns: it replaces their unassembled loads by solutions, sets their
/// outcomes, and adds its iterations to their statuses.
using RefinementStep =
    std::function<void(std::vector<StepColumn>& columns, const std::vector<int>& due)>;

/// How well a correction is wanted, in the energy norm of the solver's matrix.
struct CorrectionGoal {
  /// The error may be this fraction of the norm of the whole that the correction is a part of.
  double tolerance;
  /// The norm of the rest of that whole, to which the correction is orthogonal.
  double normOfRest = 0;
};

/// One right-hand side of a solve.
struct LoadCase {
  /// The unassembled loads, and in the end the solution.
  LocalVectors values;
  std::optional<LocalVectors> guess{};
  int iterationLimit = 0;
  /// If it is set, the loads are a residual, and one step of refinement is made for them. That
  /// needs no ErrorNorms, and suits a caller who iterates itself. All cases of a solve must be
  /// alike in this.
  std::optional<CorrectionGoal> correction{};
};

/// A converged solution is within this many tolerances.
constexpr double promisedTolerances = 100;
/// The estimates err on the high side, so each may be this many tolerances.
constexpr double allowedTolerances = 10;

/// Iterative refinement. Replaces loads by solutions whose relative error is within the promise, in
/// both of the ErrorNorms.
///
/// The first step solves for the loads. Further steps solve for the true residual and add the
/// correction, unless the bound on round-off is trusted and small. All cases take their steps
/// together. docs/accuracy.md has the bounds.
std::vector<SolveStatus> solveByRefinement(const Communicator& comm, const RefinementStep& step,
                                           const ErrorNorms& errorNorms, double tolerance,
                                           bool trustsRoundOffBound, std::vector<LoadCase>& cases);

/// The one step for cases that have a CorrectionGoal.
std::vector<SolveStatus> solveForCorrections(const Communicator& comm, const RefinementStep& step,
                                             std::vector<LoadCase>& cases);

}  // namespace Ieti::Details

#pragma once

#include <optional>
#include <vector>

namespace Ieti {

/// How the solve of one right-hand side ended.
struct SolveStatus {
  /// The residual, recomputed from the solution, met the tolerance or is down to round-off.
  bool converged = false;
  int iterations = 0;
  /// CG's estimate for the preconditioned operator; it needs at least three iterations.
  std::optional<double> conditionEstimate;
  /// CG's residual norms relative to the first, starting with 1; empty for other methods.
  std::vector<double> residualHistory;
};

}  // namespace Ieti

#pragma once

#include <optional>
#include <string>
#include <vector>

namespace Ieti {

/// How the solve of one right-hand side ended; docs/methods.md explains the rules.
struct SolveStatus {
  /// The solution is within 100 times the tolerance of the exact discrete one, or within 1e-6 where
  /// round-off allows no more. That is a bound for diffusion with factored patches. It is an
  /// estimate in elasticity, with fast diagonalization or a MueLu cycle, and for an application's
  /// matrices. With `Stopping` = `Residual`: the residual met the tolerance.
  bool converged = false;
  int iterations = 0;
  /// CG's estimate for the preconditioned operator; it needs at least three iterations.
  std::optional<double> conditionEstimate;
  /// CG's residual norms relative to the first, starting with 1; empty for other methods.
  std::vector<double> residualHistory;
  /// "tolerance", "direct", "round-off", "iteration limit" or "stagnation".
  std::string stopReason{};
  /// Of the relative error: a bound or an estimate, as for `converged`; empty with `Stopping` =
  /// `Residual`.
  std::optional<double> errorEstimate{};
  /// If the tolerance was missed: what was reached, and what to try.
  std::string advice{};
};

}  // namespace Ieti

#pragma once

#include <optional>
#include <string>
#include <vector>

namespace Ieti {

/// How the solve of one right-hand side ended. docs/accuracy.md explains the rules.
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
  /// "tolerance", "direct", "round-off", "iteration limit" or "stagnation"; or "stopped", if the
  /// caller has ended a transient analysis early; or "target missed", if the solver has converged
  /// but refinement could not reach Target Error.
  std::string stopReason{};
  /// A bound or an estimate of the relative error, as for `converged`. It is empty with `Stopping`
  /// = `Residual`.
  std::optional<double> errorEstimate{};
  /// If the tolerance was missed: what was reached, and what to try.
  std::string advice{};
};

}  // namespace Ieti

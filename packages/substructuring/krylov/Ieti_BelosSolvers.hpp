// One run of a Belos solver. When to stop is for Ieti_ErrorRule.hpp and Ieti_ResidualRule.hpp.
#pragma once

#include <optional>

#include "Ieti_Operators.hpp"
#include "Ieti_ParameterSchema.hpp"

namespace Ieti::Details {

constexpr const char* toleranceName = "Convergence Tolerance";
constexpr const char* iterationLimitName = "Maximum Iterations";

using Progress = std::function<void(int iteration, double relativeResidual)>;

std::vector<std::string> krylovMethods();
/// The given entries, checked against the method's own valid list and converted to its types.
ParameterList conformBelosParameters(const std::string& method, const ParameterList& given,
                                     const std::string& path);

struct KrylovProblem {
  MapPtr map;
  Action matrix, preconditioner;
  /// Residual norms below this are round-off of the right-hand side.
  double noise = 0;
};

/// The noise is a lower estimate: ill-conditioned local problems can stall the residual this far
/// above it. On a semidefinite matrix CG then diverges, since round-off lies outside the range.
constexpr double stallFactor = 1e4;

/// CG at its start and after each iteration.
struct CgStep {
  int iteration;
  const double *solution, *residual;
  double residualNorm;
  /// r^T M^-1 r
  double residualProduct;
};

struct BelosRun {
  enum Ending { Converged, OutOfIterations, Breakdown } ending = Breakdown;
  int iterations = 0;
  std::optional<double> conditionEstimate;
};

/// Solves from a zero start, until the residual's norm has fallen by the tolerance in `belos` or,
/// with CG, `isDone` says so. A breakdown is an ending, never an exception.
BelosRun runBelos(const KrylovProblem& problem, const std::string& method,
                  const ParameterList& belos, const double* b, double* x,
                  const std::function<bool(const CgStep&)>& isDone);

/// b - A x
std::vector<double> residualOf(const KrylovProblem& problem, const double* b, const double* x);

}  // namespace Ieti::Details

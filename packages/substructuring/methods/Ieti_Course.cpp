#include "Ieti_Course.hpp"

#include <iomanip>

#include "Ieti_StopReasons.hpp"
#include "Ieti_Text.hpp"

namespace Ieti::Details {
namespace {

std::string remediesFor(const SolverOptions& options) {
  std::vector<std::string> remedies;
  if (options.inexact())
    remedies.emplace_back(
        "the local solver Cholesky, with smaller patches or more machines if memory is short");
  if (options.preconditioner != PreconditionerType::ScaledDirichlet)
    remedies.emplace_back("the preconditioner Scaled Dirichlet");
  if (options.scaling == ScalingType::Multiplicity) remedies.emplace_back("the scaling Deluxe");
  remedies.emplace_back(options.adaptive() ? "a lower Adaptive Threshold"
                                           : "the primal space Adaptive");
  remedies.emplace_back("a higher Belos/Maximum Iterations");
  return join(remedies, "; or ");
}

std::string adviceOn(const SolveStatus& status, const SolverOptions& options) {
  const std::string reached =
      status.errorEstimate ? concat(std::setprecision(1), *status.errorEstimate) : "";
  if (status.stopReason == StopReason::roundOff &&
      status.errorEstimate > promisedTolerances * options.tolerance())
    return concat("round-off allows a relative error of about ", reached, ", not the tolerance of ",
                  options.tolerance(),
                  status.converged
                      ? ""
                      : "; raise the tolerance, or lower the contrast, the slenderness, "
                        "the degree or a constant in the solution");
  if (status.converged) return "";
  return concat(status.stopReason == StopReason::iterationLimit ? "the iteration limit was reached"
                                                                : "the iteration stagnates",
                reached.empty() ? "" : " with a relative error of up to " + reached, "; try ",
                remediesFor(options));
}

}  // namespace

SolveStatus solveOnCourse(const Course& course, const ErrorGauge& gauge, LocalVectors& values,
                          const Progress& progress) {
  int iterations = 0;
  std::vector<double> history;
  while (true) {
    const Substructuring& method = course.method();
    const Patience patience = course.patience();
    const int limit = method.options().iterationLimit() - iterations;
    LocalVectors loads = patience.hasAlternative ? values : LocalVectors();
    SolveStatus status =
        method.solve(values, gauge, limit, patience, [&](int iteration, double residual) {
          if (progress) progress(iterations + iteration, residual);
        });
    const bool spent = status.iterations >= limit;
    status.iterations = iterations += status.iterations;
    status.residualHistory.insert(status.residualHistory.begin(), history.begin(), history.end());
    const bool stagnates = status.stopReason == StopReason::stagnation && patience.hasAlternative;
    if (status.stopReason != StopReason::tooSlow &&
        !(stagnates && !spent && patience.hasAlternative())) {
      status.advice = adviceOn(status, method.options());
      return status;
    }
    history = std::move(status.residualHistory);
    if (!history.empty()) history.pop_back();  // the next method's start takes its place
    values = std::move(loads);
    course.change(iterations);
  }
}

}  // namespace Ieti::Details

#include "Ieti_Advice.hpp"

#include <iomanip>

#include "Ieti_IterativeRefinement.hpp"
#include "Ieti_StopReasons.hpp"
#include "Ieti_Text.hpp"

namespace Ieti::Details {
namespace {

std::string remediesFor(const SolverConfiguration& configuration) {
  std::vector<std::string> remedies;
  if (configuration.inexact())
    remedies.emplace_back(
        "the local solver Cholesky, with smaller patches or more machines if memory is short");
  if (configuration.preconditioner != PreconditionerType::ScaledDirichlet)
    remedies.emplace_back("the preconditioner Scaled Dirichlet");
  if (configuration.scaling == ScalingType::Multiplicity)
    remedies.emplace_back("the scaling Deluxe");
  remedies.emplace_back(configuration.adaptive ? "a lower Adaptive Threshold"
                                               : "the primal space Adaptive");
  return join(remedies, "; or ") + "; or a higher Belos/Maximum Iterations";
}

}  // namespace

std::string adviceOn(const SolveStatus& status, const SolverConfiguration& configuration) {
  const std::string reached =
      status.errorEstimate ? concat(std::setprecision(1), *status.errorEstimate) : "";
  if (status.stopReason == StopReason::roundOff &&
      status.errorEstimate > promisedTolerances * configuration.krylov.tolerance())
    return concat("round-off allows a relative error of about ", reached, ", not the tolerance of ",
                  configuration.krylov.tolerance(),
                  status.converged ? ""
                                   : "; raise the tolerance, or lower the contrast, the "
                                     "slenderness, the degree or a constant in the solution");
  if (status.converged) return "";
  return concat(status.stopReason == StopReason::iterationLimit ? "the iteration limit was reached"
                                                                : "the iteration stagnates",
                reached.empty() ? "" : " with a relative error of up to " + reached, "; try ",
                remediesFor(configuration));
}

}  // namespace Ieti::Details

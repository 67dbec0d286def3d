#include "Ieti_NonlinearAnalysis.hpp"

#include "Ieti_NewtonSolver.hpp"
#include "Ieti_Residuals.hpp"

namespace Ieti::Details {

// The iterate is the initial value without the Dirichlet data. With them it would have a layer as
// thin as an element, and a gradient that grows as the mesh is refined.
void NonlinearAnalysis::compute() {
  const OwnedPatches& rank = model_.rank();
  start_.reset();
  const std::optional<StoredSolution>& last = model_.context().start;
  LocalVectors start = zerosOn(rank);
  add(last ? last->on(rank) : interpolantOn(rank, model_.equation().initialValue), start);
  const LocalVectors continuous = model_.unknowns().conforming(start, zerosOn(rank));
  for (int s = 0; s < rank.size(); ++s)
    for (int i = rank.dg[s].layout.ownSize(); i < rank.dg[s].layout.size(); ++i)
      start[s][i] = continuous[s][i];
  model_.setIterate(start);
  model_.compute();
  start_ = std::move(start);
  revision_ = model_.revision();
}

SolveStatus NonlinearAnalysis::solve() {
  const Model::Remainder remainder(model_);
  if (!start_ || revision_ != model_.revision()) compute();
  const OwnedPatches& rank = model_.rank();
  const Report report = model_.context().report();
  report.line("Solve", concat("Newton's method to an error of ", model_.tolerance()));
  model_.forgetSolution();
  const LocalVectors sources = model_.patches().loads().sources();
  const auto residualAt = [&](const LocalVectors& u) {
    return nonlinearResidual(rank, u, sources);
  };
  NewtonSolver newton(model_, NewtonSolver::Matrix::Renewed);
  auto [u, residual, status] =
      newton.solve(residualAt, {*std::exchange(start_, std::nullopt)}, nullptr);
  iterations_ = newton.iterations();
  report.nonlinearOutcome(status, iterations_);

  std::vector<Point> totals = ResidualTotals(rank).of(u, residual);
  Solution solution = solutionWith(rank, std::move(u), std::move(totals));
  model_.patches().loads().nullSpace().removeFrom(solution.coefficients);
  model_.store(std::move(solution), status);
  model_.warnAboutSolution(newton.warnings());
  return status;
}

}  // namespace Ieti::Details

#include "Ieti_StaticAnalysis.hpp"

#include "Ieti_HeatStage.hpp"
#include "Ieti_Stopwatch.hpp"
#include "Ieti_TotalsCorrection.hpp"

namespace Ieti::Details {

void StaticAnalysis::compute() {
  loads().setExtra({});
  Analysis::compute();
  revisionOfLoads_ = model_.revision();
}

void StaticAnalysis::assembleLoads(LocalVectors extra) {
  revisionOfLoads_.reset();
  if (heat_) heat_->update();
  loads().setExtra(std::move(extra));
  const Stopwatch stopwatch("assembly", model_.seconds().assembly);
  loads().update(model_.context().warnings.list());
}

void StaticAnalysis::updateLoads() {
  if (revisionOfLoads_ != model_.revision()) assembleLoads({});
  revisionOfLoads_ = model_.revision();
}

SolveStatus StaticAnalysis::solve() {
  updateLoads();
  return solveForLoads();
}

SolveStatus StaticAnalysis::solve(const MultiVector& extraLoad) {
  assembleLoads(model_.tpetra().splitLoad(extraLoad));
  SolveStatus status = solveForLoads();
  model_.forgoEstimate();
  setRefinements({});
  return status;
}

Teuchos::RCP<MultiVector> StaticAnalysis::applyInverse(const MultiVector& load) {
  const OwnedPatches& rank = model_.rank();
  LocalVectors values = zerosOn(rank);
  add(model_.tpetra().splitLoad(load), values);
  loads().nullSpace().makeCompatible(values);
  values = reducedLoads(rank, std::move(values));
  const SolveStatus status = model_.solveForCorrections({&values}, {model_.tolerance()});
  if (!status.converged) throw Error("applyInverse: not converged: " + status.advice);
  Solution solution = solutionWith(rank, rank.expanded(std::move(values)), {});
  loads().nullSpace().removeFrom(solution.coefficients);
  return model_.tpetra().vectorOf(solution.coefficients);
}

std::optional<LocalVectors> StaticAnalysis::guess() {
  const std::optional<StoredSolution>& start = model_.context().start;
  const OwnedPatches& rank = model_.rank();
  if (!start || largestOf(rank.comm, loads().values()) == 0) return std::nullopt;
  const Stopwatch stopwatch("solve", model_.seconds().solve);
  LocalVectors coefficients = zerosOn(rank), data = coefficients;
  add(start->on(rank), coefficients);
  loads().dirichlet().addTo(data);
  loads().dirichlet().addOffsetTo(rank, data);
  return model_.unknowns().unknownsOf(std::move(coefficients), data);
}

SolveStatus StaticAnalysis::solveForLoads() {
  const Report report = model_.context().report();
  const SolverConfiguration& configuration = model_.solver().configuration();
  const bool iterates = configuration.method != Method::Direct;
  const char* goal = configuration.stopping == Stopping::Error ? "an error" : "a residual";
  const KrylovSettings& krylov = configuration.krylov;
  if (iterates)
    report.line("Solve", concat(krylov.method, " to ", goal, " of ", krylov.tolerance()));
  model_.forgetSolution();
  LocalVectors values = loads().values();
  SolveStatus status = model_.solveInPlace(
      values, [&](int iteration, double residual) { report.iteration(iteration, residual); }, true,
      guess());
  if (iterates) report.outcome(status);
  if (heat_) heat_->includeIn(status);
  store(std::move(values), status);
  return status;
}

Teuchos::RCP<MultiVector> StaticAnalysis::rightHandSide() {
  updateLoads();
  return model_.solver().exportedMethod().rightHandSide(
      {model_.problem().onSubdomains(loads().values())});
}

void StaticAnalysis::recover(const MultiVector& x) {
  updateLoads();
  const Stopwatch stopwatch("solve", model_.seconds().solve);
  std::vector<LocalVectors> solutions = model_.solver().exportedMethod().recover(
      {model_.problem().onSubdomains(loads().values())}, x);
  store(model_.problem().onPatches(std::move(solutions[0])), std::nullopt);
}

// Where the solution's error is promised to be small, so is that of the totals.
void StaticAnalysis::store(LocalVectors solutions, const std::optional<SolveStatus>& status) {
  const SolverConfiguration& configuration = model_.solver().configuration();
  const auto solveForCorrection = [&](LocalVectors& values) {
    const int iterations = model_.solveInPlace(values, {}, false).iterations;
    model_.context().report().line(
        "Totals", "corrected by one more solve, of " + counted(iterations, "iteration"));
  };
  std::vector<std::string> warnings;
  std::vector<Point> totals =
      status && status->converged && configuration.stopping == Stopping::Error
          ? correctedTotals(model_.patches(), solutions, configuration.krylov.tolerance(),
                            solveForCorrection, warnings)
          : loads().soleConditions().totalsOf(loads().sumTotals(solutions, true));
  model_.store(completeSolution(model_.patches(), std::move(solutions), std::move(totals)), status);
  model_.warnAboutSolution(warnings);
}

}  // namespace Ieti::Details

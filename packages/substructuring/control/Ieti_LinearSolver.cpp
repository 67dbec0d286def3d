#include "Ieti_LinearSolver.hpp"

#include "Ieti_Advice.hpp"
#include "Ieti_StopReasons.hpp"
#include "Ieti_Stopwatch.hpp"
#include "Ieti_Text.hpp"

namespace Ieti::Details {
namespace {

// Adds an attempt to the earlier ones. The last residual of those gives way to its start.
void addAttempt(SolveStatus attempt, SolveStatus& all) {
  if (!all.residualHistory.empty()) all.residualHistory.pop_back();
  attempt.iterations += all.iterations;
  append(all.residualHistory, attempt.residualHistory);
  attempt.residualHistory = std::move(all.residualHistory);
  all = std::move(attempt);
}

}  // namespace

LinearSolver::LinearSolver(CommPtr comm, SolverOptions options, LinearProblem& problem,
                           Strategy strategy, ExportedOperators& exported)
    : comm_(std::move(comm)),
      options_(std::move(options)),
      problem_(problem),
      exported_(exported),
      current_{{}, {options_, strategy, problem.traits()}} {
  current_.strategy = std::move(strategy);
}

void LinearSolver::analyze(std::vector<SubdomainData>& subdomains) {
  auto& [strategy, configuration, isFallback, method] = current_;
  if (configuration.method == Method::Direct) {
    method = std::make_shared<Substructuring>(configuration, comm_, subdomains);
    return;
  }
  const ProblemTraits traits = problem_.traits();
  Interface interface = makeInterface(
      comm_, subdomains, configuration.primalSpace,
      problem_.bringsConstraints(strategy) ? std::nullopt : std::optional(traits.dimension));
  // The coarse solver, and the method that goes with it, depend on the interface.
  configuration = {options_, strategy, traits, estimateCoarseProblem(interface)};
  method = std::make_shared<Substructuring>(configuration, std::move(interface), subdomains);
}

void LinearSolver::initialize() {
  if (current_.method) return;
  std::vector<SubdomainData> subdomains =
      problem_.subdomains(current_.strategy, current_.configuration, true);
  const Stopwatch stopwatch("setup", seconds_.setup);
  analyze(subdomains);
}

void LinearSolver::setUp() {
  computed_ = false;
  counts_ = {};
  std::vector<SubdomainData> subdomains =
      problem_.subdomains(current_.strategy, current_.configuration, !current_.method);
  const Stopwatch stopwatch("setup", seconds_.setup);
  if (!current_.method) analyze(subdomains);
  current_.method->compute(subdomains);
  problem_.reportSetup(current_.configuration, *current_.method);
  computed_ = true;
}

void LinearSolver::compute() {
  if (std::optional<Strategy> strategy = std::exchange(replaced_, {}))
    current_ = {*strategy, {options_, *strategy, problem_.traits()}};
  if (exportedSetup_) current_ = *exportedSetup_;
  exported_.invalidate("the latest compute() has failed");
  try {
    setUp();
  } catch (const SingularError&) {
    // An application's matrices may have null modes that Ieti has not been told of, such as a hinge
    // in a ragged subdomain. Eigenproblems find those.
    const bool mayHelp = options_.has(Feature::ApplicationMatrices) && current_.method;
    std::optional<Strategy> next = mayHelp ? findFallback() : std::nullopt;
    if (!next) throw;
    fallBack(std::move(*next), "plain constraints left a null mode free");
  }
  exportedSetup_.reset();
  if (exported_.inUse()) exportedMethod();
}

std::optional<Strategy> LinearSolver::findFallback() const {
  for (Strategy& strategy : strongerStrategies(current_.strategy, options_, problem_.traits()))
    if (problem_.fits(strategy, *current_.method)) return std::move(strategy);
  return std::nullopt;
}

void LinearSolver::fallBack(Strategy next, const std::string& reason) {
  next.reason = reason;
  SolverConfiguration configuration(options_, next, problem_.traits());
  current_ = {std::move(next), std::move(configuration), true};
  problem_.reportFallback(current_.strategy, current_.configuration);
  setUp();
}

// Nobody knows how many solves are still to come. Factoring at this point costs at most about twice
// what the best choice for their number would have.
void LinearSolver::factorIfThatPays() {
  if (!current_.strategy.inexact() || options_.localSolver ||
      !problem_.factoringWouldHavePaid(current_.strategy, counts_))
    return;
  Strategy exact = Strategy::factoringAll(current_.strategy.approximated.size());
  if (!problem_.fits(exact, *current_.method)) return;
  replaced_ = current_.strategy;
  fallBack(std::move(exact),
           concat("factoring costs less than the ", counted(counts_.solves, "solve"), " so far"));
}

// Memory is looked at only when an iteration goes badly, and that sets `fallback`. The budget is
// needed earlier, so it is that of the best stronger strategy, whether or not that fits.
IterationBudget LinearSolver::iterationBudget(std::optional<Strategy>& fallback) const {
  const auto stronger = strongerStrategies(current_.strategy, options_, problem_.traits());
  if (stronger.empty()) return {};
  return {
      problem_.iterationBudget(current_.strategy, stronger[0], options_.krylov.iterationLimit()),
      [this, &fallback] {
        if (!fallback) fallback = findFallback();
        return fallback.has_value();
      }};
}

std::vector<int> LinearSolver::attempt(std::vector<LoadCase>& cases, const std::vector<int>& due,
                                       const IterationBudget& budget, const Progress& progress,
                                       std::vector<SolveStatus>& statuses) {
  const Stopwatch stopwatch("solve", seconds_.solve);
  const int limit = options_.krylov.iterationLimit(), earlier = statuses[due[0]].iterations;
  std::vector<LoadCase> attempts;
  for (int j : due) {
    cases[j].iterationLimit = limit - statuses[j].iterations;
    attempts.push_back(budget.hasAlternative ? LoadCase(cases[j]) : std::move(cases[j]));
  }
  std::vector<SolveStatus> outcomes = current_.method->solve(
      attempts, problem_.errorNorms(), budget, [&](int iteration, double residual) {
        if (progress) progress(earlier + iteration, residual);
      });
  std::vector<int> givenUp;
  for (size_t k = 0; k < due.size(); ++k) {
    SolveStatus& status = statuses[due[k]];
    addAttempt(std::move(outcomes[k]), status);
    const bool stagnates = status.stopReason == StopReason::stagnation && budget.hasAlternative &&
                           status.iterations < limit;
    if (status.stopReason == StopReason::tooSlow || (stagnates && budget.hasAlternative())) {
      givenUp.push_back(due[k]);
    } else {
      status.advice = adviceOn(status, current_.configuration);
      cases[due[k]].values = std::move(attempts[k].values);
    }
  }
  return givenUp;
}

std::vector<SolveStatus> LinearSolver::solve(std::vector<LoadCase>& cases, const Progress& progress,
                                             bool mayFallBack) {
  if (mayFallBack) factorIfThatPays();
  std::vector<SolveStatus> statuses(cases.size());
  std::vector<int> due = indicesBelow(cases.size());
  while (!due.empty()) {
    std::optional<Strategy> fallback;
    due = attempt(cases, due, mayFallBack ? iterationBudget(fallback) : IterationBudget(), progress,
                  statuses);
    if (fallback && !due.empty())
      fallBack(std::move(*fallback),
               "too slow after " + counted(statuses[due[0]].iterations, "iteration"));
  }
  counts_.solves += count(cases);
  for (const SolveStatus& status : statuses) counts_.iterations += status.iterations;
  return statuses;
}

const Substructuring& LinearSolver::exportedMethod() {
  if (!exportedSetup_) exported_.update(exportedSetup_.emplace(current_).method);
  return *exportedSetup_->method;
}

Teuchos::RCP<const Operator> LinearSolver::exportOperator(const ExportedOperators::Make& make) {
  exportedMethod();
  return exported_.handle(make);
}

// No value of an option stands for a fallback, a mixture of local solvers or an agglomeration.
ParameterList LinearSolver::parametersToReplay() const {
  if (current_.isFallback || current_.strategy.mixed()) return options_.list;
  ParameterList list = current_.configuration.parameters;
  if (!current_.strategy.groups.empty()) list.set("Primal Space", "Auto");
  return list;
}

}  // namespace Ieti::Details

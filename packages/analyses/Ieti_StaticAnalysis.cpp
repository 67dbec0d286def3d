#include "Ieti_StaticAnalysis.hpp"

#include "Ieti_Discretize.hpp"
#include "Ieti_DomainSetup.hpp"
#include "Ieti_Memory.hpp"
#include "Ieti_Output.hpp"
#include "Ieti_SimulationParameters.hpp"
#include "Ieti_Stopwatch.hpp"
#include "Ieti_StrategyChoice.hpp"
#include "Ieti_Tasks.hpp"
#include "Ieti_TotalsCorrection.hpp"

namespace Ieti::Details {

StaticAnalysis::StaticAnalysis(AnalysisContext& context) : context_(context) {
  const Communicator& comm = *context.comm;
  const ParameterList& list = context.given;
  checkOutput(comm, list.sublist("Output"), list.sublist("Geometry").get<std::string>("File"));
  const SolverOptions options(list.sublist("Solver"), "Solver/");
  Plan plan = discretizeDomain(options);

  const Stopwatch stopwatch("planning", seconds_.setup);
  Strategy strategy = chooseStrategy(comm, *discretization_, options, plan);
  plan.adopt(discretization_->domain, strategy);
  if (strategy.inexact() && options.method && !options.localSolver)
    context.warnings.list().push_back(
        concat("Solver/Method: the factorizations of ", nameOf(*options.method),
               " would not fit into memory, so inexact BDDC takes its place"));

  const auto line = [&context](auto& label, auto& text) { context.report().line(label, text); };
  problem_ =
      std::make_unique<SplineProblem>(comm, *discretization_, std::move(plan),
                                      SplineProblem::Log{seconds_, context.warnings.list(), line});
  if (context.expectsOneLoad ||
      !fitsInMemory(comm, problem_->plan().bytes() + loads().bytesOfFixedRows()))
    loads().keepNoFixedRows();
  solver_ = std::make_unique<LinearSolver>(context.comm, options, *problem_, std::move(strategy),
                                           context.exported);
  noteChoices();
  reportSizes();
}

// The plan comes before the spaces, so that a problem too large is refused before it takes memory.
Plan StaticAnalysis::discretizeDomain(const SolverOptions& options) {
  const Communicator& comm = *context_.comm;
  const ParameterList& list = context_.given;
  const Stopwatch stopwatch("geometry", seconds_.geometry);
  const SharedMesh* shared = context_.mesh;
  Domain domain = shared != nullptr ? shared->domain
                                    : loadDomain(comm, list.sublist("Geometry"), context_.patches);
  if (context_.input.heat()) meshForHeat_ = {domain};
  context_.warnings = {};
  context_.warnings.list() = domain.geometry.warnings;
  probePoints(list.sublist("Output"), domain.coordinates());  // refuses bad ones early
  Problem problem = splitAndPose(comm, domain, list, context_.input, context_.warnings.list());
  const SpaceOptions space =
      shared != nullptr ? shared->spaces : makeSpaceOptions(list.sublist("Discretization"), domain);
  if (meshForHeat_) meshForHeat_->spaces = space;
  Plan plan(comm, domain, space, problem.components(), options);
  collectively(comm,
               [&] { discretization_ = discretize(std::move(domain), space, std::move(problem)); });
  return plan;
}

void StaticAnalysis::reportSizes() const {
  const Report report = context_.report();
  const Domain& domain = discretization_->domain;
  const Numbering& numbering = discretization_->numbering;
  report.line("Domain",
              concat(domainText(domain), ", on ", counted(context_.comm->getSize(), "rank"),
                     " with ", counted(threadCount(), "thread")));
  report.periodicity(domain);
  report.coupling(discretization_->coupling);
  report.line("Space", concat(degreesText(discretization_->spaces), ", ",
                              counted(numbering.totalCount(), "unknown"), ", ",
                              numbering.freeCount(), " free"));
  report.line("Plan", concat(describeStrategy(solver_->strategy(), solver_->configuration()),
                             ", about ", formatBytes(problem_->plan().bytes()), " per rank"));
}

void StaticAnalysis::noteChoices() {
  context_.used.set("Solver", solver_->configuration().parameters);
}

void StaticAnalysis::replaceFields(const ProblemInput& input, Affects affects) {
  Details::replaceFields(input.on(discretization_->domain), *discretization_);
  results_.reset();
  if (affects == Affects::Errors) return;
  solution_.reset();
  hasLoads_ = false;
  if (affects == Affects::Loads) return;
  solver_->invalidate();
  hasNewMaterials_ = true;
}

void StaticAnalysis::updateTemperature() {
  if (!meshForHeat_ || heat_.input == context_.input.heat()) return;
  heat_ = solveHeat(context_, *meshForHeat_, problem_->patches().rank());
  discretization_->temperatures = std::exchange(heat_.temperatures, {});
  seconds_.assembly += heat_.results->seconds.assembly;
  seconds_.setup += heat_.results->seconds.setup;
  seconds_.solve += heat_.results->seconds.solve;
}

// A displacement is no better than the temperature that it comes from.
void StaticAnalysis::includeHeatIn(SolveStatus& status) const {
  if (!heat_.results || !heat_.results->status || heat_.results->status->converged) return;
  status.converged = false;
  status.stopReason = heat_.results->status->stopReason;
  status.advice = concat(heat_.input->path(), ": ", heat_.results->status->advice);
}

void StaticAnalysis::compute() {
  updateTemperature();
  loads().setExtra({});
  solver_->compute();
  hasLoads_ = true;
  noteChoices();
}

void StaticAnalysis::assembleLoads(LocalVectors extra) {
  hasLoads_ = false;
  updateTemperature();
  loads().setExtra(std::move(extra));
  const Stopwatch stopwatch("assembly", seconds_.assembly);
  loads().update(context_.warnings.list());
}

void StaticAnalysis::updateLoads() {
  if (!hasLoads_) assembleLoads({});
  hasLoads_ = true;
}

SolveStatus StaticAnalysis::solve(const MultiVector* extraLoad) {
  if (extraLoad != nullptr)
    assembleLoads(tpetra().splitLoad(*extraLoad));
  else
    updateLoads();
  const Report report = context_.report();
  const SolverConfiguration& configuration = solver_->configuration();
  const bool iterates = configuration.method != Method::Direct;
  const char* goal = configuration.stopping == Stopping::Error ? "an error" : "a residual";
  const KrylovSettings& krylov = configuration.krylov;
  if (iterates)
    report.line("Solve", concat(krylov.method, " to ", goal, " of ", krylov.tolerance()));
  solution_.reset();
  results_.reset();
  LocalVectors values = loads().values();
  SolveStatus status = solveInPlace(
      values, [&](int iteration, double residual) { report.iteration(iteration, residual); }, true);
  noteChoices();
  if (iterates) report.outcome(status);
  includeHeatIn(status);
  store(std::move(values), status);
  return status;
}

SolveStatus StaticAnalysis::solveInPlace(LocalVectors& values, const Progress& progress,
                                         bool mayFallBack) {
  std::vector<LoadCase> cases(1);
  cases[0].values = problem_->onSubdomains(std::move(values));
  std::vector<SolveStatus> statuses = solver_->solve(cases, progress, mayFallBack);
  values = problem_->onPatches(std::move(cases[0].values));
  return std::move(statuses[0]);
}

Teuchos::RCP<MultiVector> StaticAnalysis::rightHandSide() {
  updateLoads();
  return solver_->exportedMethod().rightHandSide({problem_->onSubdomains(loads().values())});
}

void StaticAnalysis::recover(const MultiVector& x) {
  updateLoads();
  const Stopwatch stopwatch("solve", seconds_.solve);
  std::vector<LocalVectors> solutions =
      solver_->exportedMethod().recover({problem_->onSubdomains(loads().values())}, x);
  store(problem_->onPatches(std::move(solutions[0])), std::nullopt);
}

// Where the solution's error is promised to be small, so is that of the totals.
std::vector<Point> StaticAnalysis::totalsOf(const LocalVectors& solutions,
                                            std::vector<std::string>& warnings) {
  const SolverConfiguration& configuration = solver_->configuration();
  if (!status_ || !status_->converged || configuration.stopping != Stopping::Error)
    return loads().soleConditions().totalsOf(loads().sumTotals(solutions, true));
  const auto solveForCorrection = [&](LocalVectors& values) {
    const int iterations = solveInPlace(values, {}, false).iterations;
    context_.report().line("Totals",
                           "corrected by one more solve, of " + counted(iterations, "iteration"));
  };
  return correctedTotals(problem_->patches(), solutions, configuration.krylov.tolerance(),
                         solveForCorrection, warnings);
}

void StaticAnalysis::store(LocalVectors solutions, std::optional<SolveStatus> status) {
  context_.warnings.forgetSolution();
  status_ = std::move(status);
  results_.reset();
  std::vector<std::string> warnings;
  if (status_ && status_->converged && !status_->advice.empty())
    warnings.push_back(status_->advice);
  std::vector<Point> totals = totalsOf(solutions, warnings);
  solution_.emplace(completeSolution(problem_->patches(), std::move(solutions), std::move(totals)));
  warnAboutSolution(warnings);
}

void StaticAnalysis::warnAboutSolution(const std::vector<std::string>& messages) {
  context_.warnings.addForSolution(messages);
  if (results_) addNew(messages, results_->warnings);
}

const Solution& StaticAnalysis::solution() const {
  if (!solution_) refuse("there is no solution yet; call solve or recoverSolution first");
  return *solution_;
}

const TpetraAssembler& StaticAnalysis::tpetra() {
  return tpetra_ ? *tpetra_ : tpetra_.emplace(context_.comm, problem_->patches());
}

Simulation::Matrices StaticAnalysis::matrices() {
  updateTemperature();
  return tpetra().matrices();
}

std::vector<Probe> StaticAnalysis::probe(const std::vector<Point>& points,
                                         const std::string& asker) {
  MissingValues missing;
  std::vector<Probe> probes = solution().probe(points, missing);
  warnAboutSolution(missing.warnings(solution().rank, asker));
  return probes;
}

Results StaticAnalysis::collectResults() {
  const Discretization& discretization = solution().rank.discretization;
  const Communicator& comm = *context_.comm;
  const int components = discretization.numbering.components();
  Results results;
  results.status = status_;
  results.method = nameOf(solver_->configuration().method);
  results.ranks = comm.getSize();
  results.threads = threadCount();
  results.patches = discretization.domain.size();
  results.dimension = discretization.domain.dimension();
  results.pieces = discretization.domain.connectedComponentCount();
  results.dofs = {discretization.numbering.totalCount(), discretization.numbering.freeCount(), 0,
                  std::nullopt, solver_->method()->multiplierCount()};
  for (const PatchSpace& space : discretization.spaces) {
    results.dofs.torn += static_cast<long long>(components) * volume(space.size());
    for (const KnotVector& basis : space.basis)
      results.elementsPerPatchSide = std::max(results.elementsPerPatchSide, basis.spans());
  }
  solution().computeNorms(results);
  results.probes =
      probe(probePoints(context_.given.sublist("Output"), discretization.domain.coordinates()),
            "Output/Probes");
  for (size_t c = 0; c < solution().totals.size(); ++c)
    if (const BoundaryCondition& condition = discretization.problem.conditions[c];
        !condition.isImplied)
      results.boundaryTotals[condition.name].assign(solution().totals[c].begin(),
                                                    solution().totals[c].begin() + components);
  results.heat = heat_.results;
  addEffort(results);
  results.warnings = context_.warnings.list();
  return results;
}

void StaticAnalysis::addEffort(Results& results) const {
  const Communicator& comm = *context_.comm;
  Results::Seconds own = seconds_;
  own.setup += solver_->seconds().setup;
  own.solve += solver_->seconds().solve;
  const auto slowest = [&](double seconds) { return maxAll(comm, seconds); };
  results.seconds.assembly = slowest(own.assembly);
  results.seconds.setup = slowest(own.geometry + own.setup);
  results.seconds.solve = slowest(own.solve);
  results.seconds.total = slowest(own.geometry + own.assembly + own.setup + own.solve);
  results.seconds.geometry = slowest(own.geometry);
  if (const Decomposition* parts = solver_->method()->decomposition()) {
    results.dofs.adaptive = parts->adaptiveSize();
    results.dofs.primal = parts->primalSize();
    results.seconds.localFactorization = slowest(parts->localSeconds());
    results.seconds.coarseFactorization = slowest(parts->coarseSeconds());
    if (const double flops = sumAll(comm, parts->localFlops()); flops > 0)
      results.factorizationFlops = flops;
  }
  results.peakMemoryMb = maxAll(comm, peakResidentBytes()) / 1e6;
}

const Results& StaticAnalysis::results() {
  if (!results_)
    context_.report().summary(results_.emplace(collectResults()),
                              discretization_->domain.axisymmetric());
  return *results_;
}

void StaticAnalysis::writeOutput() {
  ParameterList parameters = context_.used;
  parameters.set("Solver", solver_->parametersToReplay());
  warnAboutSolution(writeOutputFiles(solution(), results(), parameters, context_.report()));
}

}  // namespace Ieti::Details

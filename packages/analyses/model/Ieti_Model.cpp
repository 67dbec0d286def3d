#include "Ieti_Model.hpp"

#include "Ieti_Discretize.hpp"
#include "Ieti_DomainSetup.hpp"
#include "Ieti_Memory.hpp"
#include "Ieti_PointValues.hpp"
#include "Ieti_SimulationParameters.hpp"
#include "Ieti_SplineExport.hpp"
#include "Ieti_Stopwatch.hpp"
#include "Ieti_StrategyChoice.hpp"
#include "Ieti_Tasks.hpp"

namespace Ieti::Details {
namespace {

// How many solves one matrix will serve. For modes what matters is the inexact path, where each
// vector of the eigensolver's block costs about as much as two solves.
int expectedSolvesOf(const AnalysisOptions& analysis, const Problem& problem) {
  if (analysis.type == AnalysisType::Modes) return 2 * (analysis.modes + 2);
  return analysis.type == AnalysisType::Transient && !problem.isNonlinear() &&
                 !problem.stiffnessDepends(OnTime)
             ? analysis.steps
             : 1;
}

// What the parameters ask for in vain.
std::vector<std::string> idleParametersOf(const ParameterList& list, const ProblemInput& input) {
  std::vector<std::string> warnings;
  const std::string rest =
      concat(", but Analysis/Type is ", list.sublist("Analysis").get<std::string>("Type"));
  if (list.sublist("Analysis").get<double>("End Time") > 0)
    warnings.push_back("Analysis/End Time: is set" + rest);
  else if (const auto path = input.firstThatDepends(OnTime))
    warnings.push_back(*path + ": uses t" + rest + ", so t is 0");
  for (const char* name : {historyFileName, plotFileName})
    if (isGiven(list.sublist("Output"), name))
      warnings.push_back(concat("Output/", name, ": only a transient analysis writes it", rest));
  return warnings;
}

}  // namespace

Model::Model(AnalysisContext& context)
    : context_(context), options_(context.given.sublist("Analysis")), accuracy_(context.given) {
  const Communicator& comm = *context.comm;
  checkOutput(comm, context.given);
  setTime(0);
  SolverOptions options(context.given.sublist("Solver"), "Solver/");
  Plan plan = discretizeDomain(options);
  options.expectedSolves =
      std::max(options.expectedSolves, expectedSolvesOf(options_, discretization_->problem));
  if (options_.type != AnalysisType::Transient)
    addNew(idleParametersOf(context.given, posed(context.input)), context.warnings.list());

  std::optional<Stopwatch> stopwatch(std::in_place, "planning", seconds_.setup);
  Strategy strategy = chooseStrategy(comm, *discretization_, options, plan);
  plan.adopt(discretization_->domain, strategy);
  if (strategy.inexact() && options.method && !options.localSolver)
    context.warnings.list().push_back(
        concat("Solver/Method: the factorizations of ", nameOf(*options.method),
               " would not fit into memory, so inexact BDDC takes its place"));

  const auto line = [this](const std::string& label, const std::string& text) {
    if (reportsSetup_ || label == "Change") context_.report().line(label, text);
  };
  problem_ =
      std::make_unique<SplineProblem>(comm, *discretization_, std::move(plan),
                                      SplineProblem::Log{seconds_, context.warnings.list(), line});
  solver_ = std::make_unique<LinearSolver>(context.comm, options, *problem_, std::move(strategy),
                                           context.exported);
  constexpr double roundOff = 1e-9;
  if (accuracy_.refines() && accuracy_.target < (1 - roundOff) * allowedTolerances * tolerance())
    refuse("Discretization/Target Error: ", accuracy_.target,
           " is too near the solver's own error; lower Solver/Belos/Convergence Tolerance from ",
           tolerance(), " to ", accuracy_.target / allowedTolerances, " or less");
  checkSplineFile(*discretization_,
                  context.given.sublist("Output").get<std::string>(splineFileName));
  reserveMemory();
  noteChoices();
  reportDomain();
  reportSpaces();
  stopwatch.reset();
  if (!accuracy_.refines()) resolution();
}

ProblemInput Model::posed(const ProblemInput& input) const {
  return options_.type == AnalysisType::Modes ? input.withoutLoads() : input;
}

// Beside the solver's, time steps keep the matrices K and M, and modes keep M. Both keep many
// vectors.
void Model::reserveMemory() {
  constexpr double vectorsOfTimeSteps = 65, vectorsOfEigensolver = 100, vectorsPerMode = 24;
  const Communicator& comm = *context_.comm;
  const Plan& plan = problem_->plan();
  PatchLoads& loads = patches().loads();
  const bool isStatic = options_.type == AnalysisType::Static,
             isTransient = options_.type == AnalysisType::Transient;
  if (!isStatic || context_.expectsOneLoad ||
      discretization_->problem.stiffnessDepends(OnSolution) ||
      !fitsInMemory(comm, plan.bytes() + loads.bytesOfFixedRows()))
    loads.keepNoFixedRows();
  if (isStatic) return;
  const double vectors = isTransient ? vectorsOfTimeSteps
                                     : vectorsOfEigensolver + vectorsPerMode * options_.modes,
               bytes = plan.bytesOfStencils() / std::pow(equation().components, 2) +
                       (isTransient ? plan.bytesOfMatrices(solver_->strategy()) : 0) +
                       vectors * sizeof(double) *
                           static_cast<double>(discretization_->numbering.totalCount());
  requireMemory(comm, "Analysis/Type", plan.bytes() + bytes / comm.getSize(),
                "coarsen the mesh, or use more machines");
}

// The plan comes before the spaces, so that a problem too large is refused before it takes memory.
Plan Model::discretizeDomain(const SolverOptions& options) {
  const Communicator& comm = *context_.comm;
  const ParameterList& list = context_.given;
  const Stopwatch stopwatch("geometry", seconds_.geometry);
  const SharedMesh* shared = context_.mesh.get();
  Domain domain = shared != nullptr ? shared->domain
                                    : loadDomain(comm, list.sublist("Geometry"), context_.patches);
  const ProblemInput input = posed(context_.input);
  const auto mesh = input.heat() || accuracy_.refines()
                        ? std::make_shared<SharedMesh>(SharedMesh{domain})
                        : nullptr;
  context_.warnings = {};
  context_.warnings.list() = domain.geometry.warnings;
  Details::probePoints(list.sublist("Output"), domain.coordinates());  // refuses bad ones early
  Problem problem = splitAndPose(comm, domain, list, input, context_.warnings.list());
  problem.isHeldByMass = options_.type != AnalysisType::Static;
  const SpaceOptions space =
      shared != nullptr ? shared->spaces : makeSpaceOptions(list.sublist("Discretization"), domain);
  if (mesh) mesh->spaces = space;
  mesh_ = mesh;
  Plan plan(comm, domain, space, problem.components(), options);
  collectively(comm,
               [&] { discretization_ = discretize(std::move(domain), space, std::move(problem)); });
  return plan;
}

void Model::reportDomain() const {
  const Report report = context_.report();
  const Domain& domain = discretization_->domain;
  report.line("Domain",
              concat(domainText(domain), ", on ", counted(context_.comm->getSize(), "rank"),
                     " with ", counted(threadCount(), "thread")));
  report.periodicity(domain);
}

void Model::reportSpaces() const {
  const Report report = context_.report();
  const Numbering& numbering = discretization_->numbering;
  report.coupling(discretization_->coupling);
  report.line("Space", concat(degreesText(discretization_->spaces), ", ",
                              counted(numbering.totalCount(), "unknown"), ", ",
                              numbering.freeCount(), " free"));
  report.line("Plan", concat(describeStrategy(solver_->strategy(), solver_->configuration()),
                             ", about ", formatBytes(problem_->plan().bytes()), " per rank"));
}

// A refinement chooses anew for each mesh.
void Model::noteChoices() {
  if (!accuracy_.refines()) context_.used.set("Solver", solver_->configuration().parameters);
}

double Model::countedSeconds() const {
  const Results::Seconds all = allSeconds();
  return all.assembly + all.setup + all.solve + all.estimate;
}

Results::Seconds Model::allSeconds() const {
  Results::Seconds all = seconds_;
  all.setup += solver_->seconds().setup;
  all.solve += solver_->seconds().solve;
  return all;
}

const Resolution& Model::resolution() {
  if (revisionOfResolution_ == revision_) return resolution_;
  const Stopwatch stopwatch("resolution", seconds_.setup);
  const double now = context_.input.time();
  std::vector<double> times{0};
  if (options_.type == AnalysisType::Transient)
    times = {0, options_.timeAfter(options_.steps / 2), options_.endTime};
  const auto check = [&](CheckedData checked) {
    return checkResolution(rank(), checked, accuracy_.target, times,
                           [&](double time) { setTime(time); });
  };
  if (!resolutionOfModuli_) resolutionOfModuli_ = check(CheckedData::Moduli);
  const Resolution ofOthers = check(CheckedData::Others);
  context_.warnings.remove(std::exchange(resolution_, *resolutionOfModuli_).warnings);
  append(resolution_.warnings, ofOthers.warnings);
  append(resolution_.knots, ofOthers.knots);
  setTime(now);
  addNew(resolution_.warnings, context_.warnings.list());
  revisionOfResolution_ = revision_;
  return resolution_;
}

const FreeUnknowns& Model::unknowns() {
  return unknowns_ ? *unknowns_ : unknowns_.emplace(context_.comm, rank());
}

const TpetraAssembler& Model::tpetra() {
  return tpetra_ ? *tpetra_ : tpetra_.emplace(context_.comm, problem_->patches());
}

void Model::replaceFields(const ProblemInput& input, Affects affects) {
  Details::replaceFields(posed(input).on(discretization_->domain), *discretization_);
  results_.reset();
  if (affects == Affects::Errors) return;
  if (!context_.isSolving) solution_.reset();
  ++revision_;
  const bool hasMass = options_.type != AnalysisType::Static;
  if (affects != Affects::Matrices && !(affects == Affects::Mass && hasMass)) return;
  solver_->invalidate();
  resolutionOfModuli_.reset();
  hasNewMaterials_ = true;
}

void Model::setIterate(LocalVectors coefficients) {
  for (int s = 0; s < rank().size(); ++s) coefficients[s].resize(rank().dg[s].layout.ownSize());
  patches().loads().nullSpace().removeFrom(coefficients);
  for (int s = 0; s < rank().size(); ++s) {
    PatchSpace& space = discretization_->spaces[rank().patches[s]];
    space.iterate = std::make_shared<PatchFunction>(space, coefficients[s]);
  }
}

void Model::clearIterate() {
  for (PatchSpace& space : discretization_->spaces) space.iterate.reset();
}

void Model::setTemperatures(std::map<int, std::vector<double>> byPatch) {
  discretization_->temperatures = std::move(byPatch);
}

void Model::compute() {
  reportsSetup_ = true;
  solver_->compute();
  noteChoices();
}

void Model::recompute() {
  reportsSetup_ = false;
  solver_->compute();
}

SolveStatus Model::solveInPlace(LocalVectors& values, const Progress& progress, bool mayFallBack,
                                std::optional<LocalVectors> guess) {
  std::vector<LoadCase> cases(1);
  if (guess) cases[0].guess = problem_->valuesOnSubdomains(std::move(*guess));
  cases[0].values = problem_->onSubdomains(std::move(values));
  std::vector<SolveStatus> statuses = solver_->solve(cases, progress, mayFallBack);
  values = problem_->onPatches(std::move(cases[0].values));
  return std::move(statuses[0]);
}

SolveStatus Model::solveForCorrections(const std::vector<LocalVectors*>& columns,
                                       const CorrectionGoal& goal) {
  std::vector<LoadCase> cases = mapped(columns, [&](LocalVectors* loads) {
    return LoadCase{problem_->onSubdomains(std::move(*loads)), std::nullopt, 0, goal};
  });
  SolveStatus all = emptyStatus();
  for (const SolveStatus& status : solver_->solve(cases)) accumulate(status, all);
  for (size_t j = 0; j < cases.size(); ++j)
    *columns[j] = problem_->onPatches(std::move(cases[j].values));
  return all;
}

void Model::store(Solution solution, std::optional<SolveStatus> status) {
  context_.warnings.forgetSolution();
  resolution();
  results_.reset();
  estimate_.reset();
  mayEstimate_ = accuracy_.estimates && (!status || status->converged);
  solution_.emplace(std::move(solution));
  status_ = std::move(status);
  if (status_ && status_->converged && !status_->advice.empty())
    warnAboutSolution({status_->advice});
  noteChoices();
}

void Model::setStatus(const SolveStatus& status) {
  status_ = status;
  results_.reset();
}

void Model::forgetSolution() {
  solution_.reset();
  results_.reset();
}

const std::optional<ErrorEstimate>& Model::estimate(const std::optional<Solution::Norms>& norms) {
  if (estimate_ || !mayEstimate_) return estimate_;
  const Stopwatch stopwatch("estimate", seconds_.estimate);
  estimate_ = estimateError(context_.comm, *problem_, solution(),
                            norms ? *norms : solution().norms(), tolerance(), accuracy_.refines());
  if (!estimate_->concentratedLoad.empty())
    warnAboutSolution({concat(
        discretization_->problem.path, "/Boundary Conditions/", estimate_->concentratedLoad,
        ": a load on a point or an edge has infinite energy, so the true error is larger than "
        "any estimate; spread the force or the support over a side")});
  solution_->errors = std::move(estimate_->byElement);
  return estimate_;
}

void Model::warnAboutSolution(const std::vector<std::string>& messages) {
  context_.warnings.addForSolution(messages);
  if (results_) addNew(messages, results_->warnings);
}

const Solution& Model::solution() const {
  if (!solution_) refuse("there is no solution yet; call solve or recoverSolution first");
  return *solution_;
}

std::vector<Point> Model::probePoints() const {
  return Details::probePoints(context_.given.sublist("Output"),
                              discretization_->domain.coordinates());
}

std::vector<Probe> Model::probe(const std::vector<Point>& points, const std::string& asker) {
  MissingValues missing;
  std::vector<Probe> probes = probesAt(solution(), points, missing);
  warnAboutSolution(missing.warnings(solution().rank, asker));
  return probes;
}

std::map<std::string, Simulation::Samples> Model::sample(const std::vector<Point>& points,
                                                         bool onlyValue) {
  MissingValues missing;
  auto samples = samplesAt(solution(), points, onlyValue ? nullptr : &missing);
  warnAboutSolution(missing.warnings(solution().rank, "probe"));
  return samples;
}

Results Model::collectResults() {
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
  if (const auto& error = estimate({{results.energy, results.l2Norm}}))
    results.discretizationError = std::sqrt(error->total);
  results.probes = probe(probePoints(), "Output/Probes");
  results.boundaryTotals = solution().namedTotals();
  return results;
}

void Model::addEffort(Results& results) const {
  const Communicator& comm = *context_.comm;
  const Results::Seconds own = allSeconds();
  const auto slowest = [&](double seconds) { return maxAll(comm, seconds); };
  results.seconds.assembly = slowest(own.assembly);
  results.seconds.setup = slowest(own.geometry + own.setup);
  results.seconds.solve = slowest(own.solve);
  results.seconds.total = slowest(own.geometry + countedSeconds());
  results.seconds.estimate = slowest(own.estimate);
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

const Results& Model::results(const std::function<void(Results&)>& complete) {
  if (results_) return *results_;
  Results results = collectResults();
  complete(results);
  addEffort(results);
  results.warnings = context_.warnings.list();
  context_.report().summary(results, discretization_->domain.axisymmetric());
  return results_.emplace(std::move(results));
}

ParameterList Model::parametersToReplay() const {
  ParameterList parameters = context_.used;
  if (!accuracy_.refines()) parameters.set("Solver", solver_->parametersToReplay());
  return parameters;
}

void Model::writeOutput(const Results& results, const Illustrations& illustrations) {
  warnAboutSolution(writeOutputFiles(solution(), illustrations, results, parametersToReplay()));
}

// The first failure says more than anything after it.
void accumulate(const SolveStatus& next, SolveStatus& all) {
  all.iterations += next.iterations;
  all.conditionEstimate = std::max(all.conditionEstimate, next.conditionEstimate);
  all.errorEstimate = std::max(all.errorEstimate, next.errorEstimate);
  const bool isOrdinary = next.converged && next.advice.empty();
  if (!all.converged || (isOrdinary && next.stopReason != StopReason::direct)) return;
  all.converged = next.converged;
  all.stopReason = next.stopReason;
  all.advice = next.advice;
}

}  // namespace Ieti::Details

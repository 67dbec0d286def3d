#include "Ieti_Simulation.hpp"

#include "Ieti_DomainSetup.hpp"
#include "Ieti_LocalPatches.hpp"
#include "Ieti_Memory.hpp"
#include "Ieti_Output.hpp"
#include "Ieti_Plan.hpp"
#include "Ieti_Report.hpp"
#include "Ieti_Stopwatch.hpp"
#include "Ieti_Substructuring.hpp"
#include "Ieti_Tasks.hpp"
#include "Ieti_Text.hpp"

namespace Ieti {

using namespace Details;

namespace {

FieldPtr fieldOf(const std::string& name, Simulation::Function function) {
  if (!function) refuse(name, " is an empty function");
  return makeCallableField(name, [function = std::move(function)](const Point& x, const Point&,
                                                                  int) { return function(x); });
}

/// Everything that initialize() starts.
struct Run {
  std::optional<Discretization> discretization;
  std::optional<SolverOptions> options;
  std::optional<LocalPatches> patches;
  std::vector<SubdomainData> subdomains;
  std::optional<Substructuring> method;
  std::optional<Solution> solution;
  std::optional<SolveStatus> status;
  std::optional<Results> results;
  bool computed = false, loaded = false;
  Results::Seconds seconds;
};

}  // namespace

struct Simulation::Implementation {
  Report report() const { return Report(comm->getRank() == 0 ? out.get() : nullptr); }
  std::string methodName() const {
    return run->options->inexact() ? "Inexact BDDC" : run->options->list.get<std::string>("Method");
  }
  void reportSizes(const Run& started, const Plan& plan) const;
  const Solution& solution() const;
  void updateLoads();
  void store(LocalVectors coefficients, std::optional<SolveStatus> status);
  Results collectResults() const;

  /// Applies a change to the problem, and forgets what depended on it.
  void change(bool affectsMatrices, bool affectsLoads, const std::function<void(Problem&)>& edit) {
    edit(problem);
    if (!run) return;
    edit(run->discretization->problem);
    run->computed = run->computed && !affectsMatrices;
    run->loaded = run->loaded && !affectsLoads;
    run->results.reset();
    if (affectsLoads) run->solution.reset();
  }

  CommPtr comm;
  Teuchos::RCP<std::ostream> out;
  /// As conformed, and as used.
  ParameterList given, used;
  Problem problem;
  std::vector<std::string> warnings;
  std::unique_ptr<Run> run;
};

void Simulation::Implementation::reportSizes(const Run& started, const Plan& plan) const {
  const Discretization& discretization = *started.discretization;
  const Domain& domain = discretization.domain;
  report().line("Domain",
                concat(domain.geometry.source, ": ", counted(domain.size(), "patch", "patches"),
                       " in ", domain.dimension(), "D, on ", counted(comm->getSize(), "rank"),
                       " with ", counted(threadCount(), "thread")));
  report().line("Space", concat("degree ", discretization.options.degree, ", ",
                                counted(discretization.numbering.totalCount(), "unknown"), ", ",
                                discretization.numbering.freeCount(), " free"));
  report().line("Plan", concat("local solver ", started.options->localSolver,
                               plan.reason().empty() ? "" : " (Auto; " + plan.reason() + ")",
                               ", about ", formatBytes(plan.bytes()), " per rank"));
}

const Solution& Simulation::Implementation::solution() const {
  if (!run || !run->solution)
    refuse("there is no solution yet; call solve or recoverSolution first");
  return *run->solution;
}

void Simulation::Implementation::updateLoads() {
  if (run->loaded) return;
  const Stopwatch stopwatch("assembly", run->seconds.assembly);
  run->patches->assemble(*run->options, nullptr, warnings);
  run->loaded = true;
}

void Simulation::Implementation::store(LocalVectors coefficients,
                                       std::optional<SolveStatus> status) {
  run->patches->completeSolution(coefficients);
  run->solution.emplace(
      Solution{*comm, *run->discretization, run->patches->patches(), std::move(coefficients)});
  run->status = std::move(status);
  run->results.reset();
}

Results Simulation::Implementation::collectResults() const {
  const Discretization& discretization = solution().discretization;
  Results results;
  results.status = run->status;
  results.method = methodName();
  results.ranks = comm->getSize();
  results.threads = threadCount();
  results.patches = discretization.domain.size();
  results.dimension = discretization.domain.dimension();
  results.dofs = {discretization.numbering.totalCount(), discretization.numbering.freeCount(), 0,
                  std::nullopt, run->method->multiplierCount()};
  for (const PatchSpace& space : discretization.spaces) {
    results.dofs.torn += volume(space.size());
    for (const KnotVector& basis : space.basis)
      results.elementsPerPatchSide =
          std::max(results.elementsPerPatchSide, count(basis.breaks()) - 1);
  }
  solution().computeNorms(results);
  const Results::Seconds& own = run->seconds;
  const auto slowest = [&](double seconds) { return maxAll(*comm, seconds); };
  results.seconds = {slowest(own.assembly),
                     slowest(own.geometry + own.setup),
                     slowest(own.solve),
                     slowest(own.geometry + own.assembly + own.setup + own.solve),
                     slowest(own.geometry),
                     {},
                     {}};
  if (const Decomposition* parts = run->method->decomposition()) {
    results.dofs.primal = parts->primalSize();
    results.seconds.localFactorization = slowest(parts->localSeconds());
    results.seconds.coarseFactorization = slowest(parts->coarseSeconds());
    if (const double flops = sumAll(*comm, parts->localFlops()); flops > 0)
      results.factorizationFlops = flops;
  }
  results.peakMemoryMb = maxAll(*comm, peakResidentBytes()) / 1e6;
  results.warnings = warnings;
  return results;
}

Simulation::Simulation(const Teuchos::RCP<const Comm>& comm)
    : self_(std::make_unique<Implementation>()) {
  requireRuntime(comm.get());
  self_->comm = comm;
  setParameters(ParameterList());
}

Simulation::~Simulation() = default;

Teuchos::RCP<const Teuchos::ParameterList> Simulation::getValidParameters() {
  return Teuchos::rcp(new ParameterList(validSimulationParameters()));
}

void Simulation::setParameters(const Teuchos::ParameterList& parameters) {
  ParameterList list;
  Problem problem;
  collectively(*self_->comm, [&] {
    list = conformSimulationParameters(parameters);
    problem = makeProblem(list.sublist("Problem"));
  });
  self_->run.reset();
  self_->warnings.clear();
  self_->used = self_->given = list;
  self_->problem = std::move(problem);
}

const Teuchos::ParameterList& Simulation::getParameters() const { return self_->used; }
void Simulation::setOutputStream(const Teuchos::RCP<std::ostream>& out) { self_->out = out; }
bool Simulation::isInitialized() const { return self_->run != nullptr; }
bool Simulation::isComputed() const { return isInitialized() && self_->run->computed; }
const std::vector<std::string>& Simulation::getWarnings() const { return self_->warnings; }

void Simulation::setDiffusion(Function diffusion) {
  self_->change(true, true,
                [field = fieldOf("the diffusion", std::move(diffusion))](Problem& problem) {
                  problem.diffusion = field;
                });
}

void Simulation::setSource(Function source) {
  self_->change(false, true, [field = fieldOf("the source", std::move(source))](Problem& problem) {
    problem.source = field;
  });
}

void Simulation::setExactSolution(Function solution) {
  self_->change(false, false,
                [field = fieldOf("the exact solution", std::move(solution))](Problem& problem) {
                  problem.exactSolution = field;
                });
}

void Simulation::setBoundaryValue(const std::string& name, BoundaryFunction value) {
  const std::vector<std::string> names =
      entryNames(self_->given.sublist("Problem").sublist(conditionsName));
  const size_t index = std::find(names.begin(), names.end(), name) - names.begin();
  if (index == names.size())
    refuse("setBoundaryValue: the parameters have no boundary condition ", quote(name),
           suggest(name, names));
  if (!value) refuse("the value of ", quote(name), " is an empty function");
  const FieldPtr field = makeCallableField(
      "the value of " + quote(name), [value = std::move(value)](const Point& x, const Point& normal,
                                                                int) { return value(x, normal); });
  self_->change(false, true, [&](Problem& problem) { problem.conditions[index].value = field; });
}

void Simulation::initialize() {
  const Comm& comm = *self_->comm;
  const ParameterList& list = self_->given;
  self_->run.reset();
  checkOutput(comm, list.sublist("Output"), list.sublist("Geometry").get<std::string>("File"));
  auto run = std::make_unique<Run>();
  {
    const Stopwatch stopwatch("geometry", run->seconds.geometry);
    Domain domain = loadDomain(comm, list.sublist("Geometry"));
    self_->warnings = domain.geometry.warnings;
    Problem problem = self_->problem;
    domain = splitAndAssignSides(comm, std::move(domain), list, problem);
    const SpaceOptions space = makeSpaceOptions(list.sublist("Discretization"));
    run->options.emplace(list.sublist("Solver"), "Solver/");
    Plan plan(comm, domain, space, *run->options);
    collectively(
        comm, [&] { run->discretization.emplace(std::move(domain), space, std::move(problem)); });
    plan.decide(*run->discretization, *run->options);
    collectively(comm,
                 [&] { run->patches.emplace(comm, *run->discretization, plan.rankOfPatch()); });
    self_->reportSizes(*run, plan);
  }
  self_->used.set("Solver", run->options->list);
  self_->run = std::move(run);
}

void Simulation::compute() {
  if (!isInitialized()) initialize();
  Run& run = *self_->run;
  const Report report = self_->report();
  run.computed = false;
  if (!run.method) {
    const Stopwatch stopwatch("setup", run.seconds.setup);
    run.subdomains = run.patches->describeSubdomains(*run.options);
  }
  report.line("Assembly", "by sum factorization");
  {
    const Stopwatch stopwatch("assembly", run.seconds.assembly);
    run.patches->assemble(*run.options, &run.subdomains, self_->warnings);
    run.loaded = true;
  }
  const Stopwatch stopwatch("setup", run.seconds.setup);
  if (!run.method) run.method.emplace(self_->comm, *run.options, run.subdomains, std::nullopt);
  report.line("Setup", self_->methodName() + run.method->sizesText());
  run.method->compute(run.subdomains);
  for (SubdomainData& subdomain : run.subdomains)
    subdomain = {subdomain.name, {}, {}, {}, {}, {}, subdomain.floating};
  run.computed = true;
}

SolveStatus Simulation::solve() {
  if (!isComputed()) compute();
  self_->updateLoads();
  Run& run = *self_->run;
  const Report report = self_->report();
  const bool direct = run.options->method == Method::Direct;
  if (!direct)
    report.line("Solve",
                concat(run.options->krylovMethod, " to ",
                       run.options->list.sublist("Belos").get<double>("Convergence Tolerance")));
  const Stopwatch stopwatch("solve", run.seconds.solve);
  LocalVectors values = run.patches->loads();
  SolveStatus status = run.method->solve(
      values, [&](int iteration, double residual) { report.iteration(iteration, residual); });
  self_->store(std::move(values), status);
  if (!direct) report.outcome(status);
  return status;
}

Teuchos::RCP<const Operator> Simulation::getOperator() {
  if (!isComputed()) compute();
  return self_->run->method->matrix();
}

Teuchos::RCP<const Operator> Simulation::getPreconditioner() {
  if (!isComputed()) compute();
  return self_->run->method->preconditioner();
}

Teuchos::RCP<MultiVector> Simulation::getRightHandSide() {
  if (!isComputed()) compute();
  self_->updateLoads();
  return self_->run->method->rightHandSide({self_->run->patches->loads()});
}

void Simulation::recoverSolution(const MultiVector& x) {
  if (!isComputed()) compute();
  self_->updateLoads();
  const Stopwatch stopwatch("solve", self_->run->seconds.solve);
  self_->store(std::move(self_->run->method->recover({self_->run->patches->loads()}, x)[0]),
               std::nullopt);
}

std::vector<std::optional<double>> Simulation::evaluate(const std::vector<Point>& points) const {
  return self_->solution().evaluate(points);
}

const Results& Simulation::getResults() {
  if (!isInitialized() || !self_->run->results) {
    Results results = self_->collectResults();
    self_->report().summary(results);
    self_->run->results = std::move(results);
  }
  return *self_->run->results;
}

void Simulation::writeOutput() { writeOutputFiles(self_->solution(), getResults(), self_->used); }

std::string Simulation::description() const {
  const ParameterList& solver = self_->used.sublist("Solver");
  return concat("Ieti::Simulation: {Method: ", solver.get<std::string>("Method"),
                ", Local Solver: ", solver.sublist("Local Solver").get<std::string>("Type"),
                ", Initialized: ", isInitialized() ? "true" : "false",
                ", Computed: ", isComputed() ? "true" : "false", "}");
}

void Simulation::describe(Teuchos::FancyOStream& out, Teuchos::EVerbosityLevel level) const {
  if (level == Teuchos::VERB_NONE || self_->comm->getRank() != 0) return;
  out << description() << "\n";
  if (isInitialized())
    out << "  " << self_->run->discretization->domain.size() << " patches, "
        << self_->run->discretization->numbering.freeCount() << " free unknowns\n";
  if (isComputed()) out << "  " << self_->methodName() << self_->run->method->sizesText() << "\n";
  if (level >= Teuchos::VERB_HIGH) self_->used.print(out, 2);
}

}  // namespace Ieti

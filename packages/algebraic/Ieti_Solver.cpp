#include "Ieti_Solver.hpp"

#include <Tpetra_Vector.hpp>

#include "Ieti_LinearSolver.hpp"
#include "Ieti_LocalVectors.hpp"
#include "Ieti_MatrixProblem.hpp"
#include "Ieti_Memory.hpp"
#include "Ieti_SolverAccess.hpp"
#include "Ieti_Stopwatch.hpp"
#include "Ieti_SystemImport.hpp"
#include "Ieti_Text.hpp"

namespace Ieti {

using namespace Details;

namespace {

std::vector<LocalVectors> splitColumns(const Communicator& comm, const ReducedProblem& problem,
                                       const SubdomainVectors& vectors, const char* what) {
  const LocalIds& ids = problem.givenIds();
  size_t columns = 1;
  collectively(comm, [&] {
    if (!problem.givenMap().is_null())
      refuse("after setSystem, the vectors must be MultiVectors on its map");
    if (vectors.size() != ids.size())
      refuse("rank ", comm.getRank(), " has ", ids.size(), " subdomains but ", vectors.size(), " ",
             what, "s");
    for (size_t s = 0; s < vectors.size(); ++s)
      if (!ids[s].empty()) columns = std::max(columns, vectors[s].size() / ids[s].size());
  });
  std::vector<LocalVectors> result(static_cast<size_t>(maxAll(comm, static_cast<double>(columns))));
  collectively(comm, [&] {
    for (size_t s = 0; s < vectors.size(); ++s) {
      const std::string& name = problem.subdomains()[s].name;
      if (vectors[s].size() != ids[s].size() * result.size())
        refuse(name, ": the ", what, " has ", vectors[s].size(), " entries, not ", result.size(),
               " columns of ", ids[s].size());
      if (!std::isfinite(largestOf(vectors[s]))) refuse(name, ": the ", what, " is not finite");
    }
  });
  for (int j = 0; j < count(result); ++j) result[j] = columnOf(vectors, j, count(result));
  return result;
}

void checkColumns(const Communicator& comm, const ReducedProblem& problem,
                  const MultiVector& vectors, const std::string& what) {
  requireSame(comm, "the number of " + what, concat(vectors.getNumVectors()));
  checkMap(comm, vectors.getMap(), "the map of the " + what);
  if (!problem.map()->isSameAs(*vectors.getMap()))
    refuse("the ", what, " are not on the system's map");
  std::vector<double> norms(vectors.getNumVectors());
  vectors.norm1(norms);
  if (!std::isfinite(largestOf(norms))) refuse("the ", what, " are not finite");
}

std::vector<ReducedProblem::Load> loadsOfGiven(const Communicator& comm,
                                               const ReducedProblem& problem,
                                               const SubdomainVectors& loads) {
  return mapped(splitColumns(comm, problem, loads, "load"),
                [&](const LocalVectors& column) { return problem.loadOfGiven(column); });
}

std::vector<LocalVectors> takeFreeParts(std::vector<ReducedProblem::Load>& loads) {
  return tabulated(loads.size(), [&](int j) { return std::move(loads[j].free); });
}

SubdomainVectors joinGiven(const ReducedProblem& problem, std::vector<LocalVectors> solutions,
                           const std::vector<ReducedProblem::Load>& loads) {
  SubdomainVectors vectors(problem.givenIds().size());
  for (size_t j = 0; j < loads.size(); ++j)
    appendColumn(problem.toGiven(std::move(solutions[j]), loads[j]), 1, vectors);
  return vectors;
}

}  // namespace

struct Solver::Implementation {
  /// The number of calls of a phase, and their wall time.
  struct Phase {
    int calls = 0;
    double seconds = 0;
  };

  explicit Implementation(const CommPtr& communicator)
      : comm(communicator), linearProblem(communicator) {}

  const ReducedProblem& problem() const {
    if (!linearProblem.matrices()) refuse("call setSubdomains or setSystem first");
    return *linearProblem.matrices();
  }
  int dimension() const {
    return dimensionOfCoordinates.value_or(options->list.get<int>("Dimension"));
  }
  void noteChoices() { used.setParameters(solver->configuration().parameters); }
  /// Discards the setup.
  void restart();
  void setMatrices(std::shared_ptr<const ReducedProblem> matrices, bool looksForContrast);

  /// Replaces loads by solutions. There is a guess for each, or none at all. An empty one is zero.
  std::vector<SolveStatus> solve(std::vector<LocalVectors>& columns,
                                 std::vector<LocalVectors> guesses);
  std::vector<SolveStatus> solveGiven(const SubdomainVectors& loads,
                                      std::vector<LocalVectors> guesses,
                                      SubdomainVectors& solutions);
  std::vector<SolveStatus> solveAssembled(const MultiVector& loads, MultiVector& solutions);

  CommPtr comm;
  std::optional<SolverOptions> options;
  /// Those with the choices that Auto has made.
  ParameterList used;
  std::optional<int> dimensionOfCoordinates;
  MatrixProblem linearProblem;
  /// The operators that were taken under the present parameters, and those from earlier ones. The
  /// latter stay valid until new matrices are computed.
  ExportedOperators exported;
  std::vector<ExportedOperators> exportedEarlier;
  bool hasNewMatrices = false;
  /// The matrices of the latest compute() under these parameters, for getBddcPreconditioner.
  std::shared_ptr<std::shared_ptr<const ReducedProblem>> computedMatrices;
  std::unique_ptr<LinearSolver> solver;
  Phase initializing, computing, applying;
};

void Solver::Implementation::restart() {
  solver = std::make_unique<LinearSolver>(comm, *options, linearProblem,
                                          linearProblem.restart(*options), exported);
  noteChoices();
}

void Solver::Implementation::setMatrices(std::shared_ptr<const ReducedProblem> matrices,
                                         bool looksForContrast) {
  const bool hasNewStructure = linearProblem.setMatrices(std::move(matrices), looksForContrast);
  if (linearProblem.setDimension(dimension()) || hasNewStructure) restart();
  solver->invalidate();
  hasNewMatrices = true;
}

// Wider blocks are no faster, and take more memory.
std::vector<SolveStatus> Solver::Implementation::solve(std::vector<LocalVectors>& columns,
                                                       std::vector<LocalVectors> guesses) {
  constexpr size_t widestBlock = 32;
  if (!guesses.empty() && guesses.size() != columns.size())
    refuse("there are ", columns.size(), " loads, but ", guesses.size(), " initial guesses");
  std::vector<SolveStatus> statuses;
  for (size_t first = 0; first < columns.size(); first += widestBlock) {
    std::vector<LoadCase> cases(std::min(widestBlock, columns.size() - first));
    for (size_t j = 0; j < cases.size(); ++j) {
      cases[j].values = columns[first + j];
      if (!guesses.empty() && largestOf(*comm, guesses[first + j]) > 0 &&
          largestOf(*comm, cases[j].values) > 0)
        cases[j].guess = std::move(guesses[first + j]);
    }
    const std::vector<SolveStatus> block = solver->solve(cases);
    noteChoices();
    for (size_t j = 0; j < cases.size(); ++j)
      if (block[j].converged) linearProblem.checkSolution(columns[first + j], cases[j].values);
    append(statuses, block);
    for (size_t j = 0; j < cases.size(); ++j) columns[first + j] = std::move(cases[j].values);
  }
  return statuses;
}

std::vector<SolveStatus> Solver::Implementation::solveGiven(const SubdomainVectors& loads,
                                                            std::vector<LocalVectors> guesses,
                                                            SubdomainVectors& solutions) {
  const Stopwatch stopwatch("apply", applying.seconds);
  ++applying.calls;
  std::vector<ReducedProblem::Load> given = loadsOfGiven(*comm, problem(), loads);
  std::vector<LocalVectors> columns = takeFreeParts(given);
  std::vector<SolveStatus> statuses = solve(columns, std::move(guesses));
  solutions = joinGiven(problem(), std::move(columns), given);
  return statuses;
}

std::vector<SolveStatus> Solver::Implementation::solveAssembled(const MultiVector& loads,
                                                                MultiVector& solutions) {
  const Stopwatch stopwatch("apply", applying.seconds);
  ++applying.calls;
  checkColumns(*comm, problem(), loads, "loads");
  checkColumns(*comm, problem(), solutions, "initial guesses");
  auto given = tabulated(loads.getNumVectors(),
                         [&](int j) { return problem().loadOfOwned(ownedColumn(loads, j)); });
  std::vector<LocalVectors> guesses(solutions.getNumVectors());
  for (size_t j = 0; j < guesses.size(); ++j)
    if (solutions.getVector(j)->normInf() > 0)
      guesses[j] = problem().guessOfOwned(ownedColumn(solutions, j));
  std::vector<LocalVectors> columns = takeFreeParts(given);
  std::vector<SolveStatus> statuses = solve(columns, std::move(guesses));
  for (size_t j = 0; j < columns.size(); ++j) {
    const std::vector<double> owned = problem().toOwned(std::move(columns[j]), given[j]);
    std::copy(owned.begin(), owned.end(), solutions.getDataNonConst(j).get());
  }
  return statuses;
}

Solver::Solver(const Teuchos::RCP<const Comm>& comm) {
  requireRuntime(comm.get());
  requireBlasBuffers(*comm);
  self_ = std::make_unique<Implementation>(comm);
  setParameters(ParameterList());
}

Solver::~Solver() = default;

Teuchos::RCP<const Teuchos::ParameterList> Solver::getValidParameters() {
  auto list = Teuchos::rcp(new ParameterList(validSolverParameters()));
  declareInt(*list, "Dimension", 3, 2, 3,
             "Of the domain, unless coordinates show it; it tells edges from faces.");
  declareInt(*list, "Subdomain Size", 0, 0, std::numeric_limits<int>::max(),
             "About how many unknowns setSystem puts into a subdomain of elements. 0 chooses.");
  return list;
}

void Solver::setParameters(const Teuchos::ParameterList& parameters) {
  std::optional<SolverOptions> options;
  collectively(*self_->comm, [&] {
    options.emplace(conform(parameters, *getValidParameters(), ""), "",
                    Features{Feature::ApplicationMatrices});
  });
  requireSameOptions(*self_->comm, options->list, "");
  self_->used = options->list;
  self_->options = std::move(options);
  if (self_->exported.inUse()) self_->exportedEarlier.push_back(std::exchange(self_->exported, {}));
  self_->computedMatrices = std::make_shared<std::shared_ptr<const ReducedProblem>>();
  self_->linearProblem.setDimension(self_->dimension());
  self_->restart();
}

const Teuchos::ParameterList& Solver::getParameters() const { return self_->used; }

void Solver::setSubdomains(const std::vector<Subdomain>& subdomains) {
  std::vector<GivenSubdomain> given;
  collectively(*self_->comm, [&] {
    for (const Subdomain& subdomain : subdomains)
      given.push_back(importSubdomain(
          subdomain, concat("subdomain ", given.size(), " of rank ", self_->comm->getRank())));
  });
  auto matrices =
      std::make_shared<ReducedProblem>(self_->comm, std::move(given), ReducedProblem::Hints());
  self_->dimensionOfCoordinates.reset();
  self_->setMatrices(std::move(matrices), false);
}

void Solver::setSystem(const UnassembledSystem& system) {
  const Stopwatch stopwatch("import", self_->initializing.seconds);
  const ParameterList& list = self_->options->list;
  const std::optional<int> own = dimensionOf(*self_->comm, system);
  auto matrices = importSystem(self_->comm, system, own.value_or(list.get<int>("Dimension")),
                               list.get<int>("Subdomain Size"));
  self_->dimensionOfCoordinates = own;
  self_->setMatrices(std::move(matrices), true);
}

void Solver::initialize() {
  self_->problem();  // refuses if there is none
  const Stopwatch stopwatch("initialize", self_->initializing.seconds);
  self_->restart();
  self_->solver->initialize();
  self_->noteChoices();
  ++self_->initializing.calls;
}

void Solver::compute() {
  if (!isInitialized()) initialize();
  const Stopwatch stopwatch("compute", self_->computing.seconds);
  if (std::exchange(self_->hasNewMatrices, false))
    for (ExportedOperators& earlier : std::exchange(self_->exportedEarlier, {}))
      earlier.invalidate("the solver has other parameters and other matrices now; get it again");
  *self_->computedMatrices = self_->linearProblem.matrices();
  try {
    self_->solver->compute();
  } catch (const SingularError& error) {
    throw Error(concat(error.what(), singularRemedies));
  } catch (const Error&) {
    self_->problem().refuseFloatingBody();
    throw;
  }
  self_->noteChoices();
  ++self_->computing.calls;
}

bool Solver::isInitialized() const { return self_->solver->method() != nullptr; }
bool Solver::isComputed() const { return self_->solver->isComputed(); }
const std::vector<std::string>& Solver::getWarnings() const {
  return self_->linearProblem.warnings();
}

int Solver::getNumInitialize() const { return self_->initializing.calls; }
int Solver::getNumCompute() const { return self_->computing.calls; }
int Solver::getNumApply() const { return self_->applying.calls; }
double Solver::getInitializeTime() const { return self_->initializing.seconds; }
double Solver::getComputeTime() const { return self_->computing.seconds; }
double Solver::getApplyTime() const { return self_->applying.seconds; }

const ReducedProblem& SolverAccess::problemOf(const Solver& solver) {
  return solver.self_->problem();
}

std::vector<SolveStatus> Solver::solve(const SubdomainVectors& loads, SubdomainVectors& solutions) {
  if (!isComputed()) compute();
  return self_->solveGiven(loads, {}, solutions);
}

std::vector<SolveStatus> Solver::solve(const SubdomainVectors& loads,
                                       const SubdomainVectors& guesses,
                                       SubdomainVectors& solutions) {
  if (!isComputed()) compute();
  std::vector<LocalVectors> columns =
      splitColumns(*self_->comm, self_->problem(), guesses, "guess");
  for (LocalVectors& column : columns) column = self_->problem().guessOfGiven(std::move(column));
  return self_->solveGiven(loads, std::move(columns), solutions);
}

std::vector<SolveStatus> Solver::solve(const MultiVector& loads, MultiVector& solutions) {
  if (!isComputed()) compute();
  if (self_->problem().givenMap().is_null()) refuse("MultiVectors need the map of setSystem");
  return self_->solveAssembled(loads, solutions);
}

Teuchos::RCP<const Map> Solver::getDomainMap() const { return self_->problem().map(); }
Teuchos::RCP<const Map> Solver::getRangeMap() const { return getDomainMap(); }

void Solver::apply(const MultiVector& x, MultiVector& y, Teuchos::ETransp, Scalar alpha,
                   Scalar beta) const {
  if (!isComputed()) refuse("apply: call compute first");
  requireSame(*self_->comm, "apply: the number of columns of y", concat(y.getNumVectors()));
  if (x.getNumVectors() != y.getNumVectors())
    refuse("apply: x has ", x.getNumVectors(), " columns, but y has ", y.getNumVectors());
  checkMap(*self_->comm, y.getMap(), "apply: the map of y");
  if (!getRangeMap()->isSameAs(*y.getMap())) refuse("apply: y is not on the solver's map");
  MultiVector solutions(y.getMap(), y.getNumVectors());
  for (const SolveStatus& status : self_->solveAssembled(x, solutions))
    if (!status.converged) throw Error("apply: the solve has not converged: " + status.advice);
  if (beta == 0) y.putScalar(0);  // y may hold NaN
  y.update(alpha, solutions, beta);
}

Teuchos::RCP<const Operator> Solver::getOperator() {
  if (!isComputed()) compute();
  return self_->solver->exportOperator(&Substructuring::matrix);
}

Teuchos::RCP<const Operator> Solver::getPreconditioner() {
  if (!isComputed()) compute();
  return self_->solver->exportOperator(&Substructuring::preconditioner);
}

Teuchos::RCP<MultiVector> Solver::getRightHandSide(const SubdomainVectors& loads) {
  if (!isComputed()) compute();
  std::vector<ReducedProblem::Load> given = loadsOfGiven(*self_->comm, self_->problem(), loads);
  return self_->solver->exportedMethod().rightHandSide(takeFreeParts(given));
}

SubdomainVectors Solver::recoverSolution(const SubdomainVectors& loads, const MultiVector& x) {
  if (!isComputed()) compute();
  std::vector<ReducedProblem::Load> given = loadsOfGiven(*self_->comm, self_->problem(), loads);
  return joinGiven(self_->problem(),
                   self_->solver->exportedMethod().recover(takeFreeParts(given), x), given);
}

Teuchos::RCP<const Operator> Solver::getBddcPreconditioner(const Teuchos::RCP<const Map>& map) {
  checkMap(*self_->comm, map, "getBddcPreconditioner: the map");
  if (!isComputed()) compute();
  return self_->solver->exportOperator(
      [map, matrices = self_->computedMatrices](const Substructuring& method) {
        return (*matrices)->preconditioner(method, map);
      });
}

std::string Solver::description() const {
  const ParameterList& list = getParameters();
  return concat("Ieti::Solver: {Method: ", list.get<std::string>("Method"),
                ", Primal Space: ", list.get<std::string>("Primal Space"),
                ", Scaling: ", list.get<std::string>("Scaling"),
                ", Initialized: ", isInitialized() ? "true" : "false",
                ", Computed: ", isComputed() ? "true" : "false", "}");
}

void Solver::describe(Teuchos::FancyOStream& out, Teuchos::EVerbosityLevel level) const {
  if (level == Teuchos::VERB_NONE || self_->comm->getRank() != 0) return;
  out << description() << "\n";
  if (!isInitialized()) return;
  out << "  " << nameOf(self_->solver->configuration().method)
      << self_->solver->method()->sizesText() << "\n";
  out << "  Seconds: initialize " << getInitializeTime() << ", compute " << getComputeTime()
      << ", solve " << getApplyTime() << "\n";
  for (const std::string& warning : getWarnings()) out << "  Warning: " << warning << "\n";
}

}  // namespace Ieti

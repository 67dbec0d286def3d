#include "Ieti_Simulation.hpp"

#include "Ieti_AdaptiveRefinement.hpp"
#include "Ieti_CallableFields.hpp"
#include "Ieti_DomainSetup.hpp"
#include "Ieti_GivenPatches.hpp"
#include "Ieti_Interruption.hpp"
#include "Ieti_ModalAnalysis.hpp"
#include "Ieti_PointValues.hpp"
#include "Ieti_SimulationAccess.hpp"
#include "Ieti_SimulationParameters.hpp"
#include "Ieti_SplineExport.hpp"
#include "Ieti_StaticAnalysis.hpp"
#include "Ieti_TableInput.hpp"

namespace Ieti {

using namespace Details;

namespace {

// The names of conditions and materials may have slashes of their own.
void replaceText(ParameterList& list, const std::string& path, const std::string& text) {
  if (list.isType<std::string>(path)) list.set(path, text);
  for (const std::string& name : entryNames(list))
    if (list.isSublist(name) && startsWith(path, name + "/"))
      replaceText(list.sublist(name), path.substr(name.size() + 1), text);
}

}  // namespace

struct Simulation::Implementation : AnalysisContext {
  /// Replaces a formula by another or by fields, and forgets what depended on it.
  template <class Replacement>
  void replace(const std::string& name, const Replacement& replacement) {
    ProblemInput changed = input;
    const Affects affects = changed.replace(name, replacement);
    const bool changesHeat = changed.heat() != input.heat();
    if ((changesHeat ? changed.heat()->lastChange() : affects) == Affects::Structure)
      refuseDuringSolve(concat(input.path(), "/", name));
    if (affects == Affects::Structure) analysis.reset();
    if (analysis) analysis->replaceFields(changed, affects);
    input = changed;
  }

  void setFunction(const std::string& name, const BlockFunction& function, int entries,
                   bool seesTime) {
    const std::string inner = withinProblem(name);
    replace<ProblemInput::FieldMaker>(inner, [&](const auto& environment) {
      return fieldsOf("Problem/" + inner, function, entries, seesTime ? environment : nullptr);
    });
  }

  static std::string withinProblem(const std::string& name) {
    const std::string prefix = "Problem/";
    return startsWith(name, prefix) ? name.substr(prefix.size()) : name;
  }

  /// What an interrupted setup or solve has left is not to be trusted. A step's callback is a part
  /// of its solve.
  template <class Work>
  decltype(auto) interruptibly(const Work& work, bool changesState = true) {
    const Interruption::Scope scope({&isInterruptWanted, comm->getSize() == 1});
    try {
      return work();
    } catch (const Error& error) {
      if (isSolving) throw;
      const bool isWantedHere = isInterruptWanted.exchange(false);
      if (!onAnyRank(*comm, isWantedHere)) throw;
      if (changesState) analysis.reset();
      if (isWantedHere) throw;
      throw Error(concat("on another rank: ", error.what()));
    }
  }

  void replaceBoundaryValue(const std::string& name, const Fields& fields) {
    const ParameterList& conditions = input.list().sublist(conditionsName);
    if (!conditions.isSublist(name))
      refuse("setBoundaryValue: the parameters have no boundary condition ", quote(name),
             suggest(name, entryNames(conditions)));

    replace(concat(conditionsName, "/", name, "/Value"), fields);
  }

  bool isComputed() const { return analysis && analysis->model().solver().isComputed(); }

  void refuseDuringSolve(const std::string& what) const {
    if (isSolving)
      refuse(what, ": a step's callback cannot do this, since it would discard the run");
  }

  void initialize() {
    refuseDuringSolve("initialize");
    analysis.reset();
    analysis = makeAnalysis(*this);
  }

  Analysis& compute() {
    refuseDuringSolve("compute");
    if (!analysis || analysis->model().shouldPlanAgain()) initialize();
    analysis->compute();
    return *analysis;
  }

  Analysis& computed() { return isComputed() ? *analysis : compute(); }

  SolveStatus solve() {
    refuseDuringSolve("solve");
    if (AccuracyOptions(given).refines()) {
      if (!analysis || analysis->model().shouldPlanAgain()) initialize();
      return refineToTarget(*this, analysis);
    }
    Analysis& ready = computed();
    isSolving = true;
    try {
      SolveStatus status = ready.solve();
      isSolving = false;
      return status;
    } catch (...) {
      isSolving = false;
      throw;
    }
  }

  StaticAnalysis& linearStatic(const char* call) {
    if (!analysis) initialize();
    if (dynamic_cast<StaticAnalysis*>(analysis.get()) == nullptr)
      refuse(call, ": needs a linear problem and the Analysis/Type Static");
    return dynamic_cast<StaticAnalysis&>(computed());
  }

  Analysis& solved() const {
    if (!analysis) refuse("there is no solution yet; call solve or recoverSolution first");
    return *analysis;
  }
  const Solution& solution() const { return solved().model().solution(); }

  /// Null until initialize().
  std::unique_ptr<Analysis> analysis;
  std::atomic<bool> isInterruptWanted = false;
};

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
  self_->refuseDuringSolve("setParameters");
  ParameterList list;
  collectively(*self_->comm, [&] { list = conformSimulationParameters(parameters); });
  const TablesByPath tables = loadTables(*self_->comm, list.sublist("Problem"));
  ProblemInput input;
  collectively(*self_->comm, [&] { input = ProblemInput(list.sublist("Problem"), tables); });
  for (const char* name : {"Discretization", "Analysis", "Solver"})
    requireSameOptions(*self_->comm, list.sublist(name), concat(name, "/"));
  self_->stepCallback = nullptr;
  self_->analysis.reset();
  self_->warnings = {};
  self_->patches.reset();
  self_->mesh.reset();
  self_->exported = {};
  self_->used = self_->given = list;
  self_->input = input;
}

const Teuchos::ParameterList& Simulation::getParameters() const { return self_->used; }
void Simulation::setOutputStream(const Teuchos::RCP<std::ostream>& out) { self_->out = out; }
bool Simulation::isInitialized() const { return self_->analysis != nullptr; }
bool Simulation::isComputed() const { return self_->isComputed(); }
const std::vector<std::string>& Simulation::getWarnings() const { return self_->warnings.list(); }

void Simulation::setPatches(const std::vector<SplinePatch>& patches) {
  self_->refuseDuringSolve("setPatches");
  self_->patches = importPatches(*self_->comm, patches);
  self_->mesh.reset();
  self_->analysis.reset();
}

void Simulation::setDiffusion(Function diffusion) {
  self_->replace("Diffusion", fieldsOf("the diffusion", std::move(diffusion)));
}

void Simulation::setDiffusionTensor(TensorFunction tensor) {
  self_->replace("Diffusion Tensor", fieldsOf("the diffusion tensor", std::move(tensor)));
}

void Simulation::setYoungModulus(Function modulus) {
  self_->replace("Young Modulus", fieldsOf("the Young modulus", std::move(modulus)));
}

void Simulation::setPoissonRatio(Function ratio) {
  self_->replace("Poisson Ratio", fieldsOf("the Poisson ratio", std::move(ratio)));
}

void Simulation::setReaction(Function reaction) {
  self_->replace("Reaction", fieldsOf("the reaction", std::move(reaction)));
}

void Simulation::setSource(Function source) {
  self_->replace("Source", fieldsOf("the source", std::move(source)));
}

void Simulation::setBodyForce(VectorFunction force) {
  self_->replace("Body Force", fieldsOf("the body force", std::move(force)));
}

void Simulation::setExactSolution(Function solution) {
  self_->replace("Exact Solution", fieldsOf("the exact solution", std::move(solution)));
}

void Simulation::setExactDisplacement(VectorFunction displacement) {
  self_->replace("Exact Solution", fieldsOf("the exact displacement", std::move(displacement)));
}

void Simulation::setBoundaryValue(const std::string& name, BoundaryFunction value) {
  self_->replaceBoundaryValue(name, fieldsOf("the value of " + quote(name), std::move(value)));
}

void Simulation::setBoundaryVector(const std::string& name, BoundaryVectorFunction value) {
  self_->replaceBoundaryValue(name, fieldsOf("the value of " + quote(name), std::move(value)));
}

void Simulation::setFunction(const std::string& name, const BlockFunction& function, int entries) {
  self_->setFunction(name, function, entries, false);
}

void Simulation::setFunctionOfTime(const std::string& name, const BlockFunction& function,
                                   int entries) {
  self_->setFunction(name, function, entries, true);
}

void Simulation::setFormula(const std::string& name, const std::string& formula) {
  const std::string inner = Implementation::withinProblem(name);
  self_->replace(inner, formula);
  replaceText(self_->used.sublist("Problem"), inner, formula);
}

void Simulation::expectOneLoad() { self_->expectsOneLoad = true; }

void Simulation::initialize() {
  self_->interruptibly([&] { self_->initialize(); });
}

void Simulation::compute() {
  self_->interruptibly([&] { self_->compute(); });
}

void Simulation::interrupt(bool isWanted) noexcept { self_->isInterruptWanted = isWanted; }

void Simulation::setStepCallback(StepCallback callback) {
  self_->refuseDuringSolve("setStepCallback");
  self_->stepCallback = std::move(callback);
}

SolveStatus Simulation::solve() {
  return self_->interruptibly([&] { return self_->solve(); });
}

SolveStatus Simulation::solve(const MultiVector& extraLoad) {
  return self_->interruptibly(
      [&] { return self_->linearStatic("solve with an extra load").solve(extraLoad); });
}

Teuchos::RCP<MultiVector> Simulation::applyInverse(const MultiVector& load) {
  return self_->interruptibly(
      [&] { return self_->linearStatic("applyInverse").applyInverse(load); });
}

Teuchos::RCP<const Map> Simulation::getMap() {
  if (!isInitialized()) initialize();
  return self_->analysis->model().tpetra().map();
}

std::vector<double> Simulation::getSamplePoint() const {
  std::optional<Domain> loaded;
  if (!isInitialized())
    loaded.emplace(loadDomain(*self_->comm, self_->given.sublist("Geometry"), self_->patches));
  const Domain& domain = loaded ? *loaded : self_->analysis->model().discretization().domain;
  const Point x = domain.patch(0).map(parameterRange(domain.dimension()).centre()).x;
  return {x.begin(), x.begin() + domain.coordinates()};
}

void Simulation::selectMode(int mode) {
  auto* modal = dynamic_cast<ModalAnalysis*>(&self_->solved());
  if (modal == nullptr) refuse("selectMode: needs the Analysis/Type Modes");
  modal->select(mode);
}

Simulation::Matrices Simulation::getMatrices() {
  if (!isInitialized()) initialize();
  return self_->interruptibly([&] { return self_->analysis->matrices(); });
}

Teuchos::RCP<MultiVector> Simulation::getCoefficients() const {
  const Solution& solution = self_->solution();
  return self_->analysis->model().tpetra().vectorOf(solution.coefficients);
}

std::vector<Simulation::PatchSolution> Simulation::getSplines() const {
  return exportSplines(self_->solution());
}

Teuchos::RCP<const Operator> Simulation::getOperator() {
  return self_->linearStatic("getOperator")
      .model()
      .solver()
      .exportOperator(&Substructuring::matrix);
}

Teuchos::RCP<const Operator> Simulation::getPreconditioner() {
  return self_->linearStatic("getPreconditioner")
      .model()
      .solver()
      .exportOperator(&Substructuring::preconditioner);
}

Teuchos::RCP<MultiVector> Simulation::getRightHandSide() {
  return self_->linearStatic("getRightHandSide").rightHandSide();
}

void Simulation::recoverSolution(const MultiVector& x) {
  self_->linearStatic("recoverSolution").recover(x);
}

std::vector<std::optional<double>> Simulation::evaluate(const std::vector<Point>& points) const {
  const Solution& solution = self_->solution();
  if (solution.rank.discretization.numbering.components() > 1)
    refuse("evaluate: this solution has several components; call probe");
  return evaluateAt(solution, points);
}

std::vector<Probe> Simulation::probe(const std::vector<Point>& points) const {
  return self_->solved().model().probe(points, "probe");
}

std::map<std::string, Simulation::Samples> Simulation::sample(const std::vector<Point>& points,
                                                              bool onlyValue) const {
  return self_->interruptibly([&] { return self_->solved().model().sample(points, onlyValue); },
                              false);
}

const Results& Simulation::getResults() {
  return self_->interruptibly([&]() -> const Results& { return self_->solved().results(); }, false);
}

std::string Simulation::getResultsAsJson() {
  const Results& results = getResults();
  return resultsToJson(results, self_->solved().model().parametersToReplay());
}

std::string Simulation::getPicture(bool ofAllModes) {
  return self_->interruptibly([&] { return self_->solved().picture(ofAllModes); }, false);
}

void Simulation::writeOutput() {
  self_->interruptibly([&] { self_->solved().writeOutput(); }, false);
}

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
  if (isInitialized()) {
    const Discretization& discretization = self_->analysis->model().discretization();
    out << "  " << discretization.domain.size() << " patches, "
        << discretization.numbering.freeCount() << " free unknowns\n";
  }
  if (isComputed()) {
    const LinearSolver& solver = self_->analysis->model().solver();
    out << "  " << nameOf(solver.configuration().method) << solver.method()->sizesText() << "\n";
  }
  if (level >= Teuchos::VERB_HIGH) self_->used.print(out, 2);
}

void SimulationAccess::stopWhen(Simulation& simulation, std::function<bool()> isInterrupted) {
  simulation.self_->isInterrupted = std::move(isInterrupted);
}

}  // namespace Ieti

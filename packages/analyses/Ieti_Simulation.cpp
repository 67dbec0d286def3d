#include "Ieti_Simulation.hpp"

#include "Ieti_AdaptiveRefinement.hpp"
#include "Ieti_GivenPatches.hpp"
#include "Ieti_ModalAnalysis.hpp"
#include "Ieti_SimulationAccess.hpp"
#include "Ieti_SimulationParameters.hpp"
#include "Ieti_SplineExport.hpp"
#include "Ieti_StaticAnalysis.hpp"
#include "Ieti_TableInput.hpp"

namespace Ieti {

using namespace Details;

namespace {

// Each entry of the callable's result becomes a field.
template <class Callable>
Fields fieldsOf(const std::string& name, Callable callable) {
  if (!callable) refuse(name, " is an empty function");
  const auto call = [callable = std::move(callable)](const Point& x,
                                                     [[maybe_unused]] const Point& normal) {
    if constexpr (std::is_invocable_v<Callable, Point>)
      return callable(x);
    else
      return callable(x, normal);
  };
  using Result = decltype(call({}, {}));
  size_t entries = 1;
  if constexpr (!std::is_same_v<Result, double>) entries = std::tuple_size_v<Result>;
  return tabulated(entries, [&](int k) {
    return makeCallableField(name, [=](const Point& x, const Point& normal, int) {
      if constexpr (std::is_same_v<Result, double>)
        return call(x, normal);
      else
        return call(x, normal)[k];
    });
  });
}

// The same for a callable on blocks of points, which sees zeros in place of null arrays.
Fields fieldsOf(const std::string& name, const Simulation::BlockFunction& function, int entries) {
  if (!function) refuse(name, " is an empty function");
  if (entries < 1 || entries > 6) refuse(name, " must have from 1 to 6 entries, not ", entries);
  Fields fields(entries);
  for (int k = 0; k < entries; ++k)
    fields[k] = makeBlockField(name, [=](const PointBlock& block, double* values) {
      const size_t size = block.size;
      const std::vector<double> zeros(size, 0.0);
      Simulation::Points points{block.size, block.patch, block.x, block.normal};
      for (auto* arrays : {&points.x, &points.normal})
        for (const double*& array : *arrays) array = array != nullptr ? array : zeros.data();
      std::vector<double> all(size * entries, std::numeric_limits<double>::quiet_NaN());
      function(points, all.data());
      std::copy_n(all.data() + k * size, size, values);
    });
  return fields;
}

}  // namespace

struct Simulation::Implementation : AnalysisContext {
  /// Replaces a formula, and forgets what depended on it.
  void replace(const std::string& name, Fields fields) {
    ProblemInput changed = input;
    const Affects affects = changed.replace(name, std::move(fields));
    const bool changesHeat = changed.heat() != input.heat();
    if ((changesHeat ? changed.heat()->lastChange() : affects) == Affects::Structure)
      refuseDuringSolve(concat(input.path(), "/", name));
    if (affects == Affects::Structure) analysis.reset();
    if (analysis) analysis->replaceFields(changed, affects);
    input = changed;
  }

  void replaceBoundaryValue(const std::string& name, Fields fields) {
    const ParameterList& conditions = input.list().sublist(conditionsName);
    if (!conditions.isSublist(name))
      refuse("setBoundaryValue: the parameters have no boundary condition ", quote(name),
             suggest(name, entryNames(conditions)));

    replace(concat(conditionsName, "/", name, "/Value"), std::move(fields));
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
  const std::string prefix = "Problem/",
                    inner = startsWith(name, prefix) ? name.substr(prefix.size()) : name;
  self_->replace(inner, fieldsOf(prefix + inner, function, entries));
}

void Simulation::initialize() { self_->initialize(); }

void Simulation::compute() { self_->compute(); }

void Simulation::setStepCallback(StepCallback callback) {
  self_->refuseDuringSolve("setStepCallback");
  self_->stepCallback = std::move(callback);
}

SolveStatus Simulation::solve() { return self_->solve(); }

SolveStatus Simulation::solve(const MultiVector& extraLoad) {
  return self_->linearStatic("solve with an extra load").solve(extraLoad);
}

void Simulation::selectMode(int mode) {
  auto* modal = dynamic_cast<ModalAnalysis*>(&self_->solved());
  if (modal == nullptr) refuse("selectMode: needs the Analysis/Type Modes");
  modal->select(mode);
}

Simulation::Matrices Simulation::getMatrices() {
  if (!isInitialized()) initialize();
  return self_->analysis->matrices();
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
  return solution.evaluate(points);
}

std::vector<Probe> Simulation::probe(const std::vector<Point>& points) const {
  return self_->solved().model().probe(points, "probe");
}

const Results& Simulation::getResults() { return self_->solved().results(); }
void Simulation::writeOutput() { self_->solved().writeOutput(); }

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

void SimulationAccess::expectOneLoad(Simulation& simulation) {
  simulation.self_->expectsOneLoad = true;
}

void SimulationAccess::stopWhen(Simulation& simulation, std::function<bool()> isInterrupted) {
  simulation.self_->isInterrupted = std::move(isInterrupted);
}

}  // namespace Ieti

#include "Ieti_Simulation.hpp"

#include "Ieti_GivenPatches.hpp"
#include "Ieti_SimulationAccess.hpp"
#include "Ieti_SimulationParameters.hpp"
#include "Ieti_SplineExport.hpp"
#include "Ieti_StaticAnalysis.hpp"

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

  bool isComputed() const { return analysis && analysis->solver().isComputed(); }

  void initialize() {
    analysis.reset();
    analysis = std::make_unique<StaticAnalysis>(*this);
  }

  StaticAnalysis& compute() {
    if (!analysis || analysis->shouldPlanAgain()) initialize();
    analysis->compute();
    return *analysis;
  }

  StaticAnalysis& computed() { return isComputed() ? *analysis : compute(); }

  StaticAnalysis& solved() const {
    if (!analysis) refuse("there is no solution yet; call solve or recoverSolution first");
    return *analysis;
  }

  /// Null until initialize().
  std::unique_ptr<StaticAnalysis> analysis;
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
  ParameterList list;
  ProblemInput input;
  collectively(*self_->comm, [&] {
    list = conformSimulationParameters(parameters);
    input = ProblemInput(list.sublist("Problem"));
  });
  for (const char* name : {"Discretization", "Solver"})
    requireSameOptions(*self_->comm, list.sublist(name), concat(name, "/"));
  self_->analysis.reset();
  self_->warnings = {};
  self_->patches.reset();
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
  self_->patches = importPatches(*self_->comm, patches);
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

SolveStatus Simulation::solve() { return self_->computed().solve(nullptr); }

SolveStatus Simulation::solve(const MultiVector& extraLoad) {
  return self_->computed().solve(&extraLoad);
}

Simulation::Matrices Simulation::getMatrices() {
  if (!isInitialized()) initialize();
  return self_->analysis->matrices();
}

Teuchos::RCP<MultiVector> Simulation::getCoefficients() const {
  const Solution& solution = self_->solved().solution();
  return self_->analysis->tpetra().vectorOf(solution.coefficients);
}

std::vector<Simulation::PatchSolution> Simulation::getSplines() const {
  return exportSplines(self_->solved().solution());
}

Teuchos::RCP<const Operator> Simulation::getOperator() {
  return self_->computed().solver().exportOperator(&Substructuring::matrix);
}

Teuchos::RCP<const Operator> Simulation::getPreconditioner() {
  return self_->computed().solver().exportOperator(&Substructuring::preconditioner);
}

Teuchos::RCP<MultiVector> Simulation::getRightHandSide() {
  return self_->computed().rightHandSide();
}

void Simulation::recoverSolution(const MultiVector& x) { self_->computed().recover(x); }

std::vector<std::optional<double>> Simulation::evaluate(const std::vector<Point>& points) const {
  const Solution& solution = self_->solved().solution();
  if (solution.rank.discretization.numbering.components() > 1)
    refuse("evaluate: this solution has several components; call probe");
  return solution.evaluate(points);
}

std::vector<Probe> Simulation::probe(const std::vector<Point>& points) const {
  return self_->solved().probe(points, "probe");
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
    const Discretization& discretization = self_->analysis->discretization();
    out << "  " << discretization.domain.size() << " patches, "
        << discretization.numbering.freeCount() << " free unknowns\n";
  }
  if (isComputed()) {
    const LinearSolver& solver = self_->analysis->solver();
    out << "  " << nameOf(solver.configuration().method) << solver.method()->sizesText() << "\n";
  }
  if (level >= Teuchos::VERB_HIGH) self_->used.print(out, 2);
}

void SimulationAccess::expectOneLoad(Simulation& simulation) {
  simulation.self_->expectsOneLoad = true;
}

}  // namespace Ieti

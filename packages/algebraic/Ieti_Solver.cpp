#include "Ieti_Solver.hpp"

#include "Ieti_AlgebraicConstraints.hpp"
#include "Ieti_Collective.hpp"
#include "Ieti_Course.hpp"
#include "Ieti_MatrixGauge.hpp"
#include "Ieti_Memory.hpp"
#include "Ieti_Stopwatch.hpp"
#include "Ieti_SubdomainImport.hpp"
#include "Ieti_Text.hpp"

namespace Ieti {

using namespace Details;

struct Solver::Implementation {
  std::vector<LocalVectors> splitColumns(const SubdomainVectors& vectors) const;
  SubdomainVectors joinColumns(const std::vector<LocalVectors>& columns) const;
  void analyze();
  void factor() const;
  Course course();
  const Substructuring& offer() { return *(offered = offered ? offered : method); }
  void reset() {
    method = offered = nullptr;
    options = given->resolved(dimension, {});
    computed = false;
  }

  CommPtr comm;
  /// As given, and as resolved.
  std::optional<SolverOptions> given, options;
  int dimension = 3;
  /// As given, until new ones come: new parameters need their matrices again.
  std::optional<std::vector<SubdomainData>> subdomains;
  size_t structure = 0;
  /// Once the caller has operators, they belong to `offered`, whatever solve() turns to.
  std::shared_ptr<Substructuring> method, offered;
  bool computed = false, findsConstraints = true;
  double initializeSeconds = 0, computeSeconds = 0, solveSeconds = 0;
};

std::vector<LocalVectors> Solver::Implementation::splitColumns(
    const SubdomainVectors& vectors) const {
  size_t columns = 0;
  collectively(*comm, [&] {
    if (vectors.size() != subdomains->size())
      refuse("rank ", comm->getRank(), " has ", subdomains->size(), " subdomains but ",
             vectors.size(), " loads");
    for (size_t s = 0; s < vectors.size(); ++s)
      if (!(*subdomains)[s].ids.empty())
        columns = std::max(columns, vectors[s].size() / (*subdomains)[s].ids.size());
  });
  std::vector<LocalVectors> result(
      static_cast<size_t>(maxAll(*comm, std::max(1.0, static_cast<double>(columns)))));
  collectively(*comm, [&] {
    for (size_t s = 0; s < vectors.size(); ++s) {
      const SubdomainData& subdomain = (*subdomains)[s];
      const size_t rows = subdomain.ids.size();
      if (vectors[s].size() != rows * result.size())
        refuse(subdomain.name, ": the load has ", vectors[s].size(), " entries, not ",
               result.size(), " columns of ", rows);
      if (!std::all_of(vectors[s].begin(), vectors[s].end(),
                       [](double value) { return std::isfinite(value); }))
        refuse(subdomain.name, ": the load is not finite");
      for (size_t j = 0; j < result.size(); ++j)
        result[j].emplace_back(vectors[s].data() + j * rows, vectors[s].data() + (j + 1) * rows);
    }
  });
  return result;
}

SubdomainVectors Solver::Implementation::joinColumns(
    const std::vector<LocalVectors>& columns) const {
  SubdomainVectors vectors(subdomains->size());
  for (const LocalVectors& column : columns)
    for (size_t s = 0; s < vectors.size(); ++s)
      vectors[s].insert(vectors[s].end(), column[s].begin(), column[s].end());
  return vectors;
}

void Solver::Implementation::analyze() {
  std::vector<SubdomainData> data = *subdomains;
  const bool constrained = std::any_of(
      data.begin(), data.end(), [](const SubdomainData& s) { return !s.constraints.empty(); });
  findsConstraints = maxAll(*comm, constrained ? 1 : 0) == 0;
  if (!findsConstraints) checkConstraints(comm, data);
  method = std::make_shared<Substructuring>(
      comm, *options, data, findsConstraints ? std::optional(dimension) : std::nullopt);
}

void Solver::Implementation::factor() const {
  std::vector<SubdomainData> data = *subdomains;
  collectively(*comm, [&] {
    for (const SubdomainData& subdomain : data)
      if (options->scaling == ScalingType::Coefficient &&
          subdomain.coefficients.size() != subdomain.ids.size())
        refuse(subdomain.name, ": Coefficient scaling needs its coefficients");
  });
  method->compute(data);
}

Course Solver::Implementation::course() {
  const auto patience = [this]() -> Patience {
    if (!findsConstraints || !given->leavesAdaptiveOpen() || options->adaptive()) return {};
    return {plainPatience,
            [this] { return fitsInMemory(*comm, method->decomposition()->bytesToAdapt()); }};
  };
  const auto change = [this](int) {
    method.reset();
    computed = false;
    options = given->resolved(dimension, {false, true});
    analyze();
    factor();
    computed = true;
  };
  return {[this]() -> const Substructuring& { return *method; }, patience, change};
}

Solver::Solver(const Teuchos::RCP<const Comm>& comm) : self_(std::make_unique<Implementation>()) {
  requireRuntime(comm.get());
  self_->comm = comm;
  setParameters(ParameterList());
}

Solver::~Solver() = default;

Teuchos::RCP<const Teuchos::ParameterList> Solver::getValidParameters() {
  auto list = Teuchos::rcp(new ParameterList(validSolverParameters()));
  declareInt(*list, "Dimension", 3, 2, 3, "Of the domain; it tells edges from faces.");
  return list;
}

void Solver::setParameters(const Teuchos::ParameterList& parameters) {
  std::optional<SolverOptions> options;
  collectively(*self_->comm, [&] {
    options.emplace(conform(parameters, *getValidParameters(), ""), "");
    if (options->inexact())
      refuse(
          "Local Solver/Type: Fast Diagonalization does not apply: it needs tensor-product "
          "patches");
    if (options->primalChoice == PrimalChoice::D || options->primalChoice == PrimalChoice::E)
      refuse(
          "Primal Space: D and E need a spline topology; choose A, B or C, or supply constraints");
  });
  self_->dimension = options->list.get<int>("Dimension");
  self_->given = std::move(options);
  self_->reset();
}

void Solver::setSubdomains(const std::vector<Subdomain>& subdomains) {
  std::vector<SubdomainData> imported;
  collectively(*self_->comm, [&] {
    for (const Subdomain& subdomain : subdomains)
      imported.push_back(importSubdomain(
          subdomain, concat("subdomain ", imported.size(), " of rank ", self_->comm->getRank())));
  });
  const size_t structure = structureHash(subdomains);
  if (maxAll(*self_->comm, structure != self_->structure ? 1 : 0) > 0) self_->reset();
  self_->structure = structure;
  self_->subdomains = std::move(imported);
  self_->computed = false;
}

void Solver::initialize() {
  if (!self_->subdomains) refuse("call setSubdomains first");
  const Stopwatch stopwatch("initialize", self_->initializeSeconds);
  self_->reset();
  self_->analyze();
}

void Solver::compute() {
  if (!isInitialized()) initialize();
  const Stopwatch stopwatch("compute", self_->computeSeconds);
  self_->computed = false;
  if (self_->offered) {
    self_->method = self_->offered;
    self_->options = self_->method->options();
  }
  self_->factor();
  self_->computed = true;
}

bool Solver::isInitialized() const { return self_->method != nullptr; }
bool Solver::isComputed() const { return self_->computed; }

std::vector<SolveStatus> Solver::solve(const SubdomainVectors& loads, SubdomainVectors& solutions) {
  if (!isComputed()) compute();
  const Stopwatch stopwatch("solve", self_->solveSeconds);
  std::vector<LocalVectors> columns = self_->splitColumns(loads);
  std::vector<SolveStatus> statuses(columns.size());
  const MatrixGauge gauge(*self_->comm, *self_->subdomains, self_->dimension);
  for (size_t j = 0; j < columns.size(); ++j)
    statuses[j] = solveOnCourse(self_->course(), gauge, columns[j], {});
  solutions = self_->joinColumns(columns);
  return statuses;
}

Teuchos::RCP<const Operator> Solver::getOperator() {
  if (!isComputed()) compute();
  return self_->offer().matrix();
}

Teuchos::RCP<const Operator> Solver::getPreconditioner() {
  if (!isComputed()) compute();
  return self_->offer().preconditioner();
}

Teuchos::RCP<MultiVector> Solver::getRightHandSide(const SubdomainVectors& loads) {
  if (!isComputed()) compute();
  return self_->offer().rightHandSide(self_->splitColumns(loads));
}

SubdomainVectors Solver::recoverSolution(const SubdomainVectors& loads, const MultiVector& x) {
  if (!isComputed()) compute();
  return self_->joinColumns(self_->offer().recover(self_->splitColumns(loads), x));
}

Teuchos::RCP<const Operator> Solver::getBddcPreconditioner(const Teuchos::RCP<const Map>& map) {
  if (map.is_null()) refuse("getBddcPreconditioner: the map is null");
  if (!isComputed()) compute();
  LocalIds ids;
  for (const SubdomainData& subdomain : *self_->subdomains) ids.push_back(subdomain.ids);
  return self_->offer().fullBddc(map, ids);
}

std::string Solver::description() const {
  const ParameterList& list = self_->options->list;
  return concat("Ieti::Solver: {Method: ", list.get<std::string>("Method"),
                ", Primal Space: ", self_->options->list.get<std::string>("Primal Space"),
                ", Scaling: ", list.get<std::string>("Scaling"),
                ", Initialized: ", isInitialized() ? "true" : "false",
                ", Computed: ", isComputed() ? "true" : "false", "}");
}

void Solver::describe(Teuchos::FancyOStream& out, Teuchos::EVerbosityLevel level) const {
  if (level == Teuchos::VERB_NONE || self_->comm->getRank() != 0) return;
  out << description() << "\n";
  if (!isInitialized()) return;
  out << "  " << self_->options->list.get<std::string>("Method") << self_->method->sizesText()
      << "\n";
  out << "  Seconds: initialize " << self_->initializeSeconds << ", compute "
      << self_->computeSeconds << ", solve " << self_->solveSeconds << "\n";
}

}  // namespace Ieti

#include "Ieti_Substructuring.hpp"

#include "Ieti_Collective.hpp"
#include "Ieti_Text.hpp"

namespace Ieti::Details {

Substructuring::Substructuring(const CommPtr& comm, const SolverOptions& options,
                               std::vector<SubdomainData>& subdomains, std::optional<int> dimension)
    : options_(options) {
  if (options.method == Method::Direct) {
    LocalIds ids(subdomains.size());
    for (size_t s = 0; s < ids.size(); ++s) ids[s] = subdomains[s].ids;
    direct_ =
        makeGatheredSolver(comm, std::move(ids), options.localSolver, "the assembled problem");
    return;
  }
  decomposition_ = std::make_shared<Decomposition>(comm, options, subdomains, dimension);
  if (options.inexact())
    system_ = makeAssembledSystem(decomposition_);
  else
    system_ = (options.method == Method::Bddc ? makeSchurSystem : makeDualSystem)(
        decomposition_, options.preconditioner);
}

void Substructuring::compute(std::vector<SubdomainData>& subdomains) {
  if (system_) return system_->compute(subdomains);
  std::vector<const LocalMatrix*> matrices(subdomains.size());
  for (size_t s = 0; s < matrices.size(); ++s) matrices[s] = subdomains[s].matrix.get();
  direct_->factor(matrices);
  for (SubdomainData& subdomain : subdomains) subdomain.matrix.reset();
}

SolveStatus Substructuring::solve(LocalVectors& values, const Progress& progress) const {
  if (direct_) {
    direct_->solve(values);
    return {true, 0, {}, {}};
  }
  ReducedSystem::RightHandSide rhs = system_->reduce(std::move(values));
  std::vector<double> x(rhs.values.size());
  const KrylovProblem problem{
      system_->space().map(), [&](const double* in, double* out) { system_->apply(in, out); },
      [&](const double* in, double* out) { system_->precondition(in, out); }, rhs.noise};
  SolveStatus status = solveKrylov(problem, options_.krylovMethod, options_.list.sublist("Belos"),
                                   rhs.values.data(), x.data(), progress);
  values = system_->recover(std::move(rhs.state), x.data());
  return status;
}

const std::shared_ptr<ReducedSystem>& Substructuring::system() const {
  if (!system_) refuse("the method Direct has no operators");
  return system_;
}

Teuchos::RCP<const Operator> Substructuring::matrix() const {
  return makeOperator(system()->space().map(),
                      [reduced = system()](const double* x, double* y) { reduced->apply(x, y); });
}

Teuchos::RCP<const Operator> Substructuring::preconditioner() const {
  return makeOperator(system()->space().map(), [reduced = system()](const double* x, double* y) {
    reduced->precondition(x, y);
  });
}

Teuchos::RCP<MultiVector> Substructuring::rightHandSide(
    const std::vector<LocalVectors>& loads) const {
  std::vector<std::vector<double>> columns(loads.size());
  for (size_t j = 0; j < loads.size(); ++j) {
    ReducedSystem::RightHandSide rhs = system()->reduce(loads[j]);
    // Pure round-off would break the caller's CG down.
    if (normOf(*decomposition_->interface().comm(), rhs.values) <= rhs.noise)
      rhs.values.assign(rhs.values.size(), 0.0);
    columns[j] = std::move(rhs.values);
  }
  return toMultiVector(system()->space().map(), columns);
}

std::vector<LocalVectors> Substructuring::recover(const std::vector<LocalVectors>& loads,
                                                  const MultiVector& solution) const {
  const auto columns = toColumns(system()->space().map(), solution);
  if (columns.size() != loads.size())
    refuse("the vector has ", columns.size(), " columns, but there are ", loads.size(), " loads");
  std::vector<LocalVectors> solutions(loads.size());
  for (size_t j = 0; j < loads.size(); ++j)
    solutions[j] = system_->recover(system_->reduce(loads[j]).state, columns[j].data());
  return solutions;
}

Teuchos::RCP<const Operator> Substructuring::fullBddc(const MapPtr& map,
                                                      const LocalIds& ids) const {
  if (direct_) refuse("the method Direct has no BDDC preconditioner");
  const Interface& interface = decomposition_->interface();
  const auto bddc = std::make_shared<FullBddc>(decomposition_, map, ids);
  double unknowns = interface.transfer().size();
  for (int s = 0; s < interface.subdomainCount(); ++s)
    unknowns += count(ids[s]) - interface.structure(s).interfaceSize();
  const auto total = static_cast<long long>(sumAll(*interface.comm(), unknowns));
  if (total != bddc->transfer().globalSize())
    refuse("the map has ", bddc->transfer().globalSize(), " entries, but the subdomains have ",
           total, " distinct global ids");
  return makeOperator(map, [bddc](const double* x, double* y) { bddc->apply(x, y); });
}

std::string Substructuring::sizesText() const {
  if (direct_) return "";
  return concat(", primal space ", options_.primalSpace, " with ", decomposition_->primalSize(),
                " unknowns", decomposition_->usesMultigrid() ? " by MueLu" : "",
                multiplierCount() ? concat(", ", *multiplierCount(), " multipliers") : "", ", ",
                lowerCase(options_.list.get<std::string>("Scaling")), " scaling");
}

std::optional<long long> Substructuring::multiplierCount() const {
  if (options_.method != Method::IetiDp || options_.inexact()) return std::nullopt;
  return system_->space().globalSize();
}

}  // namespace Ieti::Details

#include "Ieti_Substructuring.hpp"

#include "Ieti_Collective.hpp"
#include "Ieti_LocalVectors.hpp"
#include "Ieti_ResidualRule.hpp"
#include "Ieti_SparseSolver.hpp"
#include "Ieti_StopReasons.hpp"
#include "Ieti_Text.hpp"

namespace Ieti::Details {

Substructuring::Substructuring(const CommPtr& comm, const SolverOptions& options,
                               std::vector<SubdomainData>& subdomains, std::optional<int> dimension)
    : comm_(comm), options_(options) {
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
  // One subdomain of each rank tells the order of magnitude.
  stiffness_ = maxAll(*comm_, subdomains.empty() ? 0 : largestOf(subdomains[0].matrix->diagonal()));
  if (system_) return system_->compute(subdomains);
  std::vector<const LocalMatrix*> matrices(subdomains.size());
  for (size_t s = 0; s < matrices.size(); ++s) matrices[s] = subdomains[s].matrix.get();
  direct_->factor(matrices);
  for (SubdomainData& subdomain : subdomains) subdomain.matrix.reset();
}

// In this unit loads are about sqrt(K) and solutions 1 / sqrt(K), so that neither's squares leave
// the range of double precision.
double Substructuring::unitOf(const LocalVectors& loads) const {
  return unitNear(largestOf(*comm_, loads) / std::sqrt(stiffness_));
}

SolveStatus Substructuring::solveToResidual(LocalVectors& values, const Progress& progress) const {
  if (direct_) {
    direct_->solve(values);
    return {true, 0, {}, {}, StopReason::direct};
  }
  const double unit = unitOf(values);
  scale(values, 1 / unit);
  ReducedSystem::RightHandSide rhs = system_->reduce(std::move(values));
  std::vector<double> x(rhs.values.size());
  const KrylovProblem problem{
      system_->space().map(), [&](const double* in, double* out) { system_->apply(in, out); },
      [&](const double* in, double* out) { system_->precondition(in, out); }, rhs.noise};
  SolveStatus status =
      Details::solveToResidual(problem, options_.krylovMethod, options_.list.sublist("Belos"),
                               rhs.values.data(), x.data(), progress);
  values = system_->recover(std::move(rhs.state), x.data());
  scale(values, unit);
  return status;
}

SolveStatus Substructuring::solve(LocalVectors& values, const ErrorGauge& gauge, int iterationLimit,
                                  const Patience& patience, const Progress& progress) const {
  if (options_.stopping == Stopping::Residual) return solveToResidual(values, progress);
  if (direct_) {
    const auto pass = [&](LocalVectors& loads, const PassGoal&, SolveStatus&) {
      direct_->solve(loads);
      return PassOutcome();
    };
    // Others are compared with this solution, and a correction costs little.
    SolveStatus status = solveToError(*comm_, pass, gauge, options_.tolerance(), false, values);
    if (status.stopReason == StopReason::tolerance) status.stopReason = StopReason::direct;
    return status;
  }
  KrylovPass krylov(*system_, options_, iterationLimit, patience, progress);
  const auto pass = [&](LocalVectors& loads, const PassGoal& goal, SolveStatus& status) {
    // A residual is small only once the sharers' forces have been summed.
    if (!goal.review) decomposition_->shareLoads(loads);
    return krylov.run(loads, unitOf(loads), goal, status);
  };
  // The bound on round-off is that of a Cholesky factorization.
  const bool trusted = options_.factorization() == choleskyName;
  return solveToError(*comm_, pass, gauge, options_.tolerance(), trusted, values);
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
    LocalVectors scaled = loads[j];
    const double unit = unitOf(scaled);
    scale(scaled, 1 / unit);
    ReducedSystem::RightHandSide rhs = system()->reduce(std::move(scaled));
    // Pure round-off would break the caller's CG down.
    const double factor = normOf(*comm_, rhs.values) <= rhs.noise ? 0 : unit;
    for (double& value : rhs.values) value *= factor;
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
  return concat(
      ", primal space ", options_.list.get<std::string>("Primal Space"), " with ",
      decomposition_->primalSize(), " unknowns",
      options_.adaptive() ? concat(" (", decomposition_->adaptiveSize(), " adaptive)") : "",
      decomposition_->usesMultigrid() ? " by MueLu" : "",
      multiplierCount() ? concat(", ", *multiplierCount(), " multipliers") : "", ", ",
      lowerCase(options_.list.get<std::string>("Scaling")), " scaling");
}

std::optional<long long> Substructuring::multiplierCount() const {
  if (options_.method != Method::IetiDp || options_.inexact()) return std::nullopt;
  return system_->space().globalSize();
}

}  // namespace Ieti::Details

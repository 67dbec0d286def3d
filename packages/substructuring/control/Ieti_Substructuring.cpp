#include "Ieti_Substructuring.hpp"

#include <deque>

#include "Ieti_Collective.hpp"
#include "Ieti_LocalVectors.hpp"
#include "Ieti_ResidualCriterion.hpp"
#include "Ieti_SparseSolver.hpp"
#include "Ieti_StopReasons.hpp"
#include "Ieti_Text.hpp"

namespace Ieti::Details {

Substructuring::Substructuring(const SolverConfiguration& configuration, Interface interface,
                               const std::vector<SubdomainData>& subdomains)
    : comm_(interface.comm()),
      configuration_(configuration),
      decomposition_(
          std::make_shared<Decomposition>(configuration, std::move(interface), subdomains)) {
  if (configuration.method == Method::IetiDp)
    system_ = makeDualSystem(decomposition_, configuration.preconditioner);
  else if (configuration.method == Method::Bddc)
    system_ = makeSchurSystem(decomposition_, configuration.preconditioner);
  else
    system_ = makeAssembledSystem(decomposition_);
}

Substructuring::Substructuring(const SolverConfiguration& configuration, const CommPtr& comm,
                               const std::vector<SubdomainData>& subdomains)
    : comm_(comm), configuration_(configuration) {
  direct_ =
      makeGatheredSolver(comm, mapped(subdomains, [](const SubdomainData& s) { return s.ids; }),
                         configuration.sparseSolver, "the assembled problem");
}

void Substructuring::compute(std::vector<SubdomainData>& subdomains) {
  // One subdomain of each rank tells the order of magnitude.
  stiffness_ = maxAll(*comm_, subdomains.empty() ? 0 : largestOf(subdomains[0].matrix->diagonal()));
  if (system_) return system_->compute(subdomains);
  direct_->factor(mapped(subdomains, [](const SubdomainData& s) { return s.matrix.get(); }));
  for (SubdomainData& subdomain : subdomains) subdomain.matrix.reset();
}

// In this unit loads are about sqrt(K) and solutions 1 / sqrt(K), so that neither's squares leave
// the range of double precision.
double Substructuring::unitOf(const LocalVectors& loads) const {
  return unitNear(largestOf(*comm_, loads) / std::sqrt(stiffness_));
}

void Substructuring::solveDirectly(const std::vector<LocalVectors*>& columns) const {
  inOneBlock(columns, [&](LocalVectors& block) { direct_->solve(block, count(columns)); });
}

// Turns loads into the residual of their guess. That need only fall as far as the loads' own
// residual would, so the function returns the tolerance that is left.
double Substructuring::subtractGuess(LoadCase& loadCase, const ErrorNorms& errorNorms) const {
  auto& [values, guess, limit, correction] = loadCase;
  const double tolerance = configuration_.krylov.tolerance();
  if (correction && system_) decomposition_->shareLoads(values, 1);
  if (!guess) return tolerance;
  const double unit = unitOf(values);
  const auto sizeOf = [&](LocalVectors loads) {
    scale(loads, 1 / unit);
    return normOf(*comm_, system_->reduce(std::move(loads), 1).values);
  };
  const double ofLoads = system_ ? sizeOf(values) : 0;
  errorNorms.subtractProduct(*guess, values);
  if (system_) decomposition_->shareLoads(values, 1);
  return ofLoads > 0 ? std::min(1.0, tolerance * ofLoads / sizeOf(values)) : tolerance;
}

std::vector<SolveStatus> Substructuring::solveToResidual(std::vector<LoadCase>& cases,
                                                         const ErrorNorms& errorNorms,
                                                         const Progress& progress) const {
  std::deque<ResidualCriterion> criteria;
  std::vector<KrylovColumn> columns;
  std::vector<LocalVectors*> directColumns;
  for (LoadCase& loadCase : cases) {
    const double tolerance = subtractGuess(loadCase, errorNorms);
    if (direct_)
      directColumns.push_back(&loadCase.values);
    else
      columns.push_back({loadCase.values, unitOf(loadCase.values),
                         criteria.emplace_back(*system_, tolerance,
                                               configuration_.krylov.iterationLimit(), progress)});
  }
  if (direct_)
    solveDirectly(directColumns);
  else
    solveColumns(*system_, configuration_.krylov, columns);
  std::vector<SolveStatus> statuses(cases.size(), {true, 0, {}, {}, StopReason::direct});
  for (size_t j = 0; j < cases.size(); ++j) {
    if (!direct_) statuses[j] = criteria[j].status();
    if (cases[j].guess) add(*cases[j].guess, cases[j].values);
  }
  return statuses;
}

std::vector<SolveStatus> Substructuring::refineDirectly(std::vector<LoadCase>& cases,
                                                        const ErrorNorms& errorNorms) const {
  const auto step = [&](std::vector<StepColumn>& columns, const std::vector<int>& due) {
    solveDirectly(mapped(due, [&](int j) { return &columns[j].values; }));
  };
  // Other methods are compared with this one, and a correction costs little, so one is always made.
  std::vector<SolveStatus> statuses =
      solveByRefinement(*comm_, step, errorNorms, configuration_.krylov.tolerance(), false, cases);
  for (SolveStatus& status : statuses)
    if (status.stopReason == StopReason::tolerance) status.stopReason = StopReason::direct;
  return statuses;
}

void Substructuring::iterate(std::vector<StepColumn>& columns, const std::vector<int>& due,
                             std::vector<ErrorCriterion>& criteria) const {
  if (columns[due[0]].goal.loadsAreResidual)
    inOneBlock(mapped(due, [&](int j) { return &columns[j].values; }),
               [&](LocalVectors& block) { decomposition_->shareLoads(block, count(due)); });
  const auto block = mapped(due, [&](int j) {
    criteria[j].beginStep(columns[j]);
    return KrylovColumn{columns[j].values, unitOf(columns[j].values), criteria[j]};
  });
  solveColumns(*system_, configuration_.krylov, block);
}

std::vector<SolveStatus> Substructuring::solve(std::vector<LoadCase>& cases,
                                               const ErrorNorms& errorNorms,
                                               const IterationBudget& budget,
                                               const Progress& progress) const {
  const bool corrects = cases[0].correction.has_value();
  if (configuration_.stopping == Stopping::Residual || (direct_ && corrects))
    return solveToResidual(cases, errorNorms, progress);
  if (direct_) return refineDirectly(cases, errorNorms);
  auto criteria = mapped(cases, [&](const LoadCase& each) {
    return ErrorCriterion(*system_, configuration_.krylov.isCg(), each.iterationLimit, budget,
                          progress);
  });
  const auto step = [&](std::vector<StepColumn>& columns, const std::vector<int>& due) {
    iterate(columns, due, criteria);
  };
  if (corrects) return solveForCorrections(*comm_, step, cases);
  // The bound on round-off is that of a Cholesky factorization.
  const bool trusted = configuration_.sparseSolver == choleskyName;
  return solveByRefinement(*comm_, step, errorNorms, configuration_.krylov.tolerance(), trusted,
                           cases);
}

void Substructuring::precondition(LocalVectors& block, int columns) const {
  DecomposedSystem::RightHandSide rhs = system()->reduce(std::move(block), columns);
  std::vector<double> result(rhs.values.size());
  system_->precondition(rhs.values.data(), result.data(), columns);
  block = system_->recover(std::move(rhs.state), result.data(), columns);
}

const std::shared_ptr<DecomposedSystem>& Substructuring::system() const {
  if (!system_) refuse("the method Direct has no operators");
  return system_;
}

Teuchos::RCP<const Operator> Substructuring::matrix() const {
  return makeBlockOperator(system()->map(), [of = system_](auto... block) { of->apply(block...); });
}

Teuchos::RCP<const Operator> Substructuring::preconditioner() const {
  return makeBlockOperator(system()->map(),
                           [of = system_](auto... block) { of->precondition(block...); });
}

Teuchos::RCP<MultiVector> Substructuring::rightHandSide(
    const std::vector<LocalVectors>& loads) const {
  const Vectors columns = mapped(loads, [&](LocalVectors scaled) {
    const double unit = unitOf(scaled);
    scale(scaled, 1 / unit);
    const DecomposedSystem::RightHandSide rhs = system()->reduce(std::move(scaled), 1);
    // Pure round-off would break the caller's CG down.
    return times(normOf(*comm_, rhs.values) <= rhs.noise[0] ? 0 : unit, rhs.values);
  });
  return toMultiVector(system()->map(), columns);
}

std::vector<LocalVectors> Substructuring::recover(const std::vector<LocalVectors>& loads,
                                                  const MultiVector& solution) const {
  const auto columns = toColumns(system()->map(), solution);
  if (columns.size() != loads.size())
    refuse("the vector has ", columns.size(), " columns, but there are ", loads.size(), " loads");
  return tabulated(loads.size(), [&](int j) {
    return system_->recover(system_->reduce(loads[j], 1).state, columns[j].data(), 1);
  });
}

BlockAction Substructuring::fullBddc(const MapPtr& map, const LocalIds& ids) const {
  if (direct_) refuse("the method Direct has no BDDC preconditioner");
  const auto bddc = std::make_shared<FullBddc>(decomposition_, map, ids);
  return [bddc](const double* x, double* y, int columns) { bddc->apply(x, y, columns); };
}

std::vector<std::string> Substructuring::fallbacks() const {
  if (direct_) return {};
  std::vector<std::string> warnings = decomposition_->fallbacks();
  if (const CoarseCorrection* correction = system_->coarseCorrection())
    append(warnings, correction->fallbacks());
  return warnings;
}

std::string Substructuring::sizesText() const {
  if (direct_) return "";
  const CoarseCorrection* correction = system_->coarseCorrection();
  return concat(
      ", primal space ", configuration_.parameters.get<std::string>("Primal Space"), " with ",
      decomposition_->primalSize(), " unknowns",
      configuration_.adaptive ? concat(" (", decomposition_->adaptiveSize(), " adaptive)") : "",
      decomposition_->usesMultigrid() ? " by MueLu" : "",
      decomposition_->levels() > 2 ? concat(", ", decomposition_->levels(), " levels") : "",
      multiplierCount() ? concat(", ", *multiplierCount(), " multipliers") : "",
      correction != nullptr ? concat(", ", correction->size(), " coarse spline unknowns") : "",
      ", ", lowerCase(nameOf(configuration_.scaling)), " scaling");
}

std::optional<long long> Substructuring::multiplierCount() const {
  if (configuration_.method != Method::IetiDp) return std::nullopt;
  return system_->space().globalSize();
}

}  // namespace Ieti::Details

#include "Ieti_LinearEvolution.hpp"

#include "Ieti_Stopwatch.hpp"

namespace Ieti::Details {

using Product = StiffnessAndMass::Product;

LinearEvolution::LinearEvolution(Model& model, LocalVectors start, double tolerance)
    : model_(model),
      tolerance_(tolerance),
      loads_(model.rank(), KeptLoads::Parts::All),
      projection_(model.rank().comm, model.patches().forms().massFactor()),
      u_{std::move(start), {}, {}},
      data_(dirichletDataOn(model.rank())),
      revision_(model.revision()) {
  const Stopwatch stopwatch("assembly", model.seconds().assembly);
  assemble();
  loads_.update();
}

void LinearEvolution::assemble() {
  matrices_.emplace(model_.rank(), model_.solver().strategy(), model_.tolerance());
  u_ = matrices_->track(std::move(u_.values), Product::FromDifferences);
  projection_.clear();
}

bool LinearEvolution::moveTo(double time) {
  model_.setTime(time);
  const Problem& problem = model_.discretization().problem;
  const bool isRevised = std::exchange(revision_, model_.revision()) != model_.revision(),
             hasNewMatrices = !model_.solver().isComputed() || problem.stiffnessDepends(OnTime);
  if (hasNewMatrices) model_.recompute();
  const Stopwatch stopwatch("assembly", model_.seconds().assembly);
  if (hasNewMatrices) assemble();
  if (isRevised) loads_.forget();
  loads_.update();
  if (isRevised || anyOf(problem.conditions, std::mem_fn(&BoundaryCondition::hasMovingData)))
    findChangeOfData();
  return hasNewMatrices;
}

void LinearEvolution::findChangeOfData() {
  LocalVectors change = scaled(-1, std::exchange(data_, dirichletDataOn(model_.rank())));
  add(data_, change);
  if (largestOf(model_.rank().comm, change) > 0) changeOfData_ = std::move(change);
}

// Near a steady state an increment is mostly this round-off, which is not worth solving for.
double LinearEvolution::roundOffOfState() const {
  constexpr double lastDigits = 1e-14;
  const double energy = sumAll(model_.rank().comm, localDotOfParts(u_.stiffness, u_.values) +
                                                       model_.patches().forms().massFactor() *
                                                           localDotOfParts(u_.mass, u_.values));
  return std::isfinite(energy) ? lastDigits * std::sqrt(std::abs(energy)) : 0;
}

TrackedFunction LinearEvolution::advance(LocalVectors loads, SolveStatus& status) {
  // The products of u are sums over all steps. They are formed anew before their round-off adds up.
  constexpr int stepsPerProduct = 32;
  const OwnedPatches& rank = model_.rank();
  std::optional<TrackedFunction> lift;
  if (changeOfData_) {
    lift = track(*std::exchange(changeOfData_, std::nullopt));
    projection_.addProduct(-1, *lift, loads);
  }
  SolutionProjection::Guess guess = projection_.project(loads);
  TrackedFunction increment = std::move(guess.function);
  loads = reducedLoads(rank, std::move(loads));
  const CorrectionGoal goal{tolerance_, std::max(guess.norm, roundOffOfState() / tolerance_)};
  accumulate(model_.solveForCorrections({&loads}, goal), status);
  TrackedFunction correction = track(rank.expanded(std::move(loads)));
  increment.add(1, correction);
  projection_.add(std::move(guess.factors), std::move(correction));
  if (lift) increment.add(1, *lift);
  u_.add(1, increment);
  if (++increments_ % stepsPerProduct == 0)
    u_ = matrices_->track(std::move(u_.values), Product::FromDifferences);
  return increment;
}

LocalVectors LinearEvolution::netLoads() const {
  LocalVectors net = loads_.values();
  addScaled(-1, u_.stiffness, net);
  return net;
}

// A thermal strain, and Dirichlet data that a penalty imposes, have energy that K does not show.
std::optional<Solution::Norms> LinearEvolution::norms() const {
  const OwnedPatches& rank = model_.rank();
  const Equation& equation = model_.equation();
  std::vector<double> sums(2, 0.0);
  for (int s = 0; s < rank.size(); ++s) {
    const double weight = equation.mass->uniformValue(rank.space(s).label).value_or(0);
    const bool suffices = weight > 0 && !equation.thermal && !rank.dg[s].hasConditions();
    sums[0] += dot(u_.stiffness[s], u_.values[s]);
    sums[1] += suffices ? dot(u_.mass[s], u_.values[s]) / weight : HUGE_VAL;
  }
  sumAll(rank.comm, sums);
  if (!std::isfinite(sums[0] + sums[1])) return std::nullopt;
  return Solution::Norms{std::max(sums[0], 0.0), std::sqrt(sums[1])};
}

}  // namespace Ieti::Details

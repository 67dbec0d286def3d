#include "Ieti_Plan.hpp"

#include "Ieti_Memory.hpp"
#include "Ieti_Partition.hpp"
#include "Ieti_PatchGroups.hpp"
#include "Ieti_Tasks.hpp"
#include "Ieti_Text.hpp"

namespace Ieti::Details {
namespace {

constexpr const char* parameter = "Discretization";

// For each patch, about how many more unknowns its artificial interfaces have than its own sides.
std::vector<double> surplusOfArtificialUnknowns(const Domain& domain, const SpaceOptions& options,
                                                int components) {
  std::vector<double> surplus(domain.size(), 0.0);
  if (options.isUniform()) return surplus;
  const auto onSide = [&](const Side& side) {
    const PatchSize size = PatchSize::of(domain, side.patch, options, components);
    return size.unknowns / size.functions[side.direction()];
  };
  const auto diameter = [&](const Side& side) {
    return domain.patch(side.patch).boundingBox().diameter();
  };
  domain.topology.forEachNeighbours([&](const Side& a, const Side& b) {
    const bool whole = domain.topology.isWhole(a);
    const double ratio = whole ? 1 : std::pow(diameter(a) / diameter(b), domain.dimension() - 1);
    const double more = onSide(b) * std::min(1.0, ratio) - onSide(a) * std::min(1.0, 1 / ratio);
    surplus[more > 0 ? a.patch : b.patch] += std::abs(more);
  });
  return surplus;
}

}  // namespace

Plan::Plan(const Communicator& comm, const Domain& domain, const SpaceOptions& space,
           int components, const SolverOptions& solver)
    : comm_(comm),
      direct_(solver.method == Method::Direct),
      model_{domain.dimension(), components, solver.sparseSolver(), threadCount()},
      coarsening_(!space.bases.empty()             ? "raise Target Error"
                  : space.spanSubdivisions.empty() ? "lower Subdivisions or Degree"
                                                   : "raise Element Size, lower Degree") {
  const bool mayFactor = !solver.has(Feature::FastDiagonalization),
             mayApproximate = solver.has(Feature::FastDiagonalization) ||
                              solver.mayChoose(Feature::FastDiagonalization);
  const std::vector<double> surplus = surplusOfArtificialUnknowns(domain, space, components);
  double largest = 0, factored = 0, approximated = 0;
  for (int p = 0; p < domain.size(); ++p) {
    const PatchSize& size = sizes_.emplace_back(PatchSize::of(domain, p, space, components));
    costs_.push_back(model_.predict(size, surplus[p], 0));
    const bool stacks =
        solver.mayChoose(Feature::Agglomeration) &&
        isLong(size.unknowns / components, size.nodesOnInterface(), model_.dimension);
    isLong_.push_back(stacks);
    factored += (stacks ? model_.predict(size, 0, 1) : costs_.back()).factored.kept;
    approximated += costs_.back().approximated.kept -
                    (domain.dimension() == 3 ? costs_.back().approximated.matrix : 0);
    largest = std::max(largest, size.unknowns);
  }
  // Shared out evenly, which no partition can beat, and with Kronecker products of no size.
  const double least =
      std::min(mayFactor ? factored : HUGE_VAL, mayApproximate ? approximated : HUGE_VAL) /
      comm.getSize();
  requireMemory(comm, parameter, least, coarsening_ + ", or use more machines");
  if (largest > 1e8)
    refuse(parameter, ": a patch would have ", largest,
           " unknowns, more than the limit of 1e+08; raise Geometry/Splits");
}

double Plan::bytesOfStencils() const {
  return sumOver(costs_, [](const PatchCosts& costs) { return costs.factored.matrix; });
}

double Plan::bytesOfMatrices(const Strategy& strategy) const {
  return sumOver(costsOf(strategy), [](const Cost& cost) { return cost.matrix; });
}

void Plan::setKroneckerSizes(const std::vector<KroneckerSize>& sizes) {
  for (size_t p = 0; p < costs_.size(); ++p)
    costs_[p].approximated = model_.predictApproximated(sizes_[p], sizes[p]);
}

void Plan::setCoarseBases(const std::vector<TensorBasis>& bases) {
  coarseSplines_ = tabulated(bases.size(), [&](int p) {
    return model_.predictCoarseSplines(sizes_[p], sizeOf(bases[p]), costs_[p].approximated.matrix);
  });
}

std::vector<Cost> Plan::costsOf(const Strategy& strategy) const {
  const bool inexact = strategy.inexact();
  std::vector<int> members(costs_.size(), 1);
  for (const Group& group : strategy.groups)
    for (int p : group.members) members[p] = count(group.members);
  std::vector<Cost> costs;
  for (int p = 0; p < count(costs_); ++p) {
    const bool stacked = members[p] > 1 && isLong_[p];
    const PatchCosts own = stacked ? model_.predict(sizes_[p], 0, members[p]) : costs_[p];
    Cost& cost = costs.emplace_back(strategy.approximated[p] ? own.approximated : own.factored);
    if (strategy.coarseSplines) {
      cost.seconds += coarseSplines_[p].seconds;
      cost.perIteration += coarseSplines_[p].perIteration;
      cost.kept += coarseSplines_[p].kept;
      cost.transient += coarseSplines_[p].transient;
    }
    if (strategy.approximated[p]) continue;
    if (members[p] > 1 && !stacked) cost.kept += model_.bytesForAgglomeration(own, members[p]);
    if (!inexact) cost.perIteration = 0;
    if (inexact || strategy.adaptive) cost.kept += cost.matrix;
    if (!strategy.adaptive) continue;
    cost.seconds += own.adaptiveSeconds;
    cost.kept += own.adaptiveBytes;
  }
  return costs;
}

double Plan::seconds(const Strategy& strategy) const {
  return sumOver(costsOf(strategy), [](const Cost& cost) { return cost.seconds; });
}

double Plan::secondsPerIteration(const Strategy& strategy) const {
  return sumOver(costsOf(strategy), [](const Cost& cost) { return cost.perIteration; });
}

double Plan::secondsPerExactSolve() const {
  return sumOver(costs_, [](const PatchCosts& costs) { return costs.secondsPerExactSolve; });
}

std::vector<int> Plan::distribute(const Domain& domain, const Strategy& strategy) const {
  constexpr double usualInexactIterations = 40;
  const auto seconds = mapped(costsOf(strategy), [](const Cost& cost) {
    return cost.seconds + usualInexactIterations * cost.perIteration;
  });
  return partitionPatches(domain, seconds, strategy.groups, comm_.getSize());
}

double Plan::bytesOnRank(const Strategy& strategy, const std::vector<int>& rankOf) const {
  const std::vector<Cost> costs = costsOf(strategy);
  double matrices = 0, kept = 0, transient = 0, gathered = 0;
  int patches = 0;
  for (size_t p = 0; p < costs.size(); ++p) {
    gathered += bytesGatheredForDirect(costs[p]);
    if (rankOf[p] != comm_.getRank()) continue;
    ++patches;
    matrices += costs[p].matrix;
    kept += costs[p].kept;
    transient = std::max(transient, costs[p].transient);
  }
  if (direct_) return bytesForDirect(matrices) + (comm_.getRank() == 0 ? gathered : 0);
  return std::max(matrices, kept) + transient * (patches < threadCount() ? 1 : threadCount());
}

bool Plan::fits(const Domain& domain, const Strategy& strategy) const {
  return fitsInMemory(
      comm_, bytesOnRank(strategy, rankOf_.empty() ? distribute(domain, strategy) : rankOf_));
}

void Plan::adopt(const Domain& domain, const Strategy& strategy) {
  rankOf_ = distribute(domain, strategy);
  const double bytes = bytesOnRank(strategy, rankOf_);
  requireMemory(comm_, parameter, bytes,
                coarsening_ + ", raise Geometry/Splits, or use more machines");
  bytes_ = maxAll(comm_, bytes);
}

}  // namespace Ieti::Details

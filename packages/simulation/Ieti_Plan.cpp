#include "Ieti_Plan.hpp"

#include <iomanip>
#include <numeric>

#include "Ieti_GridDissection.hpp"
#include "Ieti_Memory.hpp"
#include "Ieti_Partition.hpp"
#include "Ieti_SparseSolver.hpp"
#include "Ieti_Tasks.hpp"
#include "Ieti_Text.hpp"

namespace Ieti::Details {
namespace {

// Only the ratios of these rates matter, apart from the few seconds below which "Auto" stays exact.
constexpr double flopsPerSecond = 5e10, bytesPerSecond = 2e10, inexactIterations = 60;
// The inexact path's iterations depend on the geometry, so it must promise a clear gain.
constexpr double requiredGain = 2, negligibleSeconds = 10;
constexpr const char* parameter = "Discretization";

struct PatchSize {
  std::array<double, 3> functions{1, 1, 1};
  Index interfaceSides{};
  double unknowns = 1, points = 1, entries = 1;
};

PatchSize sizeOfPatch(const Domain& domain, int p, const SpaceOptions& space) {
  PatchSize size;
  for (int k = 0; k < domain.dimension(); ++k) {
    const KnotVector& basis = domain.patch(p).basis[k];
    const double n = size.functions[k] =
        basis.refinedSize(space.degree, space.subdivisions, space.subdivideFirst);
    const double degree = space.degree, halfPairs = n * (degree + 1) - degree * (degree + 1) / 2;
    size.unknowns *= n;
    size.points *= (count(basis.breaks()) - 1.0) * space.subdivisions * space.assemblyPoints();
    size.entries *= k == 0                        ? n * (2 * degree + 1)
                    : k + 1 == domain.dimension() ? halfPairs
                                                  : 2 * halfPairs - n;
    for (int s : {2 * k, 2 * k + 1})
      size.interfaceSides[k] += domain.topology.kind({p, s}) == SideKind::Interface ? 1 : 0;
  }
  return size;
}

double totalSeconds(const std::vector<Plan::Cost>& costs) {
  return std::accumulate(costs.begin(), costs.end(), 0.0,
                         [](double sum, const Plan::Cost& cost) { return sum + cost.seconds; });
}

std::string obstacleToInexact(const Discretization& discretization) {
  for (int p = 0; p < discretization.domain.size(); ++p)
    if (discretization.numbering.folded(p))
      return concat(
          "patch ", discretization.domain.parent[p],
          " has a collapsed side or is glued to itself, so its unknowns are no tensor product");
  return "";
}

}  // namespace

Plan::Plan(const Communicator& comm, const Domain& domain, const SpaceOptions& space,
           const SolverOptions& solver)
    : comm_(comm), domain_(&domain), direct_(solver.method == Method::Direct) {
  // Two LU factorizations with indices and a general ordering, measured with KLU2.
  const double fill = solver.localSolver == "Auto" || solver.localSolver == choleskyName ? 1 : 8;
  double largest = 0;
  for (int p = 0; p < domain.size(); ++p) {
    const PatchSize size = sizeOfPatch(domain, p, space);
    const FactorizationCost factor =
        predictFactorization(size.functions, space.degree, size.interfaceSides);
    const double matrix = 8 * size.entries,
                 assembly = 8 * (domain.dimension() == 2 ? 4 : 7) * size.points, overhead = 12000;
    const double assemblySeconds =
        1e-4 + 12 * std::pow(space.degree + 1, 2) * size.entries / flopsPerSecond;
    const double dense = factor.interfaceSize * factor.interfaceSize,
                 lengths = size.functions[0] + size.functions[1] + size.functions[2];
    exact_.push_back({assemblySeconds +
                          (factor.flops + dense * factor.interfaceSize / 3) / flopsPerSecond +
                          8 * (4 * factor.entries + 30 * dense) / bytesPerSecond,
                      matrix, 8 * (fill * factor.entries + dense) + 80 * size.unknowns + overhead,
                      std::max(assembly, 8 * factor.workspace)});
    inexact_.push_back(
        {assemblySeconds +
             inexactIterations *
                 (matrix / bytesPerSecond + size.unknowns * (1500 + 22 * lengths) / flopsPerSecond),
         matrix,
         matrix + 200 * size.unknowns + 400 * factor.interfaceSize + 40 * lengths * lengths +
             overhead,
         assembly});
    largest = std::max(largest, size.unknowns);
  }
  // Shared out evenly, which no partition can beat.
  double least = Box::far;
  for (const auto* costs : {&exact_, &inexact_}) {
    if (costs == &exact_ ? solver.inexact()
                         : !solver.inexact() && (solver.localSolver != "Auto" ||
                                                 !solver.obstacleToInexact().empty()))
      continue;
    least = std::min(
        least, std::accumulate(costs->begin(), costs->end(), 0.0, [](double sum, const Cost& cost) {
                 return sum + cost.kept;
               }) / comm.getSize());
  }
  requireMemory(comm, parameter, least, "lower Subdivisions or Degree, or use more machines");
  if (largest > 1e8)
    refuse(parameter, ": a patch would have ", largest,
           " unknowns, more than the limit of 1e+08; raise Geometry/Splits");
}

std::vector<int> Plan::distribute(const std::vector<Cost>& costs) const {
  std::vector<double> seconds(costs.size());
  std::transform(costs.begin(), costs.end(), seconds.begin(),
                 [](const Cost& cost) { return cost.seconds; });
  return partitionPatches(*domain_, seconds, comm_.getSize());
}

double Plan::bytesOnRank(bool inexact, const std::vector<int>& rankOf) const {
  const std::vector<Cost>& costs = inexact ? inexact_ : exact_;
  double matrices = 0, kept = 0, transient = 0, gathered = 0;
  int patches = 0;
  for (size_t p = 0; p < costs.size(); ++p) {
    gathered += 1.5 * costs[p].kept + 8 * costs[p].matrix;
    if (rankOf[p] != comm_.getRank()) continue;
    ++patches;
    matrices += costs[p].matrix;
    kept += costs[p].kept;
    transient = std::max(transient, costs[p].transient + (inexact ? 0 : costs[p].matrix));
  }
  if (direct_) return 5 * matrices + (comm_.getRank() == 0 ? gathered : 0);
  return std::max(matrices, kept) + transient * (patches < threadCount() ? 1 : threadCount());
}

void Plan::decide(const Discretization& discretization, SolverOptions& solver) {
  domain_ = &discretization.domain;
  const bool open = solver.localSolver == "Auto" && solver.obstacleToInexact().empty();
  const std::string obstacle = open || solver.inexact() ? obstacleToInexact(discretization) : "";
  if (solver.inexact() && !obstacle.empty())
    refuse("Solver/Local Solver/Type: Fast Diagonalization does not apply: ", obstacle);
  bool inexact = solver.inexact();
  if (open && obstacle.empty()) {
    const double exactSeconds = totalSeconds(exact_), inexactSeconds = totalSeconds(inexact_);
    inexact = exactSeconds > negligibleSeconds && exactSeconds > requiredGain * inexactSeconds;
    reason_ = concat(std::setprecision(2), "predicted on one core: exact ", exactSeconds,
                     " s, inexact ", inexactSeconds, " s");
  } else if (open) {
    reason_ = obstacle;
  }
  rankOf_ = distribute(inexact ? inexact_ : exact_);
  if (open && obstacle.empty() && !inexact && !fitsInMemory(comm_, bytesOnRank(false, rankOf_))) {
    inexact = true;
    reason_ = "the factorizations would not fit into memory";
    rankOf_ = distribute(inexact_);
  }
  solver.resolve(domain_->dimension(), inexact);
  const double bytes = bytesOnRank(inexact, rankOf_);
  requireMemory(comm_, parameter, bytes,
                "lower Subdivisions or Degree, raise Geometry/Splits, or use more machines");
  bytes_ = maxAll(comm_, bytes);
}

}  // namespace Ieti::Details

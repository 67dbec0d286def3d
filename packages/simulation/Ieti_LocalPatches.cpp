#include "Ieti_LocalPatches.hpp"

#include <numeric>

#include "Ieti_BoundaryData.hpp"
#include "Ieti_CrsMatrix.hpp"
#include "Ieti_SideIntegrals.hpp"
#include "Ieti_Subdomains.hpp"
#include "Ieti_Tasks.hpp"

namespace Ieti::Details {
namespace {

double sumOf(const std::vector<double>& values) {
  return std::accumulate(values.begin(), values.end(), 0.0);
}

bool hasRobinSide(const Discretization& discretization, int patch) {
  bool found = false;
  forEachNaturalSide(discretization, patch, [&](const Side&, int condition) {
    found = found || discretization.problem.conditions[condition].type == ConditionType::Robin;
  });
  return found;
}

}  // namespace

LocalPatches::LocalPatches(const Communicator& comm, const Discretization& discretization,
                           const std::vector<int>& rankOfPatch)
    : rank_(comm, discretization, rankOfPatch), balance_(rank_), facts_(rank_.size()) {
  const Index sole = BoundaryTotals::soleConditions(discretization);
  totals_.reserve(rank_.size());
  for (int p : rank_.patches) totals_.emplace_back(discretization, p, sole);
}

LocalPatches::System LocalPatches::assembleSystem(int s, PatchAssembler& assembler) const {
  const Discretization& discretization = rank_.discretization;
  const int points = discretization.options.assemblyPoints();
  System system{assembler.assemble(rank_.space(s), points, discretization.equation())};
  forEachNaturalSide(discretization, rank_.patches[s], [&](const Side& side, int condition) {
    if (const FieldPtr& coefficient = discretization.problem.conditions[condition].coefficient)
      system.absorbed[side.side] =
          addSideMass(rank_.space(s), side, points, *coefficient, *system.stiffness);
  });
  return system;
}

std::shared_ptr<const StencilMatrix> LocalPatches::matrixOf(int s,
                                                            PatchAssembler& assembler) const {
  if (auto matrix = facts_[s].matrix.lock()) return matrix;
  return assembleSystem(s, assembler).stiffness;
}

void LocalPatches::addSideLoads(int s, System& system) {
  const Discretization& discretization = rank_.discretization;
  const PatchSpace& space = rank_.space(s);
  totals_[s].clearNatural();
  forEachNaturalSide(discretization, rank_.patches[s], [&](const Side& side, int condition) {
    const Point sums = addSideLoad(space, side, discretization.options.assemblyPoints(),
                                   discretization.problem.conditions[condition], system.load);
    Functional absorbed{{}, system.absorbed[side.side]};
    if (!absorbed.weights.empty()) absorbed.indices = functionsOn(space, side);
    for (int c = 0; c < discretization.numbering.components(); ++c) {
      totals_[s].addNatural(
          condition, c,
          sums[c] - (dirichlet_.of(s).empty() ? 0 : absorbed(dirichlet_.of(s).data())), absorbed);
      for (int& i : absorbed.indices) i += volume(space.size());
    }
  });
}

void LocalPatches::handOver(int s, System system, const SolverOptions& options, bool approximated,
                            SubdomainData& subdomain) {
  const Discretization& discretization = rank_.discretization;
  const int p = rank_.patches[s];
  if (approximated) {
    SideAbsorption ofSides{};
    std::transform(system.absorbed.begin(), system.absorbed.end(), ofSides.begin(), sumOf);
    system.stiffness->setSeparableApproximation(approximateSeparably(
        rank_.space(s), discretization.equation(), system.stiffness->absorption(), ofSides));
  }
  const std::shared_ptr<const StencilMatrix> matrix = std::move(system.stiffness);
  facts_[s] = {system.softest, system.measure, sumOf(matrix->diagonal()),
               sumOf(matrix->absorption()), matrix};
  totals_[s].readMatrix(*matrix);
  if (options.scaling == ScalingType::Coefficient)
    subdomain.coefficients = scalingCoefficients(discretization, p);
  subdomain.kernel = facts_[s].absorption == 0 ? kernelOf(rank_, s) : Vectors();
  subdomain.matrix = matrix;
  if (discretization.numbering.folded(p))
    subdomain.matrix = std::make_shared<CrsMatrix>(
        restrictMatrix(*matrix, rank_.foldings[s].targets(), matrix->size()));
}

void LocalPatches::assemble(const SolverOptions& options, std::vector<SubdomainData>* subdomains,
                            std::vector<std::string>& warnings,
                            const std::vector<bool>& approximated) {
  const Discretization& discretization = rank_.discretization;
  dirichlet_ = DirichletData(rank_, options.stopping == Stopping::Error);
  loads_.assign(rank_.size(), {});
  LocalVectors lifted(rank_.size());
  std::vector<PatchAssembler> assemblers(laneCount());
  rank_.forEach("Ieti::assemble", [&](int s, int lane) {
    const std::vector<double>& data = dirichlet_.of(s);
    System system;
    if (subdomains != nullptr || !data.empty() || hasRobinSide(discretization, rank_.patches[s]))
      system = assembleSystem(s, assemblers[lane]);
    else
      system.load = assemblers[lane].integrate(
          rank_.space(s), discretization.options.assemblyPoints(), discretization.equation().load);
    addSideLoads(s, system);
    loads_[s] = std::move(system.load);
    lifted[s].resize(data.size());
    if (!data.empty()) system.stiffness->apply(data.data(), lifted[s].data());
    if (subdomains != nullptr)
      handOver(s, std::move(system), options, options.inexact() && approximated[rank_.patches[s]],
               (*subdomains)[s]);
  });
  balance_.balance(loads_, warnings);
  rank_.forEach("Ieti::lift", [&](int s, int) {
    for (size_t i = 0; i < lifted[s].size(); ++i) loads_[s][i] -= lifted[s][i];
    totals_[s].readLoad(loads_[s]);
    rank_.foldings[s].fold(loads_[s]);
  });
}

std::vector<Point> LocalPatches::completeSolution(LocalVectors& solutions) const {
  std::vector<Point> totals(rank_.discretization.problem.conditions.size());
  std::vector<double> sums(3 * totals.size(), 0.0);
  for (int s = 0; s < rank_.size(); ++s) {
    rank_.foldings[s].unfold(solutions[s]);
    totals_[s].addTo(solutions[s], sums);
  }
  sumAll(rank_.comm, sums);
  for (size_t k = 0; k < sums.size(); ++k) totals[k / 3][k % 3] = sums[k];
  dirichlet_.addTo(solutions);
  balance_.removeMotions(solutions);
  dirichlet_.addOffsetTo(rank_, solutions);
  return totals;
}

}  // namespace Ieti::Details

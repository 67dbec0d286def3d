#include "Ieti_PatchErrorNorms.hpp"

#include "Ieti_DomainStatistics.hpp"
#include "Ieti_ElementFlux.hpp"
#include "Ieti_Entity.hpp"
#include "Ieti_LocalVectors.hpp"
#include "Ieti_Norms.hpp"
#include "Ieti_ThermalLoad.hpp"

namespace Ieti::Details {

namespace {

// Korn's inequality: a slender body bends with little strain. So does a stout one in which a sliver
// is a hinge; the slenderness that stands for that is a guess.
double kornFactor(const OwnedPatches& rank, double measure) {
  constexpr double ofAspectRatio = 0.05;
  double slenderness = slendernessOf(rank.discretization.domain, measure);
  for (int s = 0; s < rank.size(); ++s) {
    const std::vector<double> lengths = lengthsOf(*rank.space(s).geometry);
    slenderness = std::max(slenderness, ofAspectRatio * maxOf(lengths) / minOf(lengths));
  }
  return std::pow(maxAll(rank.comm, slenderness), 2);
}

// A heated body that cannot expand has no displacement but round-off, since its loads cancel. So a
// solution counts as at least a small part of the free expansion.
ErrorNorms::Norms leastNormsOf(const PatchSystems& patches) {
  constexpr double ofFreeExpansion = 1e-4;
  const OwnedPatches& rank = patches.rank();
  if (!rank.discretization.equation().thermal) return {};
  Vectors parts(rank.size());
  rank.forEach("Ieti::freeStrain", [&](int s) {
    parts[s] = {patches.forms().summaries()[s].measure *
                std::pow(sampleOfFreeStrain(rank.discretization, rank.patches[s]), 2)};
  });
  const double gradient = ofFreeExpansion * std::sqrt(sumOfParts(rank.comm, parts, 1)[0]);
  return {gradient * rank.discretization.domain.boundingBox().diameter(), gradient};
}

}  // namespace

ErrorNorms::Scales PatchErrorNorms::scales() const {
  const OwnedPatches& rank = patches_.rank();
  const Discretization& discretization = rank.discretization;
  Scales scales;
  double minCoefficient = HUGE_VAL;
  std::vector<double> sums(2, 0.0);
  for (const MatrixSummary& summary : patches_.forms().summaries()) {
    minCoefficient = std::min(minCoefficient, summary.minCoefficient);
    sums = {sums[0] + summary.measure, sums[1] + summary.reaction};
    scales.traces.push_back(summary.trace);
  }
  sumAll(rank.comm, sums);
  scales.minCoefficient = minAll(rank.comm, minCoefficient);
  if (!discretization.coupling.dg.empty())
    scales.minCoefficient *= penaltyCoercivity(discretization.domain.dimension());
  scales.measure = sums[0];
  if (discretization.equation().hasRotations())
    scales.minCoefficient /= kornFactor(rank, scales.measure);
  // Friedrichs' constant of a rod that is held at one end, or that only its reaction holds.
  scales.length = 2 / pi * discretization.domain.boundingBox().diameter();
  if (discretization.floating.heldByReaction)
    scales.length =
        std::hypot(scales.length, std::sqrt(scales.minCoefficient * scales.measure / sums[1]));
  scales.offset = patches_.loads().dirichlet().offset();
  for (int s = 0; patches_.forms().iteratesOnMatrices() && s < rank.size(); ++s)
    scales.ignoresOffsets.push_back(rank.hasConstants(s) && rank.dg[s].sides.empty() &&
                                    !rank.dofMaps[s].hasRepeatedIds() &&
                                    rank.dofMaps[s].basis().isIdentity());
  scales.matrixError = patches_.forms().matrixError();
  return scales;
}

ErrorNorms::Norms PatchErrorNorms::normsOfSolution(const LocalVectors& solution) const {
  LocalVectors functions = patches_.rank().expanded(solution);
  patches_.loads().dirichlet().addTo(functions);
  // About one point for each function.
  const Norms norms = integrate(std::move(functions), [](const PatchSpace& space) {
    const auto perElement = [](const KnotVector& basis) {
      return 1.0 * basis.size() / basis.spans();
    };
    return static_cast<int>(std::lround(maxOver(space.basis, perElement)));
  });
  const Norms least = leastNormsOf(patches_);
  return {std::max(norms.value, least.value), std::max(norms.gradient, least.gradient)};
}

ErrorNorms::Norms PatchErrorNorms::normsOfChange(const LocalVectors& change) const {
  return integrate(patches_.rank().expanded(change),
                   [](const PatchSpace& space) { return space.highestDegree() + 1; });
}

ErrorNorms::Norms PatchErrorNorms::integrate(
    LocalVectors functions, const std::function<int(const PatchSpace&)>& points) const {
  const OwnedPatches& rank = patches_.rank();
  for (int s = 0; s < rank.size(); ++s) functions[s].resize(rank.dg[s].layout.ownSize());
  patches_.loads().nullSpace().removeFrom(functions);
  const double unit = unitNear(largestOf(rank.comm, functions));
  scale(functions, 1 / unit);
  Vectors parts(functions.size());
  rank.forEach("Ieti::errorNorms", [&](int s) {
    const SquaredNorms norms =
        integrateUnweighted(rank.space(s), functions[s], points(rank.space(s)));
    parts[s] = {norms.value, norms.gradient};
  });
  const std::vector<double> sums = sumOfParts(rank.comm, parts, 2);
  return {unit * std::sqrt(sums[0]), unit * std::sqrt(sums[1])};
}

void PatchErrorNorms::subtractProduct(const LocalVectors& solution, LocalVectors& loads) const {
  const OwnedPatches& rank = patches_.rank();
  const LocalVectors functions = patches_.rank().expanded(solution);
  rank.assembleEach("Ieti::residual", [&](int s, PatchAssembler& assembler) {
    const std::shared_ptr<const PatchMatrix> matrix = patches_.forms().matrixOf(s, assembler);
    std::vector<double> product(functions[s].size());
    if (rank.hasConstants(s))
      matrix->applyToDifferences(functions[s].data(), product.data());
    else
      matrix->apply(functions[s].data(), product.data());
    rank.dofMaps[s].reduceLoad(product);
    addScaled(-1, product, loads[s]);
  });
}

}  // namespace Ieti::Details

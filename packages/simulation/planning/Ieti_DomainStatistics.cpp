#include "Ieti_DomainStatistics.hpp"

#include "Ieti_Norms.hpp"
#include "Ieti_RankLoop.hpp"

namespace Ieti::Details {

std::vector<PatchStatistics> allPatchStatistics(const Communicator& comm,
                                                const Discretization& discretization,
                                                bool withFit) {
  return mapItems(loopOverRanks(comm), discretization.domain.size(), [&](int p, int) {
    return patchStatistics(discretization.spaces[p], discretization.equation(), withFit);
  });
}

double slendernessOf(const Domain& domain, double measure) {
  double boundary = 0;
  for (const Side& side : domain.boundarySides()) {
    const Patch& patch = domain.patch(side.patch);
    double area = patch.circumferenceAt(patch.map(side.range(patch.dimension).centre()).x);
    for (int k = 0; k < patch.dimension; ++k)
      if (k != side.direction()) area *= polygonLength(patch, closureOf(side, patch.size()), k);
    boundary += area;
  }
  return std::max(1.0,
                  domain.boundingBox().diameter() * boundary / (2 * domain.dimension() * measure));
}

// A looser tolerance saves little, and the operators may serve a caller's own, tighter iteration.
double allowedMatrixError(double tolerance) { return std::min(tolerance, 1e-8); }

// Errors are relative to the greatest modulus of their point. They also give energy to rotations,
// with which a slender body bends and a stiff part turns in a soft one.
double allowedCoefficientError(const Communicator& comm, const Discretization& discretization,
                               const std::vector<PatchStatistics>& allStatistics,
                               double tolerance) {
  double anisotropy = 1, minCoefficient = HUGE_VAL, stiffest = 0;
  for (const PatchStatistics& statistics : allStatistics) {
    anisotropy = std::max(anisotropy, statistics.anisotropy);
    minCoefficient = std::min(minCoefficient, statistics.minCoefficient);
    stiffest = std::max(stiffest, statistics.minCoefficient * statistics.contrast);
  }
  const double allowed = allowedMatrixError(tolerance) / anisotropy;
  if (!discretization.equation().hasRotations()) return allowed;
  const Domain& domain = discretization.domain;
  const auto measures = mapItems(loopOverRanks(comm), domain.size(),
                                 [&](int p, int) { return measureOf(domain, p); });
  const double slenderness = slendernessOf(domain, sumOf(measures));
  return minCoefficient > 0 ? allowed * minCoefficient / stiffest / (slenderness * slenderness) : 0;
}

std::vector<KroneckerSize> allKroneckerSizes(const Communicator& comm,
                                             const Discretization& discretization,
                                             double coefficientError, int samples) {
  const std::vector<PatchSpace>& spaces = discretization.spaces;
  const int patches = count(spaces), stride = (patches - 1) / samples + 1;
  const auto sampled = mapItems(loopOverRanks(comm), (patches - 1) / stride + 1, [&](int k, int) {
    return predictKroneckerSize(spaces[k * stride], discretization.equation(), coefficientError);
  });
  return tabulated(patches, [&](int p) {
    const double ratio = 1.0 * volume(spaces[p].size()) / volume(spaces[p - p % stride].size());
    return KroneckerSize{ratio * sampled[p / stride].bytes, ratio * sampled[p / stride].flops};
  });
}

}  // namespace Ieti::Details

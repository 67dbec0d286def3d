#include "Ieti_IterationForecast.hpp"

namespace Ieti::Details {
namespace {

// The exponent is below the 1/2 of CG's bound, since a fit is mostly at its worst in a small part
// of a patch.
double iterationsForFit(const PatchStatistics& patch) {
  return fewestInexactIterations * std::pow(patch.fitCondition, 0.4);
}

}  // namespace

// Plane patches have many more elements across, which resolve the places where the fit is worst.
double iterationFactorOf(double tolerance, int dimension) {
  constexpr double usualDigits = 8, inThePlane = 1.35;
  return (dimension == 2 ? inThePlane : 1) *
         std::clamp(-std::log10(tolerance), 1.0, 2 * usualDigits) / usualDigits;
}

// The surrogates have a patch's stretching, but BDDC's own condition number grows with it.
double predictScalarIterations(const PatchStatistics& patch) {
  constexpr double harmlessAspectRatio = 50;
  return iterationsForFit(patch) * std::sqrt(1 + patch.aspectRatio / harmlessAspectRatio);
}

// Surrogates by component miss what a change of volume costs, which the anisotropy lambda / mu
// measures. They also miss how cheaply a thin body bends. A coarse spline space has the bending at
// the wavelengths of its elements and above.
double predictElasticIterations(const PatchStatistics& patch, double thinness,
                                bool withCoarseSplines) {
  constexpr double onCompactPatches = 16, perThinness = 3.5;
  // Without that space, each of the two parts grows by its factor.
  const double onFit = withCoarseSplines ? 1 : 1.15, onBending = withCoarseSplines ? 1 : 2;
  const double volume = std::sqrt(2 + patch.anisotropy);
  return std::hypot(onFit * std::max(onCompactPatches * volume, iterationsForFit(patch)),
                    onBending * perThinness * thinness * volume);
}

double thinnessOf(const Domain& domain, int patch, const Index& elements) {
  const std::vector<double> lengths = lengthsOf(domain.patch(patch));
  double longest = 0, thickness = HUGE_VAL;
  for (int k = 0; k < count(lengths); ++k) {
    int layers = 1;
    for (int side : {2 * k, 2 * k + 1}) layers += domain.topology.joined({patch, side}) ? 1 : 0;
    longest = std::max(longest, lengths[k] / elements[k]);
    thickness = std::min(thickness, layers * lengths[k]);
  }
  return longest / thickness;
}

}  // namespace Ieti::Details

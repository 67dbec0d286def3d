#include "Ieti_Precision.hpp"

#include <algorithm>
#include <cmath>
#include <limits>

namespace Ieti::Details {
namespace {

constexpr int fewestDigits = 5, allDigits = 15;
// Two copies of a point may differ by a unit of the last digit in each coordinate, and in their
// weights. Their distance is allowed this many units.
constexpr double unitsOfLastDigit = 1.5;

// The least number of significant digits, from `digits` on, that gives the value.
int digitsOf(double value, int digits) {
  constexpr double conversionError = 4 * std::numeric_limits<double>::epsilon();
  const double exponent = std::floor(std::log10(std::abs(value)));
  for (; digits < allDigits; ++digits) {
    const double scaled = std::abs(value) * std::pow(10.0, digits - 1 - exponent);
    if (std::abs(scaled - std::round(scaled)) <= conversionError * scaled) break;
  }
  return digits;
}

// Some formats store the control points times their weights; `weighted` counts those products.
int digitsOf(const Patch& patch, bool weighted, int digits) {
  // Such as the cosine of a right angle, which a writer may leave unrounded.
  constexpr double almostZero = 1e-10;
  for (size_t i = 0; i < patch.points.size() && digits < allDigits; ++i) {
    const Point x = (weighted ? patch.weights[i] : 1.0) * patch.points[i];
    for (double coordinate : x)
      if (std::abs(coordinate) > almostZero * norm(x)) digits = digitsOf(coordinate, digits);
  }
  return digits;
}

}  // namespace

Precision precisionOf(const std::vector<Patch>& patches) {
  int digits = fewestDigits;
  Box box;
  for (const Patch& patch : patches) {
    const int cartesian = digitsOf(patch, false, digits);
    digits = patch.weights.size() == patch.points.size()
                 ? std::min(cartesian, digitsOf(patch, true, digits))
                 : cartesian;
    box.include(patch.boundingBox());
  }
  return {std::pow(10.0, 1 - digits), box.diameter()};
}

double roundingDistance(const Patch& patch) {
  const double fromOrigin = std::sqrt(maxOver(patch.points, [](auto& x) { return dot(x, x); }));
  const auto& [lastDigit, modelSize] = patch.precision;
  return unitsOfLastDigit *
         std::max(Precision::fiveDigits * std::min(fromOrigin, modelSize), lastDigit * fromOrigin);
}

double roundingAtOrigin(const Patch& patch) {
  return unitsOfLastDigit * Precision::fiveDigits * patch.precision.modelSize;
}

}  // namespace Ieti::Details

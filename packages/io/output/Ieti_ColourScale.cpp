#include "Ieti_ColourScale.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

namespace Ieti::Details {
namespace {

/// The fraction of the area that may lie above the end of a cut scale.
constexpr double cutFraction = 0.005;
/// The scale is cut if all the rest would otherwise get less than this fraction of the colours.
constexpr double minFractionOfColours = 0.4;

// The fraction of the scale within which all but cutFraction of the area lies. A histogram of the
// logarithms is summed over the ranks, so the result does not depend on their number.
double fractionOfBulk(const Communicator& comm, const std::vector<ValueOnArea>& values,
                      const ColourScale& scale) {
  constexpr int binsPerOctave = 16, bins = 64 * binsPerOctave;
  std::vector<double> areas(bins, 0.0);
  for (const auto& [value, area] : values) {
    if (!std::isfinite(value)) continue;
    const double octaves = -std::log2((value - scale.least) / (scale.greatest - scale.least));
    areas[static_cast<int>(std::min(octaves * binsPerOctave, bins - 1.0))] += area;
  }
  sumAll(comm, areas);
  std::partial_sum(areas.begin(), areas.end(), areas.begin());
  const auto bin =
      std::upper_bound(areas.begin(), areas.end(), cutFraction * areas.back()) - areas.begin();
  // In the last bin the values are all the least, and there is nothing else to show.
  return bin >= bins - 1 ? 1 : std::exp2(-static_cast<double>(bin) / binsPerOctave);
}

}  // namespace

ColourScale chooseColourScale(const Communicator& comm, const std::vector<ValueOnArea>& values,
                              bool mayCut) {
  constexpr double constant = 1e-7, zero = 1e-290;
  Interval all;
  for (const auto& [value, area] : values)
    if (std::isfinite(value)) all.include(value);
  all = all.overRanks(comm);
  if (all.empty()) return {};
  ColourScale scale{all.least, all.greatest, all.greatest};
  const double range = all.length(),
               size = std::max(std::abs(scale.least), std::abs(scale.greatest));
  if (range <= constant * size || size < zero) {
    const double margin = size < zero ? 1 : size / 2;
    return {scale.least - margin, scale.greatest + margin, scale.peak};
  }
  const double bulk = mayCut ? fractionOfBulk(comm, values, scale) : 1;
  // Where the bulk is constant to round-off, the peak is all that there is to see.
  if (bulk < minFractionOfColours && bulk * range > constant * std::abs(scale.least))
    scale.greatest = scale.least + bulk * range;
  return scale;
}

}  // namespace Ieti::Details

#include "Ieti_LineSearch.hpp"

#include <algorithm>
#include <cmath>

namespace Ieti::Details {

double searchLine(const WorkAlongStep& work, double initialWork) {
  // A residual costs far less than a new matrix, so the search is fairly exact.
  constexpr double enough = 0.1, longest = 4;
  constexpr int maxTrials = 60, cautiousTrials = 10;
  // The zero lies between a length with positive work and one with negative work.
  double low = 0, atLow = initialWork, high = HUGE_VAL, atHigh = 0, length = 1;
  for (int trial = 0; trial < maxTrials; ++trial) {
    const std::optional<double> value = work(length);
    // A start where the material is all but void gives a step that is too long by many powers of
    // ten.
    const double hurry = trial < cautiousTrials ? 1 : 0.01;
    if (!value && low > 0) break;
    if (!value) {
      high = length;
      atHigh = -HUGE_VAL;
      length *= hurry / 2;
      continue;
    }
    const bool isShort = *value > 0;
    if (std::abs(*value) <= enough * initialWork ||
        (isShort && (length == longest || std::isinf(atHigh))))
      return length;
    (isShort ? low : high) = length;
    (isShort ? atLow : atHigh) = *value;
    if (std::isinf(high)) {
      length = atLow < initialWork ? std::min(longest, length * initialWork / (initialWork - atLow))
                                   : longest;
    } else {
      // The rule of false position, kept away from the ends so that the interval shrinks.
      const double margin = low > 0 ? 0.25 : 0.1 * hurry;
      length = low + (high - low) * std::clamp(atLow / (atLow - atHigh), margin, 1 - margin);
    }
  }
  work(low);
  return low;
}

}  // namespace Ieti::Details

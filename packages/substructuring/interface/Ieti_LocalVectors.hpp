#pragma once

#include <algorithm>
#include <cmath>

#include "Ieti_Collective.hpp"
#include "Ieti_SubdomainData.hpp"

namespace Ieti::Details {

/// Infinite if there is a NaN.
inline double largestOf(const std::vector<double>& values) {
  double largest = 0;
  for (double value : values)
    largest = std::isnan(value) ? HUGE_VAL : std::max(largest, std::abs(value));
  return largest;
}

inline double largestOf(const Communicator& comm, const LocalVectors& vectors) {
  double largest = 0;
  for (const auto& values : vectors) largest = std::max(largest, largestOf(values));
  return maxAll(comm, largest);
}

/// A power of two near `size`, or 1 if there is none. Dividing by it is exact, and keeps squares
/// from underflow and overflow.
inline double unitNear(double size) {
  return std::isnormal(size) ? std::ldexp(1.0, std::clamp(std::ilogb(size), -1000, 1000)) : 1.0;
}

inline void scale(LocalVectors& vectors, double factor) {
  for (auto& values : vectors)
    for (double& value : values) value *= factor;
}

}  // namespace Ieti::Details

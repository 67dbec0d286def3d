#pragma once

#include <algorithm>
#include <cmath>

#include "Ieti_Array.hpp"
#include "Ieti_Collective.hpp"
#include "Ieti_SubdomainData.hpp"

namespace Ieti::Details {

/// The largest magnitude, which is infinite if there is a NaN.
inline double largestOf(const std::vector<double>& values) {
  return maxOver(values,
                 [](double value) { return std::isnan(value) ? HUGE_VAL : std::abs(value); });
}

inline double largestOf(const Communicator& comm, const LocalVectors& vectors) {
  return maxAll(comm, maxOver(vectors, [](const auto& values) { return largestOf(values); }));
}

/// The least and the greatest entry of all ranks.
inline Interval rangeOf(const Communicator& comm, const LocalVectors& vectors) {
  Interval range;
  for (const std::vector<double>& values : vectors)
    for (double value : values) range.include(value);
  return range.overRanks(comm);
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

/// A block has each subdomain's columns one after the other.
inline void appendColumn(const LocalVectors& column, double factor, LocalVectors& block) {
  for (size_t s = 0; s < column.size(); ++s) append(block[s], times(factor, column[s]));
}

inline LocalVectors columnOf(const LocalVectors& block, int j, int columns) {
  LocalVectors column(block.size());
  for (size_t s = 0; s < block.size(); ++s) {
    const size_t rows = block[s].size() / columns;
    column[s].assign(block[s].data() + j * rows, block[s].data() + (j + 1) * rows);
  }
  return column;
}

/// y += x, where x may have fewer or shorter vectors.
inline void add(const LocalVectors& x, LocalVectors& y) {
  for (size_t s = 0; s < std::min(x.size(), y.size()); ++s) addScaled(1, x[s], y[s]);
}

/// y += factor x, likewise.
inline void addScaled(double factor, const LocalVectors& x, LocalVectors& y) {
  for (size_t s = 0; s < std::min(x.size(), y.size()); ++s) addScaled(factor, x[s], y[s]);
}

inline LocalVectors scaled(double factor, LocalVectors vectors) {
  scale(vectors, factor);
  return vectors;
}

/// The work of unassembled loads on a function, on this rank and on all. The second is collective.
inline double localDotOfParts(const LocalVectors& loads, const LocalVectors& function) {
  return sumOver(indicesBelow(loads.size()), [&](int s) { return dot(loads[s], function[s]); });
}
inline double dotOfParts(const Communicator& comm, const LocalVectors& loads,
                         const LocalVectors& function) {
  return sumAll(comm, localDotOfParts(loads, function));
}

/// Lets `change` work on the columns as one block.
template <class Change>
void inOneBlock(const std::vector<LocalVectors*>& columns, const Change& change) {
  if (columns.size() == 1) return change(*columns[0]);
  LocalVectors block(columns[0]->size());
  for (const LocalVectors* column : columns) appendColumn(*column, 1, block);
  change(block);
  for (int j = 0; j < count(columns); ++j) *columns[j] = columnOf(block, j, count(columns));
}

inline void multiplyEntries(const LocalVectors& factors, LocalVectors& values) {
  for (size_t s = 0; s < values.size(); ++s)
    for (size_t i = 0; i < values[s].size(); ++i) values[s][i] *= factors[s][i];
}

inline void divideEntries(const LocalVectors& divisors, LocalVectors& values) {
  for (size_t s = 0; s < values.size(); ++s)
    for (size_t i = 0; i < values[s].size(); ++i) values[s][i] /= divisors[s][i];
}

}  // namespace Ieti::Details

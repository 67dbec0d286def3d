#pragma once

#include <vector>

#include "Ieti_IndexBox.hpp"
#include "Ieti_KnotVector.hpp"

namespace Ieti::Details {

/// Values on a grid, first index fastest. Several components stand one after the other.
struct GridValues {
  Index size;
  std::vector<double> values;
};

/// A banded matrix that acts along one direction of a grid. Row i has `width` weights, for the
/// columns from first[i] on.
struct LineMap {
  int rows() const { return count(first); }
  double weight(int i, int a) const { return weights[i * width + a]; }

  GridValues apply(int k, const GridValues& x) const;
  GridValues applyTransposed(int k, const GridValues& x) const;

  int width = 0, columns = 0;
  std::vector<int> first{};
  std::vector<double> weights{};
};

/// Row i has the B-splines of `from` at Greville point i of `to`.
LineMap valuesAtGrevillePoints(const KnotVector& from, const KnotVector& to);

}  // namespace Ieti::Details

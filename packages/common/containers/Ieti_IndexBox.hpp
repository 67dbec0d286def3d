// Indices of tensors with up to three directions.
#pragma once

#include <array>

#include "Ieti_Ranges.hpp"

namespace Ieti::Details {

/// A tensor index or size; unused directions have index 0 and size 1.
using Index = std::array<int, 3>;

inline int volume(const Index& size) { return size[0] * size[1] * size[2]; }
inline int strideOf(const Index& size, int k) { return Index{1, size[0], size[0] * size[1]}[k]; }
/// The two directions other than k, in rising order.
inline std::array<int, 2> directionsAcross(int k) { return {k == 0 ? 1 : 0, k == 2 ? 1 : 2}; }
inline int flatten(const Index& i, const Index& size) {
  return i[0] + size[0] * (i[1] + size[1] * i[2]);
}
inline Index unflatten(int i, const Index& size) {
  return {i % size[0], i / size[0] % size[1], i / size[0] / size[1]};
}

/// The indices lower <= i < upper, as a range in which the first direction runs fastest.
struct IndexBox {
  struct Iterator {
    const Index& operator*() const { return i; }
    bool operator!=(const Iterator& end) const { return i[2] != end.i[2]; }
    void operator++() {
      if (++i[0] < box.upper[0]) return;
      i[0] = box.lower[0];
      if (++i[1] == box.upper[1]) i = {i[0], box.lower[1], i[2] + 1};
    }
    const IndexBox& box;
    Index i;
  };
  Iterator begin() const { return {*this, size() > 0 ? lower : upper}; }
  Iterator end() const { return {*this, upper}; }

  int extent(int k) const { return std::max(0, upper[k] - lower[k]); }
  int size() const { return extent(0) * extent(1) * extent(2); }
  /// The indices that are `i` in direction k.
  IndexBox layer(int k, int i) const {
    IndexBox result = *this;
    result.lower[k] = i;
    result.upper[k] = i + 1;
    return result;
  }
  /// Grows to hold `i`. The box of no indices of a tensor is {its size, {}}.
  void include(const Index& i) {
    for (int k = 0; k < 3; ++k) {
      lower[k] = std::min(lower[k], i[k]);
      upper[k] = std::max(upper[k], i[k] + 1);
    }
  }

  Index lower, upper;
};

/// All indices of a tensor.
inline IndexBox indicesIn(const Index& size) { return {{}, size}; }

/// The smallest box around these positions in a tensor.
inline IndexBox enclosingBox(const std::vector<int>& positions, const Index& size) {
  IndexBox box{size, {}};
  for (int position : positions) box.include(unflatten(position, size));
  return box;
}

}  // namespace Ieti::Details

#pragma once

#include <array>
#include <cstddef>

#include "Ieti_Point.hpp"

namespace Ieti::Details {

/// The least and the greatest value that a quantity may have.
struct Bounds {
  double width() const { return upper - lower; }
  double magnitude() const { return std::max(-lower, upper); }
  bool contains(double x) const { return lower <= x && x <= upper; }

  double lower = 0, upper = 0;
};

/// The points of a patch within a box, whose normals lie in another box.
struct Region {
  Box points, normals;
  int patch = 0;
};

/// What interval arithmetic knows of a formula in a Region. A *switch* is a comparison, or a
/// function that jumps.
struct Enclosure {
  /// Whether some switch that matters may change its outcome in the region. It is Flat if all those
  /// do so on surfaces that are nearly planes there, so that a few samples show them.
  enum Switching { None, Flat, Intricate };

  Bounds value;
  /// That of the smooth pieces.
  std::array<Bounds, 3> gradient{};
  Switching switching = None;
  /// At a single point, a hash of the outcomes of all switches. It also has the signs of what is
  /// squared or made absolute, since those change in the middle of a layer or a disc, however small
  /// that is.
  std::size_t branch = 0;
};

}  // namespace Ieti::Details

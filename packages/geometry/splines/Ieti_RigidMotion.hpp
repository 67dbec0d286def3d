#pragma once

#include <string>
#include <vector>

#include "Ieti_Point.hpp"

namespace Ieti::Details {

/// x -> R (x - from) + to with a rotation R.
struct RigidMotion {
  /// The motion that takes the first point, and the two that span the largest triangle with it, to
  /// their images. If all lie on a line, or if `forced`, it takes `direction` to `directionImage`
  /// in place of the third point.
  static RigidMotion through(const std::vector<Point>& points, const std::vector<Point>& images,
                             const Point& direction, const Point& directionImage, bool forced);

  Point turn(const Point& v) const { return rows * v; }
  Point operator()(const Point& x) const { return turn(x - from) + to; }
  RigidMotion inverse() const { return {to, from, transposeOf(rows)}; }
  RigidMotion then(const RigidMotion& next) const { return {from, next(to), next.rows * rows}; }

  /// From 0 to pi.
  double angle() const;
  Point axis() const;
  /// How far it moves along its axis; 0 for a translation.
  double slide() const;
  std::string describe(int coordinates) const;

  Point from{}, to{};
  Tensor rows = identityTensor;
};

/// "(x, y)" or "(x, y, z)", without round-off in place of a zero.
std::string pointText(const Point& x, int coordinates);

}  // namespace Ieti::Details

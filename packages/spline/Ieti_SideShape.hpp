// Geometric comparisons of patch sides.
#pragma once

#include "Ieti_Multipatch.hpp"

namespace Ieti::Details {

class SideShape {
 public:
  SideShape(const Patch& patch, const Side& side);

  const Side& side() const { return side_; }
  /// Holds the side and everything within its tolerance.
  const Box& box() const { return box_; }
  /// The image of the side's middle parameter.
  const Point& centre() const { return centre_; }
  double tolerance() const { return tolerance_; }

  /// The orientation under which both sides are the same map, if there is one.
  std::optional<Orientation> match(const SideShape& other) const;
  /// Whether a piece of this side, of non-zero measure, lies on the other.
  bool touches(const SideShape& other) const;

 private:
  bool agrees(const SideShape& other, const Orientation& orientation, double tolerance) const;

  const Patch* patch_;
  Side side_;
  Box box_;
  Point centre_{};
  double tolerance_ = 0;
};

/// The longest control polygon in `direction` among the control points begin <= i < end.
double polygonLength(const Patch& patch, const Index& begin, Index end, int direction);

/// How far rounding to five significant digits can move two copies of a control point apart.
double roundingDistance(const Patch& patch);

}  // namespace Ieti::Details

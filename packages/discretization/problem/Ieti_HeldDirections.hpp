#pragma once

#include "Ieti_Point.hpp"

namespace Ieti::Details {

/// Up to three independent directions d_h, along each of which a vector u is prescribed.
///
/// They need not be orthogonal, as at the tip of a wedge between two rollers. Their dual vectors
/// have d_h . dual_k = delta_hk, and span the same space. So the least u with d_h . u = g_h is the
/// sum of g_h dual_h, and a reaction r is the sum of (dual_h . r) d_h.
class HeldDirections {
 public:
  /// A direction is dependent if the sine of its angle with the span of the others is below this.
  /// It is well above what rounded control points do to a normal.
  static constexpr double minSine = 1e-2;

  /// Adds a unit vector, unless it is dependent. Returns whether it did.
  bool add(const Point& direction, double leastSine = minSine) {
    const Point rest = freePart(direction);
    if (size_ == 3 || !(norm(rest) > leastSine)) return false;
    duals_[size_] = rest / dot(rest, rest);
    for (int h = 0; h < size_; ++h) duals_[h] += -dot(duals_[h], direction) * duals_[size_];
    orthonormal_[size_] = rest / norm(rest);
    directions_[size_++] = direction;
    return true;
  }

  int size() const { return size_; }
  const Point& direction(int h) const { return directions_[h]; }
  const Point& dual(int h) const { return duals_[h]; }
  /// What Gram-Schmidt makes of the directions, in their order.
  const Point& orthonormal(int h) const { return orthonormal_[h]; }
  /// The orthogonal projection onto their span.
  Tensor projection() const { return transposeOf(orthonormal_) * orthonormal_; }
  Point freePart(const Point& v) const { return v - projection() * v; }

 private:
  int size_ = 0;
  Tensor directions_{}, duals_{}, orthonormal_{};
};

}  // namespace Ieti::Details

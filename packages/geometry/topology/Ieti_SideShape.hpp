// Comparisons of whole sides of patches.
#pragma once

#include "Ieti_Entity.hpp"
#include "Ieti_RigidMotion.hpp"

namespace Ieti::Details {

class SideShape {
 public:
  /// `sign` is that of the patch's Jacobian, and `given` is the value of Geometry/Tolerance.
  SideShape(const Patch& patch, const Side& side, int sign, double given);

  const Patch& patch() const { return *patch_; }
  const Side& side() const { return side_; }
  Box range() const { return side_.range(patch_->dimension); }
  /// The bounding box of its control points.
  const Box& box() const { return box_; }
  /// The image of the side's middle parameter.
  const Point& centre() const { return centre_; }
  /// The least of the side's widths and the patch's thickness.
  double extent() const { return extent_; }
  /// Sides closer than this are one.
  double tolerance() const { return tolerance_; }
  /// The part of the tolerance that rounded control points explain.
  double rounding() const { return std::min(tolerance_, rounding_); }
  void limitTolerance(double most) { tolerance_ = std::min(tolerance_, most); }
  /// The normal has unit length. On a surface it lies in the tangent plane.
  Point outwardNormal(const MappedPoint& at) const;

  bool isInFold(const MappedPoint& at) const { return sign_ * at.jacobian() < 0; }

  /// The orientations that take this side onto the other.
  std::vector<Orientation> orientationsTo(const SideShape& other) const;
  /// Whether the orientation leaves the patches on opposite sides. Surfaces may meet in any way.
  bool faces(const SideShape& other, const Orientation& orientation) const;
  /// The largest distance of corresponding points after moving this side, or one beyond `limit`.
  double distance(const SideShape& other, const Orientation& orientation, double limit,
                  const RigidMotion* motion = nullptr) const;

  struct Match {
    Orientation orientation;
    double distance;
  };
  /// The orientation that brings the sides closest, if they are then within `limit`.
  std::optional<Match> match(const SideShape& other, double limit,
                             const RigidMotion* motion = nullptr) const;
  /// The indices of the side's control points. The images of their Greville points determine it.
  IndexBox controlPoints() const { return closureOf(side_, patch_->size()); }

 private:
  const Patch* patch_;
  Side side_;
  int sign_;
  Box box_;
  Point centre_{};
  double extent_ = Box::far, rounding_ = 0, tolerance_ = 0;
};

/// "patch 3 (side 1)", and the same for two.
std::string describe(const Side& side);
std::string describePair(const Side& a, const Side& b);
/// Rounds a length up to two digits.
double roundedUp(double length);
/// The end of a message: their distance and the tolerance that would join them; nothing if none
/// would.
std::string adviceToJoin(const SideShape& a, const SideShape& b);

}  // namespace Ieti::Details

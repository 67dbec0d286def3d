// An equation's near null space: its values on a patch, and the part of it that supports leave
// free.
#pragma once

#include "Ieti_Numbering.hpp"
#include "Ieti_Subspaces.hpp"

namespace Ieti::Details {

/// An equation's null modes around the middle of a box and in units of its size, where all of them
/// are of order one.
struct NullModeFrame {
  explicit NullModeFrame(const Box& box)
      : centre(box.centre()), size(box.diameter() > 0 ? box.diameter() : 1) {}
  /// The product of each null mode at x with the direction.
  std::vector<double> row(const Equation& equation, const Point& x, const Point& direction) const;

  Point centre;
  double size;
};

/// Some linear combinations of the null modes. Each row of `factors` gives one.
struct NullModeSet {
  NullModeFrame frame;
  Vectors factors;

  /// The set of all the null modes.
  static NullModeSet all(const Equation& equation, const Box& box);
  double value(const Equation& equation, int m, const Point& x, int c) const;
  /// Their coefficients on a patch. These are exact if the space can represent the coordinates.
  Vectors on(const PatchSpace& space, const Equation& equation) const;
};

/// Collects what holds a body, and gives the null modes that remain.
class Supports {
 public:
  /// Says that direction . u(x) vanishes.
  void hold(const Point& x, const Point& direction) { rows_.push_back({x, direction, x, {}}); }
  /// Says that direction . u(x) equals otherDirection . u(y).
  void tie(const Point& x, const Point& direction, const Point& y, const Point& otherDirection) {
    rows_.push_back({x, direction, y, otherDirection});
  }

  /// The combinations of null modes that the supports forbid, one for each. Supports that are all
  /// within `tolerance` squared of the body's size count as one point.
  NullModeSet tabulate(const Equation& equation, const Box& body, double tolerance) const;
  /// A mode counts as free if it violates the supports by less than `tolerance` of its size.
  NullModeSet freeNullModes(const Equation& equation, const Box& body, double tolerance) const;

 private:
  struct Row {
    Point x, direction, y, otherDirection;
  };
  std::vector<Row> rows_;
};

/// The connected components of the domain on which the matrix is singular, since supports leave
/// some null modes free.
struct FloatingComponents {
  struct Component {
    int firstPatch;
    NullModeSet nullModes;
  };
  std::vector<Component> components;
  /// For each patch, its position in `components`, or -1 if it is held.
  std::vector<int> componentOf;
  /// Whether some component is held only by a reaction, a Robin condition or its mass.
  bool heldByReaction = false;
};

}  // namespace Ieti::Details

#pragma once

#include "Ieti_HeldDirections.hpp"
#include "Ieti_Tie.hpp"

namespace Ieti::Details {

/// One direction in which the nodes of an entity class are held. Vectors are in the components of
/// the class's first member.
struct Hold {
  /// A support of one member, and what that member's tie does to vectors.
  struct Source {
    Support support;
    Tensor turn;
  };

  bool isRoller() const { return !sources.empty() && sources[0].support.direction == alongNormal; }

  int condition;
  /// The direction at one point of the class. Only that of a roller may vary.
  Point direction;
  /// A roller has all the sides that meet smoothly here, and takes the mean of their normals. A
  /// hold without sources is row `row` of loop `loop`.
  std::vector<Source> sources{};
  int loop = -1, row = -1;
  /// The mean turn of the members that its condition supports. A reaction acts on them evenly.
  Tensor meanTurn = identityTensor;
  /// The node's unknown that it fixes.
  int slot = 0;
};

/// The constraints of an entity class on a roller, or on a periodic side that ties the solution.
/// The unknowns of its nodes are the components along axes of their own, so that each hold fixes
/// one unknown.
struct ClassHolds {
  /// Chooses independent holds: first those of the loops, then the Cartesian candidates, and last
  /// the rollers. Among those of a kind, the later condition wins.
  void choose(std::vector<Hold> candidates, int components, double turnTolerance);
  /// The axes, as rows, of a node at which the holds have these directions.
  Tensor axesOf(const HeldDirections& held, int components) const;

  std::vector<Hold> holds;
  /// Where two paths lead to one member, as on the axis of a sector, they must agree. These are
  /// their differences, so turn * u plus the jumps is zero for each.
  std::vector<Tie> loops;
  /// A condition that ties the members, or -1.
  int periodicCondition = -1;
};

/// Rollers that meet at a smaller angle, in degrees, are taken for one smooth surface.
constexpr double smoothAngle = 5;
inline bool meetSmoothly(const Point& normal, const Point& other) {
  return dot(normal, other) > std::cos(smoothAngle * pi / 180);
}

/// The unit vector along v. Entries that are only round-off become zero, so that a direction along
/// an axis is exactly that axis.
Point cleanDirection(Point v);

}  // namespace Ieti::Details

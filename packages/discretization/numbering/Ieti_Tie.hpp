#pragma once

#include "Ieti_Domain.hpp"
#include "Ieti_Problem.hpp"

namespace Ieti::Details {

/// How the solution on one member of an entity class follows from u on the first member: it is
/// turn * u plus the jumps. Only periodic sides make it differ.
struct Tie {
  /// factor * Value(place(x)) of a periodic condition, for x on the first member.
  struct Jump {
    int condition;
    Tensor factor;
    RigidMotion place;
    /// 1 if it was crossed towards the partner, and -1 the other way.
    int crossing;
  };

  /// The tie of the member on the other side of a periodic side that this member lies on.
  Tie across(const Domain& domain, const Problem& problem, const Side& side) const;
  /// Whether both give the same solution. Turns count as equal within the tolerance.
  bool isLike(const Tie& other, double tolerance) const;

  Tensor turn = identityTensor;
  /// It takes the first member onto this one.
  RigidMotion motion{};
  std::vector<Jump> jumps{};
};

/// The periodic condition that turns the solution across a side, changes its sign or makes it jump;
/// or -1 if the solution is simply continuous there.
int tyingConditionOf(const Domain& domain, const Problem& problem, const Side& side);

/// What rounded control points may do to a turn: far less than the least of the domain's rotations.
double turnToleranceOf(const Domain& domain);

inline double largestEntryOf(const Tensor& a) {
  return maxOver(a, [](const Point& row) { return std::max(maxOf(row), -minOf(row)); });
}

}  // namespace Ieti::Details

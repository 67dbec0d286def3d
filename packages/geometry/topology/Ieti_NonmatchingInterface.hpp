// Sides that touch without being the same map: T-junctions, sides that overlap in part or lie on
// themselves, and one side under two parametrizations.
//
// A side always has two directions here. The second one of a curve is the unused third parameter,
// from 0 to 1, so that the same data serve an extruded domain.
#pragma once

#include "Ieti_Multipatch.hpp"

namespace Ieti::Details {

inline std::array<int, 2> directionsAlong(const Side& side) {
  return directionsAcross(side.direction());
}

/// By direction, ascending parameters from 0 to 1.
using Breaks = std::array<std::vector<double>, 3>;

inline Breaks breaksOf(const TensorBasis& basis) {
  return {basis[0].breaks(), basis[1].breaks(), basis[2].breaks()};
}

/// Where a chart of one side lies on a chart of another. A chart is a box of parameters on which a
/// side is smooth and nearly flat, so that projections onto it are unique.
struct Touch {
  Side other;
  /// The other side's chart, in that side's parameters.
  Box chart;
  /// A box in this side's parameters that holds the common part.
  Box footprint{};
  /// The parameters of one common point, on this side and on the other.
  Point u{}, v{};
  double gap = 0;
  /// Each contact is listed on both its sides. This is true for one of the two.
  bool leads = false;
  /// It is set if both sides have the same geometry map, so that no projections are needed.
  std::optional<Orientation> orientation{};
};

/// All that touches one side.
struct NonmatchingSide {
  /// The parameters at which its charts meet.
  Breaks borders;
  /// Sorted by their gap, the closest first.
  std::vector<Touch> touches;
  /// How far it may be from a neighbour.
  double tolerance = 0;
  /// A crack is a strip between neighbours, or between one and the side's end, that is too narrow
  /// to be boundary.
  double widestCrack = 0;
  bool hasCracks = false;
  /// A parameter in the largest part that touches nothing, if there is one.
  std::optional<Point> exposedAt{};
};

/// Two sides that touch; they may be the same one.
struct NonmatchingInterface {
  Side first, second;
  /// The widest gap or overlap, and the widest that was allowed.
  double gap = 0, reach = 0;
  double tolerance = 0;
};

}  // namespace Ieti::Details

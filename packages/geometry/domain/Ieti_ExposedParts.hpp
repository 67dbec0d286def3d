#pragma once

#include <vector>

#include "Ieti_ChartCutter.hpp"
#include "Ieti_Domain.hpp"

namespace Ieti::Details {

/// A connected part of a side that no neighbour covers, in the side's parameters.
struct ExposedPart {
  /// Zero for a parameter within it.
  double distanceTo(const Side& side, const Point& u) const;
  /// This part in the parameters of a piece of the split patch, which has that `range`.
  ExposedPart seenFrom(const Side& side, const Box& range) const;

  std::vector<Polygon> polygons;
  /// The middle of the largest polygon.
  Point middle{};
};

/// The whole side, unless it is boundary only in part.
std::vector<ExposedPart> exposedParts(const Domain& domain, const Side& side);

/// The polygons into which `breaks` and the neighbours cut a side with non-matching interfaces:
/// those that are `covered` by a neighbour, or else the exposed ones.
std::vector<Polygon> polygonsOf(const Domain& domain, const Side& side, bool covered,
                                double outlineAccuracy, const Breaks& breaks = Breaks());

}  // namespace Ieti::Details

#pragma once

#include <functional>

#include "Ieti_ChartCutter.hpp"

namespace Ieti::Details {

/// A part of a side on which it and its neighbour are both smooth.
struct SidePiece {
  Polygon polygon;
  /// Its position among the side's touches, or -1 where it touches nothing.
  int touch;
};

using BreaksOnOther = std::function<const Breaks*(const Touch&)>;

/// Cuts a side at its own `breaks`, and along the outlines of all that touches it. Where
/// `breaksOnOther(touch)` is not null, it also cuts at those. Cracks are in no piece.
std::vector<SidePiece> cutIntoPieces(const std::vector<Patch>& patches, const Side& side,
                                     const NonmatchingSide& nonmatchingSide, double outlineAccuracy,
                                     const Breaks& breaks = {},
                                     const BreaksOnOther& breaksOnOther = {});

/// The length or area that a unit of the parameters of a side has at this point.
double densityOn(const Patch& patch, const Side& side, const MappedPoint& at);

}  // namespace Ieti::Details

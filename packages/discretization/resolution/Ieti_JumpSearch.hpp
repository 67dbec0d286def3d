#pragma once

#include "Ieti_PatchDatum.hpp"

namespace Ieti::Details {

/// A place where a datum jumps, with its values just below and above in one direction.
struct Jump {
  Point u;
  int direction;
  double below, above;

  double height() const { return std::abs(above - below); }
};

/// Reports jumps until `visit` returns false, or the datum has done that much work. It leaves out
/// the ends of the patch.
///
/// In a formula, interval arithmetic shows the boxes in which a condition may switch. They are
/// halved until the switch is nearly a plane, and bisection on the lines of a lattice then finds
/// it. So no layer is too thin. A function of the caller's can only be sampled.
void findJumps(const PatchDatum& datum, int maxWork, const std::function<bool(const Jump&)>& visit);

/// Whether the jump goes on along the other parameters for some way, so that a knot can follow it.
bool followsParameterLine(const PatchDatum& datum, const Jump& jump);

/// The knot on which the jump lies, up to rounding. A layer that is thinner than the rounding does
/// not count as on it.
std::optional<double> knotAt(const PatchDatum& datum, const Jump& jump);

}  // namespace Ieti::Details

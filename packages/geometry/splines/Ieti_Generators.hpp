#pragma once

#include "Ieti_Multipatch.hpp"

namespace Ieti::Details {

/// The unit square or cube in counts[0] x counts[1] (x counts[2], if positive) patches, x fastest.
/// A non-zero `warp` bends the inside in every direction and keeps the outline. Boundaries are
/// named left, right, front, back, bottom and top.
Multipatch makeGrid(const Index& counts, double warp);

/// The exact ring between radii 1 and 2 in `around` x `across` NURBS patches, with boundaries
/// inner and outer.
Multipatch makeAnnulus(int around, int across);

/// Five pierced petals around a central hole, in 20 NURBS patches, with the boundaries "rim",
/// "centre" and "holes".
Multipatch makeFlower();

/// A crane hook in 25 NURBS volumes, hanging along z, with the boundaries "shank" (its top), "tip",
/// "inner" (the face that carries the load) and "outer".
Multipatch makeHook();

/// A quarter of a rocket nozzle along z, in metres, with six cooling channels, in 30 NURBS volumes.
/// Patches 0 to 17 are the liner with its ribs, and 18 to 29 the jacket. The boundaries are "gas",
/// "coolant", "outside", "inlet", "exit", and the two cuts "start" and "end".
Multipatch makeNozzle();

}  // namespace Ieti::Details

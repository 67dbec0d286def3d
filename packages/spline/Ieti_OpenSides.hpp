#pragma once

#include "Ieti_Topology.hpp"

namespace Ieti::Details {

/// Checks the sides that no interface joins. Refuses those that touch without matching or lie
/// within a patch, and adds warnings for those that nearly meet.
void checkOpenSides(const Multipatch& geometry, const std::vector<const SideShape*>& shapes,
                    Topology& topology);

}  // namespace Ieti::Details

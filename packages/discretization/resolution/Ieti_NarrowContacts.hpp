#pragma once

#include "Ieti_Unresolved.hpp"

namespace Ieti::Details {

/// Finds the neighbours that stand on a part of a patch's side, and leave another part exposed. The
/// solution is singular at their corners, which should have kinks. It warns of a neighbour that is
/// far narrower than the element under it.
std::vector<Unresolved> findNarrowContacts(const Domain& domain,
                                           const std::vector<PatchSpace>& spaces, int patch);

}  // namespace Ieti::Details

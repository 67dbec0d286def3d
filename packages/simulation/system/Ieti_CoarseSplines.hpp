#pragma once

#include "Ieti_PatchForms.hpp"

namespace Ieti::Details {

/// Gives each subdomain its patch's part of the coarse spline space. `forms` must still hold the
/// matrices. Collective.
void addCoarseSplines(const OwnedPatches& rank, const PatchForms& forms,
                      std::vector<SubdomainData>& subdomains);

}  // namespace Ieti::Details

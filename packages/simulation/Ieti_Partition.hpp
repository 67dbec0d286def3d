#pragma once

#include "Ieti_Domain.hpp"

namespace Ieti::Details {

/// The rank of each patch: METIS keeps neighbours together, and moves and swaps then even out the
/// costs, which METIS does poorly with few patches per rank. Deterministic, so all ranks agree.
std::vector<int> partitionPatches(const Domain& domain, const std::vector<double>& costs,
                                  int ranks);

}  // namespace Ieti::Details

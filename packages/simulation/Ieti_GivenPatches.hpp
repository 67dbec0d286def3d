// Between an application's splines and Ieti's.
#pragma once

#include "Ieti_Simulation.hpp"
#include "Ieti_Solution.hpp"

namespace Ieti::Details {

/// Checks them as a file's, and that all ranks have the same. Collective.
Multipatch importPatches(const Communicator& comm,
                         const std::vector<Simulation::SplinePatch>& patches);

std::vector<Simulation::PatchSolution> exportSplines(const Solution& solution);

}  // namespace Ieti::Details

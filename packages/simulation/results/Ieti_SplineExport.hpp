#pragma once

#include "Ieti_Simulation.hpp"
#include "Ieti_Solution.hpp"
#include "Ieti_SplineFunction.hpp"

namespace Ieti::Details {

/// The solution on this rank's patches, in the form that Simulation::getSplines returns.
std::vector<Simulation::PatchSolution> exportSplines(const Solution& solution);

/// The solution on all patches. Collective.
std::vector<SplineFunction> gatherSplines(const Solution& solution);
/// Refuses spaces that Output/Spline File cannot hold, unless its path is empty.
void checkSplineFile(const Discretization& discretization, const std::string& path);
/// The path's ending chooses the format.
void writeSplines(const Domain& domain, const std::vector<SplineFunction>& solution,
                  const std::string& path, std::ostream& out);

}  // namespace Ieti::Details

// A solution at points in space, as the mean of the patches that hold them. These functions are
// collective, and all ranks pass the same points.
#pragma once

#include "Ieti_Simulation.hpp"
#include "Ieti_Solution.hpp"

namespace Ieti::Details {

/// The value of the first component at each point, or nothing outside the domain.
std::vector<std::optional<double>> evaluateAt(const Solution& solution,
                                              const std::vector<Point>& points);
std::vector<Probe> probesAt(const Solution& solution, const std::vector<Point>& points,
                            MissingValues& missing);
/// See Simulation::sample. Without `missing` there is only the value.
std::map<std::string, Simulation::Samples> samplesAt(const Solution& solution,
                                                     const std::vector<Point>& points,
                                                     MissingValues* missing);

}  // namespace Ieti::Details

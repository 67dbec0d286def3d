#pragma once

#include <ostream>
#include "Ieti_SplineFunction.hpp"

namespace Ieti::Details {

/// One JSON object with the keys of both splinepy and geomdl, so that either reads it. Its list has
/// the patches of the geometry, and then the solution on each.
void writeSplineJson(const std::vector<Patch>& geometry,
                     const std::vector<SplineFunction>& solution, std::ostream& out);

}  // namespace Ieti::Details

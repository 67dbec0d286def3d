#pragma once

#include "Ieti_Discretization.hpp"

namespace Ieti::Details {

/// Builds the spaces and the numbering, pins the floating components, and spreads the forces over
/// their sides and edges.
std::unique_ptr<Discretization> discretize(Domain domain, SpaceOptions options, Problem problem);

/// Takes the equation and the conditions of a problem that differs from the discretized one only
/// in its fields. A reaction must stay where it is.
void replaceFields(Problem changed, Discretization& discretization);

/// The same problem on the same elements, with splines of one or two degrees more that are as
/// smooth as the given ones, and so contain them. It serves for residuals: nothing is pinned, and
/// it has no temperatures yet.
std::unique_ptr<Discretization> withHigherDegree(const Discretization& discretization);

}  // namespace Ieti::Details

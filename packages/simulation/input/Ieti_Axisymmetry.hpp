#pragma once

#include "Ieti_Domain.hpp"
#include "Ieti_Problem.hpp"

namespace Ieti::Details {

/// Makes a planar domain the section of a body of revolution. Control points that miss the axis
/// only by rounding are moved onto it. Refuses any other domain, and a negative radius.
void makeAxisymmetric(Domain& domain);

/// Whether the domain is axisymmetric, and that entity of a patch lies on its axis.
bool liesOnAxis(const Domain& domain, int patch, const Entity& entity);

/// Refuses periodic sides of an axisymmetric domain that lie at different radii.
void checkPeriodicSidesKeepRadius(const Domain& domain);

/// Gives the problem's implied support, if it has one, the sides and corners on the axis.
void holdAxis(const Domain& domain, Problem& problem);

}  // namespace Ieti::Details

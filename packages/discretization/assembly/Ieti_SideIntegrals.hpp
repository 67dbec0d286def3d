#pragma once

#include "Ieti_Field.hpp"
#include "Ieti_RobinMatrix.hpp"

namespace Ieti::Details {

/// Integrals of the trial functions over a side or edge, in the order of the entity's closure.
/// `datum` multiplies them and gets the outward normal; null stands for 1.
std::vector<double> integrateOverEntity(const PatchSpace& space, const Entity& entity, int points,
                                        const Field* datum);

/// The integrals of coefficient * u * v over a side. Refuses a negative coefficient.
SideMass assembleSideMass(const PatchSpace& space, const Side& side, const Field& coefficient);

/// The integrals of (value - coefficient * u) times the trial functions, in the order of the side's
/// closure, for one component u. The difference is taken at each point, where it may be tiny.
std::vector<double> integrateRobinFlux(const PatchSpace& space, const Side& side,
                                       const Field& value, const Field& coefficient,
                                       const std::vector<double>& u);

/// The integral of coefficient * |u|^2 over a side.
double integrateSquareOverSide(const PatchSpace& space, const Side& side, const Field& coefficient,
                               const std::vector<double>& u);

}  // namespace Ieti::Details

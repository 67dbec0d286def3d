#pragma once

#include "Ieti_Problem.hpp"
#include "Ieti_RobinMatrix.hpp"

namespace Ieti::Details {

/// Integrals of the trial functions over a side or edge, in the order of the entity's closure.
/// `datum` multiplies them and gets the outward normal; null stands for 1.
std::vector<double> integrateOverEntity(const PatchSpace& space, const Entity& entity, int points,
                                        const Field* datum);

/// The weight of a mass matrix on a side, and the blocks that the matrix goes to.
struct SideWeight {
  /// Null stands for 1. A negative value is refused.
  const Field* coefficient;
  std::vector<ComponentPair> blocks;
  /// The components of the outward normal that multiply the coefficient.
  std::vector<int> normals{};
};

/// The weights that make up a Robin condition's term, coefficient * (P u) . v, with the projection
/// P onto its directions. Other conditions have none.
std::vector<SideWeight> robinWeightsOf(const BoundaryCondition& condition);

/// The integrals of weight * u * v over a side.
SideMass assembleSideMass(const PatchSpace& space, const Side& side, const SideWeight& weight);

/// The integrals of component c of a natural condition's flux at u times the trial functions, in
/// the order of the side's closure. The difference in a Robin condition is taken at each point,
/// where it may be tiny.
std::vector<double> integrateNaturalFlux(const PatchSpace& space, const Side& side,
                                         const BoundaryCondition& condition, int c,
                                         const std::vector<double>& u);

/// The energy of a Robin condition at u; 0 for another condition, and for radiation.
double integrateRobinEnergy(const PatchSpace& space, const Side& side,
                            const BoundaryCondition& condition, const std::vector<double>& u);

}  // namespace Ieti::Details

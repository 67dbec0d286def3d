#pragma once

#include "Ieti_Discretization.hpp"
#include "Ieti_PrimalSpace.hpp"

namespace Ieti::Details {

/// Which entity classes carry a primal unknown in space 'A' to 'E'; docs/methods.md has the rules.
std::vector<bool> selectPrimalClasses(const Discretization& discretization,
                                      PrimalSpace primalSpace);

/// The value at a vertex, or the mean over an edge or face, on the unknowns that are not fixed.
/// It is integrated on the class's first member, so all neighbours get the very same weights
/// although rounding may have moved their control points apart. Unless `closed`, it leaves out
/// the unknowns of the vertices and edges around it.
struct PrimalFunctional {
  std::vector<long long> ids;
  std::vector<double> weights;
};
PrimalFunctional primalFunctional(const Discretization& discretization, int entityClass,
                                  bool closed = true);

/// The diffusion of a patch, on its own side of an interface, at the Greville point of each index.
std::vector<double> diffusionNear(const Discretization& discretization, int patch,
                                  const std::vector<int>& indices);

}  // namespace Ieti::Details

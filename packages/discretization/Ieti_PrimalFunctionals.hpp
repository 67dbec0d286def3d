#pragma once

#include "Ieti_Discretization.hpp"

namespace Ieti::Details {

struct PrimalFunctional {
  std::vector<long long> ids;
  std::vector<double> weights;
};
/// No class has more.
constexpr int mostFunctionals = 7;

/// The values at a vertex; or the integrals of the equation's motions times u over an edge or face,
/// as far as they are independent, and with rotations that of u . n over a side. Fixed unknowns are
/// left out. They are integrated on the class's first member, so all neighbours get the very same
/// weights although rounding may have moved their control points apart. Unless `closed`, they leave
/// out the unknowns of the vertices and edges around it.
std::vector<PrimalFunctional> primalFunctionals(const Discretization& discretization,
                                                int entityClass, bool closed = true);

/// The least modulus of a patch, on its own side of an interface, at the Greville point of each
/// unknown.
std::vector<double> modulusNear(const Discretization& discretization, int patch,
                                const std::vector<int>& unknowns);

}  // namespace Ieti::Details

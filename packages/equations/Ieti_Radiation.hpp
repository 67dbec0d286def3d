#pragma once

#include "Ieti_Problem.hpp"

namespace Ieti::Details {

/// The heat that enters per area, q = absorbed + coefficient (ambient^4 - u^4) + convection
/// (ambient - u).
struct Radiation {
  FieldPtr absorbed, coefficient, convection, ambient;
};

/// Makes a condition the tangent of that law at the iterate: the Robin condition with the
/// coefficient -dq/du and the value q - u dq/du.
void linearizeRadiation(const Radiation& radiation, BoundaryCondition& condition);

}  // namespace Ieti::Details

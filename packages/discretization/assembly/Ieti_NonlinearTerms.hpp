#pragma once

#include "Ieti_Equation.hpp"
#include "Ieti_Space.hpp"

namespace Ieti::Details {

/// Subtracts the integrals of flux(u) . grad v + reaction u v from a residual, for the space's
/// iterate u. The equation must have one component.
void subtractFormOfIterate(const PatchSpace& space, const Equation& equation,
                           std::vector<double>& residual);

/// The heat that is stored while the solution goes from `start` to the space's iterate: the
/// integrals of (H(u) - H(start)) v, where the enthalpy H has the capacity as its derivative. An
/// empty `start` stands for the equation's initial value.
///
/// The capacity is integrated over u adaptively, so a latent heat counts in full even if one time
/// step crosses it.
std::vector<double> integrateStoredHeat(const PatchSpace& space, const Equation& equation,
                                        const std::vector<double>& start);

}  // namespace Ieti::Details

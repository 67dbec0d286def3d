#pragma once

#include "Ieti_Equation.hpp"
#include "Ieti_Space.hpp"

namespace Ieti::Details {

struct SquaredNorms {
  double value = 0, gradient = 0;
};

/// The integrals of |u|^2 and of the form's terms over a patch.
SquaredNorms integrateSolution(const PatchSpace& space, const std::vector<double>& u,
                               const Form& form);
/// The integrals of |u|^2 and of |grad u|^2.
SquaredNorms integrateUnweighted(const PatchSpace& space, const std::vector<double>& u, int points);
/// The integrals of e^2 and of |grad e|^2 for e = u - exact.
SquaredNorms integrateError(const PatchSpace& space, const std::vector<double>& u, int points,
                            const Fields& exact);

/// The area or volume of a patch, whatever its discretization.
double measureOf(const Domain& domain, int patch);

}  // namespace Ieti::Details

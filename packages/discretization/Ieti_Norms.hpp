#pragma once

#include "Ieti_Problem.hpp"
#include "Ieti_Space.hpp"

namespace Ieti::Details {

struct SquaredNorms {
  double value = 0, gradient = 0;
};

/// The integrals of u^2 and of diffusion * |grad u|^2 over a patch.
SquaredNorms integrateSolution(const PatchSpace& space, const std::vector<double>& u, int points,
                               const Problem& problem);
/// The same without the diffusion.
SquaredNorms integrateUnweighted(const PatchSpace& space, const std::vector<double>& u, int points);
/// The integrals of e^2 and of |grad e|^2 for e = u - exact.
SquaredNorms integrateError(const PatchSpace& space, const std::vector<double>& u, int points,
                            const Field& exact);

/// The area or volume of a patch, whatever its discretization.
double measureOf(const Domain& domain, int patch);

}  // namespace Ieti::Details

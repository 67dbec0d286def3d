#pragma once

#include "Ieti_LocalMatrix.hpp"
#include "Ieti_Problem.hpp"
#include "Ieti_Space.hpp"

namespace Ieti::Details {

/// A Kronecker sum close to the patch's stiffness matrix. The diagonal of the metric, diffusion
/// included, is sampled in the middle of each element and fitted in the logarithm, by least
/// squares, with products of one-dimensional factors. Those weight the 1D mass and stiffness
/// matrices.
KroneckerSum approximateSeparably(const PatchSpace& space, const Problem& problem);

}  // namespace Ieti::Details

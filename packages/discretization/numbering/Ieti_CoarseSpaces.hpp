// The coarse spline space of the inexact path: a subspace of the discretization on far fewer
// elements. It holds the smooth functions that the patches' surrogates treat badly, above all the
// bending of thin parts.
#pragma once

#include "Ieti_Discretization.hpp"

namespace Ieti::Details {

/// For each patch, a basis of its own degree on some of its knots. Coarse elements are about
/// squares or cubes, and match wherever the fine ones do.
std::vector<TensorBasis> chooseCoarseBases(const Discretization& discretization);

/// The patches' spaces with those bases, as plain B-splines.
std::vector<PatchSpace> coarseSpacesOf(const Discretization& discretization,
                                       const std::vector<TensorBasis>& bases);

/// Numbers the functions of those spaces. Those that are not zero at a fixed unknown, or in a DG
/// term, count as fixed.
Numbering numberCoarseFunctions(const Discretization& discretization,
                                const std::vector<PatchSpace>& spaces);

}  // namespace Ieti::Details

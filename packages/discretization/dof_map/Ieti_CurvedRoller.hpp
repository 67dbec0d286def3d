#pragma once

#include "Ieti_NodeFrames.hpp"
#include "Ieti_TransformedMatrix.hpp"

namespace Ieti::Details {

/// Whether the normal of a side varies by no more than rounded control points explain.
bool isFlat(const PatchSpace& space, int side);

/// Appends the rows of I + L for a curved roller, whose normal is the unknown `slot` of the side's
/// inner nodes.
///
/// It is not enough to hold each coefficient along its own normal. A spline with tangential
/// coefficients is not tangential, so the pressure of the roller would push it sideways, with
/// errors of first order in the stress. Instead, the integral of u . n times each inner function of
/// the side vanishes, as in a mortar method. The functions on the side's border count for their
/// nearest inner one, and the mass matrix of the normal coefficients is lumped. So each of those
/// follows from the tangential ones around it, and the integral of u . n over the side is exactly
/// zero.
void addCurvedRoller(const PatchSpace& space, const Side& side, int slot, NodeFrames& frames,
                     SparseTransform& transform);

}  // namespace Ieti::Details

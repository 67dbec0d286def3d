#pragma once

#include "Ieti_Equation.hpp"
#include "Ieti_LocalMatrix.hpp"
#include "Ieti_Space.hpp"

namespace Ieti::Details {

/// For each component and side, the integral of the Robin coefficient.
using SideReactions = std::array<std::array<double, 6>, 3>;

/// For each component a Kronecker sum close to its part of the patch's matrix. The diagonal of the
/// metric, materials included, is sampled in the middle of each element and fitted in the
/// logarithm, by least squares, with products of one-dimensional factors. Those weight the 1D mass
/// and stiffness matrices. `reaction` is the matrix's, that of the sides included. The components
/// are along the rows of `axes` at each node, or Cartesian if that is empty.
Surrogate approximateSeparably(const PatchSpace& space, const Equation& equation,
                               const std::vector<double>& reaction, const SideReactions& ofSides,
                               const std::vector<Tensor>& axes = {});

/// Measures of a patch's metric and materials that predict how the solvers fare. They are sampled
/// in the middle of each element.
struct PatchStatistics {
  /// The largest value of the minimum coefficient over its smallest.
  double contrast = 1;
  /// The maximum coefficient over the minimum one, at the worst point.
  double anisotropy = 1;
  /// The longest side over the shortest, of the patch or of its elements, whichever is worse.
  double aspectRatio = 1;
  /// The condition number of the metric relative to the fitted one, over the whole patch; only if
  /// `withFit`.
  double fitCondition = 1;
  /// The smallest value of the minimum coefficient, or 0 if the materials are not valid at the
  /// samples.
  double minCoefficient = 0;
};
PatchStatistics patchStatistics(const PatchSpace& space, const Equation& equation, bool withFit);

}  // namespace Ieti::Details

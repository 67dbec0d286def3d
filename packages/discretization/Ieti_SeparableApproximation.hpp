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

/// What a patch's metric and diffusion say about the solvers, from the middles of its elements.
struct PatchSurvey {
  /// The largest diffusion over the least.
  double contrast = 1;
  /// Of the patch or of its elements, whichever is worse: the longest side over the shortest.
  double stretch = 1;
  /// The condition number of the metric relative to the fitted one, over the whole patch; only if
  /// `withFit`.
  double misfit = 1;
};
PatchSurvey surveyPatch(const PatchSpace& space, const Problem& problem, bool withFit);

}  // namespace Ieti::Details

#pragma once

#include "Ieti_Solution.hpp"
#include "Ieti_SpanClasses.hpp"
#include "Ieti_SplineProblem.hpp"
#include "Ieti_Transfer.hpp"

namespace Ieti::Details {

/// An estimate of the energy norm of u - u_h, by the equilibrated residual method with patches in
/// the place of elements (Ainsworth and Oden, A posteriori error estimation in finite element
/// analysis, 2000).
///
/// The residual of u_h is tested with splines of a higher degree. Neighbours share out its part
/// on their interface, so that on each patch it vanishes for the splines of u_h. Each patch then
/// solves a PatchErrorProblem by itself. Jumps across DG interfaces add their penalty.
/// docs/refinement.md says what this assumes.
struct ErrorEstimate {
  /// All errors here are squared, and relative to this squared norm of the solution.
  double energy = 0;
  double total = 0;
  /// For this rank's patches.
  LocalVectors byElement{};
  /// For all patches, the part that a finer span would lessen. It is empty unless it has been asked
  /// for.
  std::vector<SpanValues> bySpan{};

  /// The middle of the element with the largest error, its patch in the user's file, and its least
  /// width.
  struct Place {
    Point x{};
    int patch = 0;
    double width = 0;
  } worst{};

  /// The name of a condition that puts a load on a point, or in 3D on an edge, as a force or as a
  /// support. The energy is then infinite. It is empty if there is none.
  std::string concentratedLoad{};
};

/// `tolerance` is the solver's. Collective.
ErrorEstimate estimateError(const CommPtr& comm, const SplineProblem& problem,
                            const Solution& solution, const Solution::Norms& norms,
                            double tolerance, bool withSpans);

}  // namespace Ieti::Details

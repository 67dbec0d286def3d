// Along the lines of one direction, the coefficients G_ab of a smooth volume are combinations of a
// few functions. Each of those gives the matrix one Kronecker product.
#pragma once

#include "Ieti_KroneckerMatrix.hpp"
#include "Ieti_Pack.hpp"
#include "Ieti_PatchAssembler.hpp"

namespace Ieti::Details {

/// The matrix has each G_ab to within `tolerance` times the root of G_aa G_bb, at every quadrature
/// point. Returns nothing if a stencil would be cheaper on a processor with `lanes` doubles in a
/// register, as it always is in 2D.
std::optional<PatchSystem<KroneckerMatrix>> assembleKronecker(const PatchSpace& space,
                                                              const Equation& equation,
                                                              double tolerance,
                                                              int lanes = registerWidth);

/// What such a matrix costs. Both are 0 for a patch that would get a stencil.
struct KroneckerSize {
  double bytes = 0;
  /// The floating-point operations of a product with all terms.
  double flops = 0;
};
/// Predicts that from a sample of the lines.
KroneckerSize predictKroneckerSize(const PatchSpace& space, const Equation& equation,
                                   double tolerance);

}  // namespace Ieti::Details

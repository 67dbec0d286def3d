#pragma once

#include "Ieti_StencilMatrix.hpp"

namespace Ieti::Details {

/// Nested dissection of the interior unknowns of a tensor grid. Separators are as thick as the
/// functions overlap: `degree` layers, fewer at repeated knots, which the cuts therefore prefer.
/// The roles of several components stand one after the other; those of a node share its front.
EliminationOrder dissectGrid(const std::array<Coupling, 3>& couplings,
                             const std::vector<Role>& roles);

struct FactorizationCost {
  double flops = 0;
  /// Doubles in the factor, and in the update matrices alive at one time.
  double entries = 0, workspace = 0;
  double interfaceSize = 0;
};

/// Predicts what dissectGrid's order costs on a grid of `size` with `interfaceSides[k]` (0 to 2)
/// sides across direction k ordered last, in time logarithmic in the size.
FactorizationCost predictFactorization(const std::array<double, 3>& size, int degree,
                                       const Index& interfaceSides, int components);

}  // namespace Ieti::Details

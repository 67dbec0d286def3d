#pragma once

#include "Ieti_Quadrature.hpp"

namespace Ieti::Details {

/// Adds the sum over a grid's points of ofValue B_i + ofSlope[k] dB_i/du_k to result[i], for all
/// functions of the patch. `ofValue` may be null, and so may ofSlope[2]. It is
/// QuadratureGrid::integrate for all these densities in one pass.
void integrateJets(const QuadratureGrid& grid, const std::array<const double*, 3>& ofSlope,
                   const double* ofValue, double* result);

}  // namespace Ieti::Details

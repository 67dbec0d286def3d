#pragma once

#include "Ieti_Quadrature.hpp"
#include "Ieti_StencilMatrix.hpp"

namespace Ieti::Details {

/// Where G_ab = G_ba lies among the coefficient arrays.
constexpr int symmetricIndex(int a, int b) {
  return a < b ? b * (b + 1) / 2 + a : a * (a + 1) / 2 + b;
}

/// Writes A_ij = sum over points and over a, b < operators of G_ab (D_a B_i) (D_b B_j), where D_a
/// differentiates in direction a, or for a = dimension does nothing. The coefficients G, weights
/// included, are consecutive arrays over the grid's points. The sums run one direction at a time
/// over the whole patch, so an entry costs O(degree^2) and there are no element matrices.
void sumFactorize(const QuadratureGrid& grid, int operators, const double* coefficients,
                  Array<double>& workspace, StencilMatrix& matrix);

}  // namespace Ieti::Details

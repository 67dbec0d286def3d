#pragma once

#include <Kokkos_Core.hpp>
#include <memory>

#include "Ieti_PairTable.hpp"
#include "Ieti_Quadrature.hpp"
#include "Ieti_StencilMatrix.hpp"

namespace Ieti::Details {

/// Where G_ab lies among the coefficient arrays.
struct CoefficientLayout {
  int operators = 0;
  bool symmetric = true;

  KOKKOS_INLINE_FUNCTION constexpr int index(int a, int b) const {
    return !symmetric ? a * operators + b : a < b ? b * (b + 1) / 2 + a : a * (a + 1) / 2 + b;
  }
  KOKKOS_INLINE_FUNCTION constexpr int arrays() const {
    return symmetric ? operators * (operators + 1) / 2 : operators * operators;
  }
};

/// Writes A_ij = sum over points and over a, b < operators of G_ab (D_a B_i) (D_b B_j) into the
/// matrix's part for the components c and d, and its transpose into that for d and c. D_a
/// differentiates in direction a, or for a = dimension does nothing. The coefficients G, weights
/// included, are consecutive arrays over the grid's points. The sums run one direction at a time
/// over the whole patch, so an entry costs O(degree^2) and there are no element matrices.
class SumFactorization {
 public:
  SumFactorization(const QuadratureGrid& grid, StencilMatrix& matrix);
  void write(int c, int d, const CoefficientLayout& layout, const double* coefficients,
             Array<double>& workspace) const;

 private:
  const QuadratureGrid& grid_;
  StencilMatrix& matrix_;
  const std::array<PairTable, 3> pairs_;
};

}  // namespace Ieti::Details

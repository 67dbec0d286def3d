#pragma once

#include <array>

#include "Ieti_Dense.hpp"
#include "Ieti_LocalMatrix.hpp"

namespace Ieti::Details {

void applyKroneckerSum(const KroneckerSum& sum, const double* x, double* y);
std::vector<double> diagonalOf(const KroneckerSum& sum);

/// The unknowns of the smallest box around some, first index fastest.
std::vector<int> boxAround(const KroneckerSum& sum, const std::vector<int>& unknowns);

/// The inverse of a Kronecker sum's principal block on the smallest box around some unknowns.
/// With K_k U_k = M_k U_k Lambda_k in each direction, it is (U x U x U) (sum of the Lambda)^-1 (U x
/// U x U)^T. Where the block annihilates constants, this is its pseudo-inverse.
class FastDiagonalization {
 public:
  FastDiagonalization(const KroneckerSum& sum, const std::vector<int>& unknowns);

  bool singular() const { return singular_; }
  /// The unknowns in the box, first index fastest.
  const std::vector<int>& box() const { return box_; }
  /// In place, on values in the order of box().
  void solve(double* x) const;

 private:
  int dimension_;
  std::array<int, 3> size_{1, 1, 1};
  bool singular_ = false;
  std::vector<int> box_;
  std::array<DenseMatrix, 3> eigenvectors_;
  std::array<std::vector<double>, 3> eigenvalues_{{{0.0}, {0.0}, {0.0}}};
};

}  // namespace Ieti::Details

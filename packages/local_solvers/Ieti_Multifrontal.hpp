#pragma once

#include "Ieti_ColumnKernel.hpp"
#include "Ieti_FrontalTree.hpp"

namespace Ieti::Details {

/// The partial Cholesky factorization
///
///     [ K_II  K_IG ]   [ L_II  0 ] [ I  0 ] [ L_II^T  L_GI^T ]
///     [ K_GI  K_GG ] = [ L_GI  I ] [ 0  S ] [ 0       I      ]
///
/// by dense fronts. Vectors have the matrix's size and order, one column after the other; excluded
/// entries are left alone.
class Multifrontal {
 public:
  Multifrontal(const LocalMatrix& matrix, const Splitting& splitting, const EliminationOrder& order)
      : tree_(matrix, splitting, order) {}

  const FrontalTree& tree() const { return tree_; }
  /// Writes the lower triangle of S. Throws if K_II is singular or indefinite.
  void factor(const LocalMatrix& matrix, const Block& schur, Array<double>& workspace);
  /// Applies the inverse of the left factor: the interface entries become f_G - K_GI K_II^-1 f_I.
  void forward(double* x, int columns) const;
  /// Applies the inverse of the right factor.
  void backward(double* x, int columns) const;

 private:
  using Front = FrontalTree::Front;
  const double* triangleOf(const Front& front) const { return factor_.data() + front.factorOffset; }
  Block belowTriangle(const Front& front) const {
    return asBlock(triangleOf(front) + front.triangleSize(), front.rest(), front.pivots);
  }
  FrontColumns columnsOf(const Front& front) const {
    return {triangleOf(front), belowTriangle(front), front.firstPivot, front.rows.data()};
  }
  void keep(const Front& front, const Block& panel);
  void eliminate(const std::vector<int>& fronts, const LocalMatrix& matrix, double* workspace);
  /// These work in the order of the elimination, with the `width` columns of an unknown together.
  void forward(const std::vector<int>& fronts, double* y, int width) const;
  void backward(const std::vector<int>& fronts, double* y, int width) const;
  Array<double> permuted(const double* x, int columns) const;
  void unpermute(const Array<double>& y, double* x, int columns) const;

  FrontalTree tree_;
  Array<double> factor_;
};

/// Whether a Cholesky pivot, the square of `root`, stands clear of the round-off of eliminating
/// `size` unknowns from a diagonal entry that was `original`.
bool isSoundPivot(double root, double original, int size);
[[noreturn]] void throwNotPositiveDefinite();

}  // namespace Ieti::Details

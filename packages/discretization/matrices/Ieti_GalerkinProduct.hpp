// Z^T A Z for a knot insertion Z and the matrix A of a tensor grid.
//
// An entry of A belongs to one pair of functions in each direction, so A is a tensor with three
// indices, which are pairs. The product coarsens these indices one after the other.
#pragma once

#include <functional>

#include "Ieti_KnotInsertion.hpp"
#include "Ieti_StencilMatrix.hpp"

namespace Ieti::Details {

/// Takes the pairs (i, j) of one direction to coarse pairs (I, J), with the weights Z_iI Z_jJ.
class PairCoarsening {
 public:
  /// Where a matrix stores the pair (i, j), or a negative number if it has no such entries.
  using Position = std::function<int(int i, int j)>;

  /// With `upperHalf` it takes only the pairs with j > i, and half of those with j = i.
  PairCoarsening(const KnotInsertion& z, int direction, bool upperHalf, const Position& position);

  /// The number of coarse pairs. They are in the order of Coupling::pair.
  int size() const { return count(sources_); }
  /// Coarsens the slowest index of a tensor that has `rest` entries for each pair. In the result
  /// that index is the fastest.
  Array<double> apply(const double* tensor, size_t rest) const;

 private:
  struct Source {
    int pair;
    double weight;
  };
  template <int Width>
  void applyToColumns(const double* tensor, size_t rest, double* result) const;

  std::vector<std::vector<Source>> sources_;
};

/// A symmetric matrix is stored as the U in A = U + U^T. This class collects Z^T U Z, and completes
/// it to Z^T A Z.
class GalerkinProduct {
 public:
  /// `order` has the directions of the collected tensors, from the fastest index to the slowest.
  GalerkinProduct(const KnotInsertion& z, int components, const Index& order);

  /// The tensor for the rows of component c and the columns of component d. It starts as zero.
  Array<double>& part(int c, int d) { return parts_[c * components_ + d]; }
  std::unique_ptr<StencilMatrix> complete() const;

 private:
  void completePart(int c, int d, StencilMatrix& matrix) const;

  const TensorBasis& basis_;
  int components_;
  std::array<Coupling, 3> pairs_;
  std::array<size_t, 3> strides_{};
  std::vector<Array<double>> parts_;
};

}  // namespace Ieti::Details

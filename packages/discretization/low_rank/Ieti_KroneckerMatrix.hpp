#pragma once

#include "Ieti_Array.hpp"
#include "Ieti_PatchMatrix.hpp"

namespace Ieti::Details {

/// The matrix of a volume as a sum of Kronecker products, each of a band matrix along one direction
/// and a stencil on the plane of the other two. Here that direction is always called 1: direction k
/// is the patch's (k + turn) % 3. Products are formed from differences throughout.
class KroneckerMatrix final : public GridMatrix {
 public:
  /// Where a term has the derivative of its trial function. `None` also stands for terms that mix
  /// values with derivatives in the plane, as those of a rational space do.
  enum class Derivative { InPlane, AlongLine, None };

  /// Up to packWidth terms of one kind.
  struct Batch {
    /// The components of the rows and the columns.
    int test, trial;
    Derivative derivative;
    int terms;
    /// The batch with the transposed terms, which may be this one.
    int partner;
    /// For each node (i0, i2), the entries of the nodes with j2 >= i2; the partner has the others.
    /// By i2, i0, j2 - i2, j0 - i0 + degree, and term.
    Array<double> planes;
    /// By i1 - j1 + degree, term, and j1, padded to lineLength(). With a derivative along the line,
    /// they multiply x(j1) - x(j1 - 1).
    Array<double> bands;
    /// For each term, the matrix's error if it and all later terms are dropped, relative to the
    /// error allowed.
    std::vector<double> errorWithout{};
  };

  /// `size` is in the turned directions.
  KroneckerMatrix(const Index& size, int turn, int degree, int components);
  /// The caller writes its planes, and its bands, which start as zeros.
  Batch& addBatch(int test, int trial, Derivative derivative, int terms, int partner);
  /// A(i, j) *= weights[i] * weights[j], by the patch's nodes. The functions must then sum to one.
  void setWeights(std::vector<double> weights) { weights_ = std::move(weights); }
  int batchCount() const { return count(batches_); }
  int termCount() const;
  int lineLength() const { return length_; }
  /// The patch's number of a node.
  int nodeAt(const Index& i) const {
    return i[0] * strides_[0] + i[1] * strides_[1] + i[2] * strides_[2];
  }

  int row(int index, int* columns, double* values) const override;
  std::vector<double> diagonal() const override;
  void apply(const double* x, double* y) const override { applyRelaxed(x, y, 0); }
  void applyRelaxed(const double* x, double* y, double relaxation) const override;
  void applyToDifferences(const double* x, double* y) const override { apply(x, y); }
  std::unique_ptr<StencilMatrix> coarsened(const KnotInsertion& z) const override;

 private:
  /// The terms' entries for the nodes (i0, i2) and (j0, j2), and the step to those of j0 + 1.
  std::pair<const double*, ptrdiff_t> planeEntries(const Batch& batch, int i0, int i2, int j0,
                                                   int j2) const;
  double bandEntry(const Batch& batch, int term, int i1, int j1) const;
  double entry(int c, const Index& i, int d, const Index& j) const;
  Array<double> planesByPairs(const Batch& batch) const;
  Array<double> bandsByPairs(const Batch& batch) const;
  void multiplyByWeights(double* x) const;

  /// The product without the weights.
  void applyTerms(const double* x, double* y, double relaxation) const;
  struct Slab;
  Slab slabOf(const Batch& batch, int i2, const double* lines) const;
  template <int Terms, int Registers>
  void applyAtNode(const Slab& slab, int firstTerm, int i0, int first, double* sums) const;
  void applyToSlab(int c, int i2, const double* values, const double* differences,
                   double relaxation, double* y) const;
  /// How far apart the shifted sums of applyToSlab are.
  size_t sumStride() const;

  Index strides_{};
  int turn_, length_;
  /// Empty unless the space is rational.
  std::vector<double> weights_;
  std::vector<Batch> batches_;
};

}  // namespace Ieti::Details

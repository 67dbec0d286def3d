#pragma once

#include "Ieti_Array.hpp"
#include "Ieti_PatchMatrix.hpp"
#include "Ieti_Space.hpp"

namespace Ieti::Details {

/// Which B-splines of one direction overlap: i meets lowest[i] to highest[i]. The stored pairs
/// (i, j) are numbered row by row; a `half` direction stores only j >= i.
struct Coupling {
  Coupling() = default;
  Coupling(const KnotVector& basis, bool storesHalf);

  int size() const { return count(lowest); }
  int firstStored(int i) const { return half ? i : lowest[i]; }
  bool couples(int i, int j) const { return j >= lowest[i] && j <= highest[i]; }
  int pair(int i, int j) const { return start[i] + j - firstStored(i); }
  int pairs() const { return start.back(); }

  bool half = false;
  Array<int> lowest, highest, start;
};

/// The symmetric matrix of a tensor-product patch, without column indices. For each pair of
/// direction 2 and each pair of direction 1 it holds one block: the 2 degree + 1 diagonals of
/// direction 0, padded with zeros. The last direction is stored by half. With several components,
/// each pair of them has such a part.
class StencilMatrix final : public GridMatrix {
 public:
  /// The values are left for the assembly to write.
  StencilMatrix(const PatchSpace& space, int components)
      : StencilMatrix(space.basis, components, space.hasConstants()) {}
  /// A matrix of zeros, which will not keep track of its row sums.
  static std::unique_ptr<StencilMatrix> zeros(const TensorBasis& basis, int components);

  int row(int i, int* columns, double* values) const override;
  void scatterRow(int i, const int* target, double* out) const override;
  void appendColumns(const int* rows, int size, std::vector<int>& columns) const override;
  std::vector<double> diagonal() const override;
  void apply(const double* x, double* y) const override;
  void applyToMany(const std::vector<const double*>& x,
                   const std::vector<double*>& y) const override;
  EliminationOrder eliminationOrder(const std::vector<Role>& roles) const override;
  void applyToDifferences(const double* x, double* y) const override;
  void addRowsTo(const std::vector<int>& rows, double* sum) const override;
  std::unique_ptr<StencilMatrix> coarsened(const KnotInsertion& z) const override;

  /// Adds to the entry of two overlapping functions, in the components c and d. Its mirror image
  /// is a call of its own.
  void add(int c, const Index& i, int d, const Index& j, double value);
  /// Adds to A(i, j) and to A(j, i), for two unknowns. Returns false if their functions do not
  /// overlap.
  bool addSymmetrically(int i, int j, double value);
  /// A(i, j) *= factors[i] * factors[j], by node.
  void scale(const std::vector<double>& factors);

  const Coupling& coupling(int k) const { return couplings_[k]; }
  int degree() const { return degree_; }
  /// Entry (i0, j0) of a block is at (j0 - i0 + degree) * size[0] + i0.
  int blockSize() const { return blockSize_; }
  /// The part with the rows of component c and the columns of component d.
  double* blocks(int c, int d) { return values_.data() + partOffset(c, d); }
  /// Visits (i, j, block) for the blocks of that part. They couple the lines of direction 0 that
  /// start at i and at j.
  template <class Visit>
  void forEachBlock(int c, int d, const Visit& visit) {
    for (const Index& i : indicesIn({1, size_[1], size_[2]}))
      for (const Index& j : storedLines(i))
        visit(i, j, blocks(c, d) + blockOffset(i[1], j[1], i[2], j[2]));
  }

  /// A step of apply(), on padded lines. It is public because CUDA allows no kernel in a private
  /// member.
  void applyPart(int c, int d, const double* in, double* out, size_t stride) const;

 private:
  StencilMatrix(const TensorBasis& basis, int components, bool knowsConstants);

  /// The lines of direction 0 whose blocks with line i are stored.
  IndexBox storedLines(const Index& i) const {
    return {{0, couplings_[1].firstStored(i[1]), i[2]},
            {1, couplings_[1].highest[i[1]] + 1, couplings_[2].highest[i[2]] + 1}};
  }
  /// Visits a row in lines along direction 0: (first column, length, first value, step between
  /// values).
  template <class Visit>
  void forEachLine(int index, const Visit& visit) const;
  /// For up to `Registers` registers of vectors; see StencilBlockProduct.cpp.
  template <int Registers>
  void applyInRegisters(const double* const* x, double* const* y, int vectors) const;
  void addDifferences(int c, int d, const double* x, double* y) const;

  size_t partOffset(int c, int d) const { return (c * components_ + d) * partSize_; }
  size_t blockOffset(int i1, int j1, int i2, int j2) const {
    return (static_cast<size_t>(couplings_[2].pair(i2, j2)) * couplings_[1].pairs() +
            couplings_[1].pair(i1, j1)) *
           blockSize_;
  }

  int dimension_, blockSize_;
  size_t partSize_ = 0;
  /// Whether timesConstant() is exact, which needs a space that has the constants.
  bool knowsConstants_;
  std::array<Coupling, 3> couplings_;
  Array<double> values_;
};

}  // namespace Ieti::Details

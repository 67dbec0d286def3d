#pragma once

#include <memory>
#include <optional>

#include "Ieti_LocalMatrix.hpp"

namespace Ieti::Details {

class KnotInsertion;
class StencilMatrix;

/// The matrix of a patch, whose unknowns stand as in its PatchLayout.
class PatchMatrix : public LocalMatrix {
 public:
  /// A times the function that is 1 in component c; empty if that has no energy. It is summed from
  /// the terms that do not cancel.
  virtual std::vector<double> timesConstant(int c) const = 0;
  /// A x from those products and from the differences between x at the row's node and at the
  /// others. Its round-off is set by the differences of x, and not by its values. The space must
  /// have the constants.
  virtual void applyToDifferences(const double* x, double* y) const = 0;
  virtual void addRowsTo(const std::vector<int>& rows, double* sum) const = 0;
  /// *y[j] = A *x[j] for several vectors, which some formats do faster together.
  virtual void applyToMany(const std::vector<const double*>& x,
                           const std::vector<double*>& y) const {
    for (size_t j = 0; j < x.size(); ++j) apply(x[j], y[j]);
  }
  /// The Galerkin product Z^T A Z, or null if this format cannot give it.
  virtual std::unique_ptr<StencilMatrix> coarsened(const KnotInsertion& z) const;
};

/// For each node, the sum of some terms' entries in the row of component `test` and the columns of
/// component `trial`.
struct RowSums {
  int test, trial;
  std::vector<double> values;
  /// Whether these terms have no derivative. The others differentiate only the test function, or
  /// only the trial function.
  bool isReaction = true;
};

/// A patch matrix whose unknowns are just the nodes of a tensor grid, component after component.
class GridMatrix : public PatchMatrix {
 public:
  /// `degree` is the highest of the directions.
  GridMatrix(const Index& size, int degree, int components)
      : size_(size), degree_(degree), nodes_(volume(size)), components_(components) {}

  int size() const final { return components_ * nodes_; }
  int longestRow() const final {
    const auto width = [&](int k) { return std::min(size_[k], 2 * degree_ + 1); };
    return components_ * width(0) * width(1) * width(2);
  }
  /// These two suit formats whose rows are slow to read, but whose products are fast.
  void scatterRow(int index, const int* target, double* out) const override;
  void addRowsTo(const std::vector<int>& rows, double* sum) const override;
  const Surrogate* separableApproximation() const final {
    return separable_ ? &*separable_ : nullptr;
  }
  void setSeparableApproximation(Surrogate surrogate) { separable_ = std::move(surrogate); }

  /// The row sums of all terms that do not annihilate constants.
  const std::vector<RowSums>& rowSums() const { return rowSums_; }
  /// Those of one block, for the caller to add to.
  std::vector<double>& rowSums(int test, int trial, bool isReaction = true);
  /// For each unknown, the row sum of the terms without derivatives in its own component. It is
  /// empty if there are no such terms.
  std::vector<double> reaction() const;
  std::vector<double> timesConstant(int c) const final;

 protected:
  /// y += A times the function that has these constant components.
  void addTimesConstants(const std::array<double, 3>& constants, double* y) const;

  const Index size_;
  const int degree_, nodes_, components_;

 private:
  std::vector<RowSums> rowSums_;
  std::optional<Surrogate> separable_;
};

}  // namespace Ieti::Details

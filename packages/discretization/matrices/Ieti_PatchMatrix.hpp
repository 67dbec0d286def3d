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
  /// The Galerkin product Z^T A Z, or null if this format cannot give it.
  virtual std::unique_ptr<StencilMatrix> coarsened(const KnotInsertion& z) const;
};

/// A patch matrix whose unknowns are just the nodes of a tensor grid, component after component.
class GridMatrix : public PatchMatrix {
 public:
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

  /// The row sums of the terms without derivatives; empty if there are none.
  const std::vector<double>& reaction() const { return reaction_; }
  void addReaction(int unknown, double value) {
    reaction_.resize(size(), 0.0);
    reaction_[unknown] += value;
  }
  std::vector<double> timesConstant(int c) const final {
    std::vector<double> product(reaction_.size(), 0.0);
    for (int i = c * nodes_; !product.empty() && i < (c + 1) * nodes_; ++i)
      product[i] = reaction_[i];
    return product;
  }

 protected:
  const Index size_;
  const int degree_, nodes_, components_;

 private:
  std::vector<double> reaction_;
  std::optional<Surrogate> separable_;
};

}  // namespace Ieti::Details

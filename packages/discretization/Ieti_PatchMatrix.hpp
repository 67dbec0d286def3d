#pragma once

#include "Ieti_LocalMatrix.hpp"

namespace Ieti::Details {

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
  virtual void addRowTo(int i, double* sum) const = 0;
};

}  // namespace Ieti::Details

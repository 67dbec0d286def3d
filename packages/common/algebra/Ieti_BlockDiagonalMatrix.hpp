#pragma once

#include <memory>

#include "Ieti_LocalMatrix.hpp"

namespace Ieti::Details {

/// One matrix several times along the diagonal. The blocks beside it have no entries.
class BlockDiagonalMatrix final : public LocalMatrix {
 public:
  BlockDiagonalMatrix(std::shared_ptr<const LocalMatrix> block, int copies)
      : block_(std::move(block)), rows_(block_->size()), copies_(copies) {}

  int size() const override { return copies_ * rows_; }
  int longestRow() const override { return block_->longestRow(); }
  int row(int i, int* columns, double* values) const override {
    const int length = block_->row(i % rows_, columns, values);
    for (int k = 0; k < length; ++k) columns[k] += i - i % rows_;
    return length;
  }
  void scatterRow(int i, const int* target, double* out) const override {
    block_->scatterRow(i % rows_, target + (i - i % rows_), out);
  }
  std::vector<double> diagonal() const override {
    const std::vector<double> ofBlock = block_->diagonal();
    return tabulated(size(), [&](int i) { return ofBlock[i % rows_]; });
  }
  void apply(const double* x, double* y) const override {
    for (int first = 0; first < size(); first += rows_) block_->apply(x + first, y + first);
  }

 private:
  std::shared_ptr<const LocalMatrix> block_;
  int rows_, copies_;
};

}  // namespace Ieti::Details

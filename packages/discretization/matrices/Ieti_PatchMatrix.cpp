#include "Ieti_PatchMatrix.hpp"

#include "Ieti_StencilMatrix.hpp"

namespace Ieti::Details {

std::unique_ptr<StencilMatrix> PatchMatrix::coarsened(const KnotInsertion&) const { return {}; }

void GridMatrix::scatterRow(int index, const int* target, double* out) const {
  RowReader(*this).entries(index, [&](int j, double value) {
    if (target[j] >= 0) out[target[j]] = value;
  });
}

void GridMatrix::addRowsTo(const std::vector<int>& rows, double* sum) const {
  std::vector<double> chosen(size(), 0.0), product(size());
  for (int i : rows) chosen[i] += 1;
  apply(chosen.data(), product.data());
  addScaled(1, product.data(), sum, size());
}

std::vector<double>& GridMatrix::rowSums(int test, int trial, bool isReaction) {
  for (RowSums& block : rowSums_)
    if (block.test == test && block.trial == trial && block.isReaction == isReaction)
      return block.values;
  return rowSums_.emplace_back(RowSums{test, trial, std::vector<double>(nodes_, 0.0), isReaction})
      .values;
}

std::vector<double> GridMatrix::reaction() const {
  std::vector<double> sums(rowSums_.empty() ? 0 : size(), 0.0);
  for (const auto& [test, trial, values, isReaction] : rowSums_)
    if (isReaction && test == trial) addScaled(1, values.data(), &sums[test * nodes_], nodes_);
  return sums;
}

void GridMatrix::addTimesConstants(const std::array<double, 3>& constants, double* y) const {
  for (const RowSums& block : rowSums_)
    addScaled(constants[block.trial], block.values.data(), y + block.test * nodes_, nodes_);
}

std::vector<double> GridMatrix::timesConstant(int c) const {
  std::vector<double> product(rowSums_.empty() ? 0 : size(), 0.0);
  addTimesConstants(unitVector(c), product.data());
  return product;
}

}  // namespace Ieti::Details

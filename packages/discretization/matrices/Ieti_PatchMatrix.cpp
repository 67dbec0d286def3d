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

}  // namespace Ieti::Details

#include "Ieti_LocalMatrix.hpp"

#include "Ieti_Ranges.hpp"

namespace Ieti::Details {

double KroneckerSum::massAcross(int k) const {
  double product = 1;
  for (int l = 0; l < dimension; ++l)
    if (l != k) product *= sumOf(mass[l]);
  return product;
}

// The 1D stiffnesses in series, times the masses of the other directions.
double KroneckerSum::minConductance() const {
  return minOf(tabulated(dimension, [&](int k) {
    double resistance = 0;
    for (size_t i = 0; i < stiffness[k].size(); i += size[k] + 1) resistance += 1 / stiffness[k][i];
    return massAcross(k) / resistance;
  }));
}

void LocalMatrix::appendColumns(const int* rows, int size, std::vector<int>& columns) const {
  size_t end = columns.size();
  columns.resize(end + static_cast<size_t>(size) * longestRow());
  for (int k = 0; k < size; ++k) end += row(rows[k], columns.data() + end, nullptr);
  columns.resize(end);
}

}  // namespace Ieti::Details

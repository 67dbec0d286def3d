// The product of a StencilMatrix with several vectors. Those lie side by side in the registers, so
// that each entry of the matrix is read from memory once for all of them.

#include "Ieti_Kernel.hpp"
#include "Ieti_Pack.hpp"
#include "Ieti_StencilMatrix.hpp"
#include "Ieti_Tasks.hpp"

namespace Ieti::Details {
namespace {

/// So many rows have their sums in registers at once.
constexpr int rowsAtOnce = 4;

/// The entries that couple the rows of one line of direction 0 with the columns of another. That of
/// row i and of the column i + k - degree is at first[i + k * step].
struct LineCoupling {
  const double* first;
  ptrdiff_t step;
  /// The other line's values, from `degree` places before its start.
  const double* values;
};

template <int Registers>
void sumRows(const std::vector<LineCoupling>& couplings, int diagonals, int firstRow,
             double* result) {
  constexpr ptrdiff_t width = static_cast<ptrdiff_t>(Registers) * registerWidth;
  Register sums[rowsAtOnce][Registers] = {};
  for (const auto& [first, step, values] : couplings) {
    const double *entries = first + firstRow, *x = values + firstRow * width;
    for (int k = 0; k < diagonals; ++k, entries += step, x += width) {
#pragma GCC unroll 4
      for (int i = 0; i < rowsAtOnce; ++i)
#pragma GCC unroll 4
        for (int r = 0; r < Registers; ++r)
          sums[i][r] += entries[i] * registerAt(x + i * width + r * registerWidth);
    }
  }
  for (int i = 0; i < rowsAtOnce; ++i)
    for (int r = 0; r < Registers; ++r) storeAt(result + i * width + r * registerWidth, sums[i][r]);
}

}  // namespace

template <int Registers>
void StencilMatrix::applyInRegisters(const double* const* x, double* const* y, int vectors) const {
  constexpr int width = Registers * registerWidth;
  const int length = size_[0], lines = size_[1] * size_[2], last = dimension_ - 1;
  const size_t stride = static_cast<size_t>(length + 2 * degree_) * width;
  Array<double> padded(stride * lines * components_, 0.0);
  for (int line = 0; line < lines * components_; ++line)
    for (int j = 0; j < vectors; ++j)
      for (int i = 0; i < length; ++i)
        padded[line * stride + (i + degree_) * width + j] = x[j][line * length + i];

  forEachTask("Ieti::applyStencil", lines * components_, [&](int task, int) {
    const int c = task % components_, line = task / components_;
    const Index i{0, line % size_[1], line / size_[1]};
    const IndexBox neighbours{
        {0, couplings_[1].lowest[i[1]], couplings_[2].lowest[i[2]]},
        {components_, couplings_[1].highest[i[1]] + 1, couplings_[2].highest[i[2]] + 1}};
    // A block that is not stored is read from its transpose. Entries beyond the line meet the
    // zeros.
    const auto couplings = mapped(neighbours, [&](const Index& j) -> LineCoupling {
      const double* values = &padded[(j[0] * lines + j[1] + size_[1] * j[2]) * stride];
      if (j[last] >= i[last])
        return {&values_[partOffset(c, j[0]) + blockOffset(i[1], j[1], i[2], j[2])], length,
                values};
      return {&values_[partOffset(j[0], c) + blockOffset(j[1], i[1], j[2], i[2]) +
                       degree_ * (2 * length - 1)],
              1 - length, values};
    });
    for (int next = 0; next < length; next += rowsAtOnce) {
      const int firstRow = std::min(next, length - rowsAtOnce);
      double sums[rowsAtOnce * width];
      sumRows<Registers>(couplings, 2 * degree_ + 1, firstRow, sums);
      for (int j = 0; j < vectors; ++j)
        for (int k = 0; k < rowsAtOnce; ++k)
          y[j][(c * lines + line) * length + firstRow + k] = sums[k * width + j];
    }
  });
}

void StencilMatrix::applyToMany(const std::vector<const double*>& x,
                                const std::vector<double*>& y) const {
  if (!kernelsRunOnHost || size_[0] < std::max(rowsAtOnce, degree_))
    return PatchMatrix::applyToMany(x, y);
  for (int first = 0; first < count(x); first += 3 * registerWidth) {
    const int vectors = std::min(count(x) - first, 3 * registerWidth);
    if (vectors == 1)
      apply(x[first], y[first]);
    else if (vectors <= registerWidth)
      applyInRegisters<1>(&x[first], &y[first], vectors);
    else if (vectors <= 2 * registerWidth)
      applyInRegisters<2>(&x[first], &y[first], vectors);
    else
      applyInRegisters<3>(&x[first], &y[first], vectors);
  }
}

}  // namespace Ieti::Details

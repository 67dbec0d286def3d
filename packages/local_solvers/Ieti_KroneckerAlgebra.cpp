#include "Ieti_KroneckerAlgebra.hpp"

#include <algorithm>
#include <tuple>

#include "Ieti_Tasks.hpp"

namespace Ieti::Details {
namespace {

using Size = std::array<int, 3>;

// y = beta y + (op(matrix) along direction k of the tensor x), in slices for the free threads.
void multiplyAlong(int k, const Block& matrix, char op, const Size& size, const double* x,
                   double beta, double* y) {
  const int n = size[k],
            before = k == 0   ? 1
                     : k == 1 ? size[0]
                              : size[0] * size[1],
            after = size[0] * size[1] * size[2] / (before * n);
  const char transposed = op == 'N' ? 'T' : 'N';
  const int lanes = laneCount();
  forEachTask("Ieti::kronecker", lanes, [&](int task, int) {
    const auto slice = [&](int length) {
      return std::pair(length / lanes * task,
                       task + 1 == lanes ? length - length / lanes * task : length / lanes);
    };
    if (k == 0) {
      const auto [begin, width] = slice(after);
      return multiply(1, matrix, op, asBlock(x, n, after).part(0, begin, n, width), 'N', beta,
                      asBlock(y, n, after).part(0, begin, n, width));
    }
    const auto [begin, height] = slice(before);
    for (size_t slab = 0; slab < static_cast<size_t>(after) * before * n;
         slab += static_cast<size_t>(before) * n)
      multiply(1, asBlock(x + slab, before, n).part(begin, 0, height, n), 'N', matrix, transposed,
               beta, asBlock(y + slab, before, n).part(begin, 0, height, n));
  });
}

// The first index and the extent, in direction k, of the smallest box around the unknowns.
std::pair<int, int> rangeOf(const Size& whole, int k, const std::vector<int>& unknowns) {
  const int stride = k == 0 ? 1 : k == 1 ? whole[0] : whole[0] * whole[1];
  int first = whole[k], last = 0;
  for (int i : unknowns) {
    first = std::min(first, i / stride % whole[k]);
    last = std::max(last, i / stride % whole[k]);
  }
  return {first, last + 1 - first};
}

DenseMatrix principalBlock(const std::vector<double>& matrix, int whole, int begin, int size) {
  DenseMatrix block(size, size);
  for (int j = 0; j < size; ++j)
    std::copy_n(&matrix[begin + static_cast<size_t>(whole) * (begin + j)], size, block.column(j));
  return block;
}

}  // namespace

// After direction k, `masses` has met only mass matrices and `sums` exactly one stiffness matrix.
void applyKroneckerSum(const KroneckerSum& sum, const double* x, double* y) {
  const size_t size = static_cast<size_t>(sum.size[0]) * sum.size[1] * sum.size[2];
  Array<double> memory(3 * size);
  const double *masses = x, *sums = nullptr;
  for (int k = 0; k < sum.dimension; ++k) {
    const Block stiffness = asBlock(sum.stiffness[k].data(), sum.size[k], sum.size[k]),
                mass = asBlock(sum.mass[k].data(), sum.size[k], sum.size[k]);
    double* nextSums = (sum.dimension - k) % 2 == 1 ? y : memory.data();
    multiplyAlong(k, stiffness, 'N', sum.size, masses, 0, nextSums);
    if (k > 0) multiplyAlong(k, mass, 'N', sum.size, sums, 1, nextSums);
    sums = nextSums;
    if (k + 1 == sum.dimension) break;
    double* nextMasses = memory.data() + (k + 1) * size;
    multiplyAlong(k, mass, 'N', sum.size, masses, 0, nextMasses);
    masses = nextMasses;
  }
}

std::vector<double> diagonalOf(const KroneckerSum& sum) {
  std::vector<double> masses{1.0}, sums{0.0};
  for (int k = 0; k < sum.dimension; ++k) {
    std::vector<double> nextMasses, nextSums;
    for (size_t i = 0; i < sum.mass[k].size(); i += sum.size[k] + 1)
      for (size_t j = 0; j < masses.size(); ++j) {
        nextMasses.push_back(masses[j] * sum.mass[k][i]);
        nextSums.push_back(sums[j] * sum.mass[k][i] + masses[j] * sum.stiffness[k][i]);
      }
    masses = std::move(nextMasses);
    sums = std::move(nextSums);
  }
  return sums;
}

std::vector<int> boxAround(const KroneckerSum& sum, const std::vector<int>& unknowns) {
  std::vector<int> box;
  if (unknowns.empty()) return box;
  Size begin{}, size{1, 1, 1};
  for (int k = 0; k < sum.dimension; ++k)
    std::tie(begin[k], size[k]) = rangeOf(sum.size, k, unknowns);
  box.reserve(static_cast<size_t>(size[0]) * size[1] * size[2]);
  for (int i2 = 0; i2 < size[2]; ++i2)
    for (int i1 = 0; i1 < size[1]; ++i1)
      for (int i0 = 0; i0 < size[0]; ++i0)
        box.push_back(begin[0] + i0 +
                      sum.size[0] * (begin[1] + i1 + sum.size[1] * (begin[2] + i2)));
  return box;
}

FastDiagonalization::FastDiagonalization(const KroneckerSum& sum, const std::vector<int>& unknowns)
    : dimension_(sum.dimension), box_(boxAround(sum, unknowns)) {
  if (box_.empty()) return;
  for (int k = 0; k < dimension_; ++k) {
    const auto [begin, size] = rangeOf(sum.size, k, {box_.front(), box_.back()});
    size_[k] = size;
    eigenvectors_[k] = principalBlock(sum.stiffness[k], sum.size[k], begin, size);
    eigenvalues_[k] =
        solveEigenproblem(eigenvectors_[k], principalBlock(sum.mass[k], sum.size[k], begin, size));
    if (size == sum.size[k] && !sum.definite) eigenvalues_[k][0] = 0;
  }
  singular_ = size_ == sum.size && !sum.definite;
}

void FastDiagonalization::solve(double* x) const {
  if (box_.empty()) return;
  Array<double> memory(box_.size());
  double* other = memory.data();
  const auto transform = [&](char op) {
    for (int k = 0; k < dimension_; ++k) {
      multiplyAlong(k, eigenvectors_[k].block(), op, size_, x, 0, other);
      std::swap(x, other);
    }
  };
  transform('T');
  double* line = x;
  for (double third : eigenvalues_[2])
    for (double second : eigenvalues_[1]) {
      const int first = line == x && singular() ? 1 : 0;
      std::fill_n(line, first, 0.0);
      for (int i = first; i < size_[0]; ++i) line[i] /= eigenvalues_[0][i] + second + third;
      line += size_[0];
    }
  transform('N');
}

}  // namespace Ieti::Details

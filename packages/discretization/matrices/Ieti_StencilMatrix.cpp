#include "Ieti_StencilMatrix.hpp"

#include "Ieti_GalerkinProduct.hpp"
#include "Ieti_GridDissection.hpp"
#include "Ieti_Kernel.hpp"

namespace Ieti::Details {
namespace {

struct CouplingView {
  explicit CouplingView(const Coupling& c)
      : size(c.size()),
        half(c.half),
        lowest(c.lowest.data()),
        highest(c.highest.data()),
        start(c.start.data()) {}
  KOKKOS_FUNCTION int firstStored(int i) const { return half ? i : lowest[i]; }
  int size;
  bool half;
  const int *lowest, *highest, *start;
};

/// The number of the first block that couples line (i1, i2) with a line in slab j2.
KOKKOS_INLINE_FUNCTION size_t firstBlock(CouplingView c1, CouplingView c2, int i1, int i2, int j2) {
  return static_cast<size_t>(c2.start[i2] + j2 - i2) * c1.start[c1.size] + c1.start[i1];
}

// y += block x, or with its transpose, for lines padded by zeros. Lanes past the line's end, and
// diagonals read past their ends, meet those zeros or land in padding.
template <bool Transposed>
KOKKOS_FORCEINLINE_FUNCTION void addBlockProduct(const double* block, int n, int degree,
                                                 const double* x, double* y) {
  for (int i = 0; i < n; i += packWidth) {
    Pack<packWidth> even, odd;
    const auto add = [&](Pack<packWidth>& sum, int offset) {
      const double* diagonal = block + (offset + degree) * n + i;
      if constexpr (!Transposed) prefetch(diagonal, 1024);
      if constexpr (Transposed)
        sum.add(diagonal - offset, x + i - offset);
      else
        sum.add(diagonal, x + i + offset);
    };
    add(even, -degree);
    for (int offset = 1 - degree; offset < degree; offset += 2) {
      add(odd, offset);
      add(even, offset + 1);
    }
    even.add(odd);
    even.addTo(y + i);
  }
}

}  // namespace

Coupling::Coupling(const KnotVector& basis, bool storesHalf)
    : half(storesHalf), lowest(basis.size()), highest(basis.size()), start(basis.size() + 1, 0) {
  const auto overlap = [&](int i, int j) {
    return basis.knots[std::max(i, j)] < basis.knots[std::min(i, j) + basis.degree + 1];
  };
  for (int i = 0; i < size(); ++i) {
    lowest[i] = highest[i] = i;
    while (lowest[i] > 0 && overlap(lowest[i] - 1, i)) --lowest[i];
    while (highest[i] + 1 < size() && overlap(i, highest[i] + 1)) ++highest[i];
    start[i + 1] = start[i] + highest[i] + 1 - firstStored(i);
  }
}

StencilMatrix::StencilMatrix(const TensorBasis& basis, int components, bool knowsConstants)
    : GridMatrix(sizeOf(basis), highestDegreeOf(basis), components),
      dimension_(basis[2].degree > 0 ? 3 : 2),
      blockSize_(roundUp((2 * degree_ + 1) * basis[0].size(), packWidth)),
      knowsConstants_(knowsConstants) {
  for (int k = 0; k < 3; ++k) couplings_[k] = Coupling(basis[k], k == dimension_ - 1);
  partSize_ = static_cast<size_t>(couplings_[2].pairs()) * couplings_[1].pairs() * blockSize_;
  values_.resize(partOffset(components, 0) + packWidth);
  std::fill_n(values_.end() - packWidth, packWidth, 0.0);
}

std::unique_ptr<StencilMatrix> StencilMatrix::zeros(const TensorBasis& basis, int components) {
  std::unique_ptr<StencilMatrix> matrix(new StencilMatrix(basis, components, false));
  std::fill(matrix->values_.begin(), matrix->values_.end(), 0.0);
  return matrix;
}

template <class Visit>
void StencilMatrix::forEachLine(int index, const Visit& visit) const {
  const int nodes = volume(size_), c = index < nodes ? 0 : index / nodes;
  const auto [i0, i1, i2] = unflatten(index - c * nodes, size_);
  const int n = size_[0], first = couplings_[0].lowest[i0],
            width = couplings_[0].highest[i0] + 1 - first;
  const int from1 = couplings_[1].lowest[i1], to1 = couplings_[1].highest[i1],
            from2 = couplings_[2].lowest[i2], to2 = couplings_[2].highest[i2];
  for (int d = 0; d < components_; ++d) {
    const double *own = values_.data() + partOffset(c, d) + (first - i0 + degree_) * n + i0,
                 *mirrored = values_.data() + partOffset(d, c) + (i0 - first + degree_) * n + first;
    for (int j2 = from2; j2 <= to2; ++j2)
      for (int j1 = from1; j1 <= to1; ++j1) {
        const bool stored = dimension_ == 3 ? j2 >= i2 : j1 >= i1;
        visit(d * nodes + first + n * (j1 + size_[1] * j2), width,
              stored ? own + blockOffset(i1, j1, i2, j2) : mirrored + blockOffset(j1, i1, j2, i2),
              ptrdiff_t{stored ? n : 1 - n});
      }
  }
}

int StencilMatrix::row(int index, int* __restrict columns, double* values) const {
  int length = 0;
  forEachLine(index, [&](int column, int width, const double* entry, ptrdiff_t step) {
#pragma omp simd if (false)
    for (int a = 0; a < width; ++a) columns[length + a] = column + a;
#pragma omp simd if (false)
    for (int a = 0; a < (values != nullptr ? width : 0); ++a) values[length + a] = entry[a * step];
    length += width;
  });
  return length;
}

void StencilMatrix::scatterRow(int index, const int* target, double* out) const {
  forEachLine(index, [&](int column, int width, const double* entry, ptrdiff_t step) {
    // Each entry has a cache line of its own, and the next front will want the line beside it.
    for (int a = 0; a < width; ++a) prefetch(entry + a * step, packWidth);
#pragma omp simd if (false)
    for (int a = 0; a < width; ++a)
      if (const int to = target[column + a]; to >= 0) out[to] = entry[a * step];
  });
}

// Rows that fill a box of nodes, as a front's mostly do, have the columns of a larger box. Other
// lists are halved until they do.
void StencilMatrix::appendColumns(const int* rows, int size, std::vector<int>& columns) const {
  if (size == 0) return;
  IndexBox box{size_, {}};
  for (int r = 0; r < size; ++r) box.include(unflatten(rows[r] % nodes_, size_));
  const int nodes = box.size();
  if (nodes > 1 && size < components_ * nodes) {
    const int half = size < 2 * components_ ? 1 : size / components_ / 2 * components_;
    appendColumns(rows, half, columns);
    return appendColumns(rows + half, size - half, columns);
  }
  for (int k = 0; k < 3; ++k) {
    box.lower[k] = couplings_[k].lowest[box.lower[k]];
    box.upper[k] = couplings_[k].highest[box.upper[k] - 1] + 1;
  }
  for (int c = 0; c < components_; ++c)
    for (const Index& i : box) columns.push_back(c * nodes_ + flatten(i, size_));
}

void StencilMatrix::addRowsTo(const std::vector<int>& rows, double* sum) const {
  for (int index : rows)
    forEachLine(index, [&](int column, int width, const double* entry, ptrdiff_t step) {
#pragma omp simd if (false)
      for (int a = 0; a < width; ++a) sum[column + a] += entry[a * step];
    });
}

std::vector<double> StencilMatrix::diagonal() const {
  std::vector<double> result;
  result.reserve(size());
  for (int c = 0; c < components_; ++c)
    for (const Index& i : indicesIn({1, size_[1], size_[2]})) {
      const double* line = values_.data() + partOffset(c, c) + blockOffset(i[1], i[1], i[2], i[2]) +
                           degree_ * size_[0];
      result.insert(result.end(), line, line + size_[0]);
    }
  return result;
}

// A value of each component is taken off first, so that an offset of x causes no round-off.
void StencilMatrix::apply(const double* x, double* y) const {
  const int n = size_[0], lines = components_ * size_[1] * size_[2],
            margin = roundUp(degree_, packWidth);
  const size_t stride = roundUp(n, packWidth) + margin;
  const auto offsetOf = [&](int i) { return knowsConstants_ ? x[i - i % nodes_ + nodes_ / 2] : 0; };
  Array<double> paddedX(stride * lines + margin, 0.0), paddedY(stride * lines, 0.0);
  for (int line = 0; line < lines; ++line)
    std::transform(x + line * n, x + (line + 1) * n, paddedX.data() + margin + line * stride,
                   [offset = offsetOf(line * n)](double value) { return value - offset; });
  for (int c = 0; c < components_; ++c)
    for (int d = 0; d < components_; ++d)
      applyPart(c, d, paddedX.data() + margin, paddedY.data(), stride);
  for (int line = 0; line < lines; ++line)
    std::copy_n(paddedY.data() + line * stride, n, y + static_cast<size_t>(line) * n);
  Point offsets{};
  for (int c = 0; c < components_; ++c) offsets[c] = offsetOf(c * nodes_);
  addTimesConstants(offsets, y);
}

// A slab of the half direction writes to itself and the `degree` slabs after it, so slabs
// degree + 1 apart run in parallel. Each block is read from memory once and used twice.
void StencilMatrix::applyPart(int c, int d, const double* in, double* out, size_t stride) const {
  const int n = size_[0], degree = degree_, blockSize = blockSize_;
  const int firstRow = c * size_[1] * size_[2], firstColumn = d * size_[1] * size_[2];
  const double* values = values_.data() + partOffset(c, d);
  const CouplingView c1(couplings_[1]), c2(couplings_[2]);
  const int slabs = size_[dimension_ - 1], colours = kernelLanes(slabs) == 1 ? slabs : degree + 1;
  for (int colour = 0; colour < std::min(colours, slabs); ++colour)
    launch(
        "Ieti::applyStencil", (slabs - colour + colours - 1) / colours, KOKKOS_LAMBDA(int item) {
          const int slab = colour + item * colours, i2 = c2.half ? slab : 0;
          for (int j2 = i2; j2 <= c2.highest[i2]; ++j2)
            for (int i1 = c1.half ? slab : 0; i1 < (c1.half ? slab + 1 : c1.size); ++i1) {
              const double* block = values + firstBlock(c1, c2, i1, i2, j2) * blockSize;
              for (int j1 = c1.firstStored(i1); j1 <= c1.highest[i1]; ++j1, block += blockSize) {
                const size_t row = (firstRow + i1 + c1.size * i2) * stride,
                             column = (firstColumn + j1 + c1.size * j2) * stride;
                addBlockProduct<false>(block, n, degree, in + column, out + row);
                if (c1.half ? j1 > i1 : j2 > i2)
                  addBlockProduct<true>(block, n, degree, in + row, out + column);
              }
            }
        });
}

void StencilMatrix::applyToDifferences(const double* x, double* y) const {
  std::fill_n(y, size(), 0.0);
  for (const RowSums& block : rowSums())
    for (int i = 0; i < nodes_; ++i)
      y[block.test * nodes_ + i] += block.values[i] * x[block.trial * nodes_ + i];
  for (int c = 0; c < components_; ++c)
    for (int d = 0; d < components_; ++d) addDifferences(c, d, x, y);
}

void StencilMatrix::addDifferences(int c, int d, const double* x, double* y) const {
  const int n = size_[0];
  const size_t nodes = volume(size_);
  const double *xc = x + c * nodes, *xd = x + d * nodes;
  double *yc = y + c * nodes, *yd = y + d * nodes;
  for (const Index& i : indicesIn({1, size_[1], size_[2]})) {
    const int row = flatten(i, size_);
    for (const Index& j : storedLines(i)) {
      const double* block = values_.data() + partOffset(c, d) + blockOffset(i[1], j[1], i[2], j[2]);
      const bool mirrors = j[dimension_ - 1] > i[dimension_ - 1];
      for (int offset = -degree_; offset <= degree_; ++offset) {
        const double* entries = block + (offset + degree_) * n;
        const int first = std::max(0, -offset), end = std::min(n, n - offset),
                  column = flatten(j, size_) + offset;
        for (int k = first; k < end; ++k)
          yc[row + k] += entries[k] * (xd[column + k] - xd[row + k]);
        if (!mirrors) continue;
        for (int k = first; k < end; ++k)
          yd[column + k] += entries[k] * (xc[row + k] - xc[column + k]);
      }
    }
  }
}

void StencilMatrix::add(int c, const Index& i, int d, const Index& j, double value) {
  if (j[dimension_ - 1] >= i[dimension_ - 1])
    blocks(c, d)[blockOffset(i[1], j[1], i[2], j[2]) + (j[0] - i[0] + degree_) * size_[0] + i[0]] +=
        value;
}

bool StencilMatrix::addSymmetrically(int i, int j, double value) {
  const int nodes = volume(size_);
  const Index a = unflatten(i % nodes, size_), b = unflatten(j % nodes, size_);
  for (int k = 0; k < 3; ++k)
    if (!couplings_[k].couples(a[k], b[k])) return false;
  knowsConstants_ = false;
  add(i / nodes, a, j / nodes, b, value);
  add(j / nodes, b, i / nodes, a, value);
  return true;
}

void StencilMatrix::scale(const std::vector<double>& factors) {
  const Array<double> shared(factors.begin(), factors.end());
  const double* w = shared.data();
  double* parts = values_.data();
  const size_t partSize = partSize_;
  const CouplingView c0(couplings_[0]), c1(couplings_[1]), c2(couplings_[2]);
  const int degree = degree_, blockSize = blockSize_;
  launch(
      "Ieti::scaleStencil", components_ * components_ * c1.size * c2.size, KOKKOS_LAMBDA(int item) {
        const int line = item % (c1.size * c2.size);
        double* values = parts + item / (c1.size * c2.size) * partSize;
        const int i1 = line % c1.size, i2 = line / c1.size, n = c0.size;
        for (int j2 = i2; j2 <= c2.highest[i2]; ++j2) {
          double* block = values + firstBlock(c1, c2, i1, i2, j2) * blockSize;
          for (int j1 = c1.firstStored(i1); j1 <= c1.highest[i1]; ++j1, block += blockSize)
            for (int i0 = 0; i0 < n; ++i0)
              for (int j0 = c0.lowest[i0]; j0 <= c0.highest[i0]; ++j0)
                block[(j0 - i0 + degree) * n + i0] *=
                    w[i0 + n * line] * w[j0 + n * (j1 + c1.size * j2)];
        }
      });
}

std::unique_ptr<StencilMatrix> StencilMatrix::coarsened(const KnotInsertion& z) const {
  const auto along = [&](int k) {
    const Coupling& coupling = couplings_[k];
    return PairCoarsening(z, k, coupling.half, [&](int i, int j) {
      if (!coupling.couples(i, j)) return -1;
      return k == 0 ? (j - i + degree_) * size_[0] + i : coupling.pair(i, j);
    });
  };
  const PairCoarsening along0 = along(0), along1 = along(1), along2 = along(2);
  GalerkinProduct product(z, components_, {0, 1, 2});
  for (int c = 0; c < components_; ++c)
    for (int d = 0; d < components_; ++d) {
      Array<double> tensor =
          along2.apply(values_.data() + partOffset(c, d), partSize_ / couplings_[2].pairs());
      tensor = along1.apply(tensor.data(), tensor.size() / couplings_[1].pairs());
      product.part(c, d) = along0.apply(tensor.data(), tensor.size() / blockSize_);
    }
  return product.complete();
}

EliminationOrder StencilMatrix::eliminationOrder(const std::vector<Role>& roles) const {
  return dissectGrid(couplings_, roles);
}

}  // namespace Ieti::Details

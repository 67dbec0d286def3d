#include "Ieti_FrontKernel.hpp"

#ifdef __AVX512F__
#include <immintrin.h>

#include <algorithm>
#include <cmath>
#include <memory>

#include "Ieti_Tasks.hpp"

// NOLINTBEGIN(portability-simd-intrinsics): masked loads and stores have no portable spelling.
namespace Ieti::Details {
namespace {

// A tile is up to three strips of eight rows, by eight columns: 24 of the 32 registers. A block of
// columns and of rows is sized so that its packed strips stay in the second-level cache.
constexpr int strip = 8, tileStrips = 3, blockWidth = 192, blockHeight = 360;

int stripsIn(int rows) { return (rows + strip - 1) / strip; }
__mmask8 firstLanes(int n) { return static_cast<__mmask8>(n >= strip ? 0xFF : (1 << n) - 1); }

/// Rows of the factor, strip by strip: `width` columns of eight rows each, padded with zeros.
struct Packed {
  double* data;
  int width;
  double* at(int row) const { return data + static_cast<size_t>(row) * width; }
};

template <int Strips>
struct Tile {
  __m512d sums[strip][Strips] = {};

  /// sums -= a b^T over the first `depth` columns; the strips of `a` are `apart`.
  [[gnu::always_inline]] void subtractProduct(const double* a, size_t apart, const double* b,
                                              int depth) {
    for (int k = 0; k < depth; ++k, a += strip, b += strip) {
      __m512d column[Strips];
#pragma GCC unroll 3
      for (int s = 0; s < Strips; ++s) column[s] = _mm512_loadu_pd(a + s * apart);
#pragma GCC unroll 8
      for (int c = 0; c < strip; ++c) {
        const __m512d factor = _mm512_set1_pd(b[c]);
#pragma GCC unroll 3
        for (int s = 0; s < Strips; ++s)
          sums[c][s] = _mm512_fnmadd_pd(column[s], factor, sums[c][s]);
      }
    }
  }
};

// Calls work(strips, row) for tiles that cover the rows from `begin` to `end`.
template <class Work>
void forEachTile(int begin, int end, const Work& work) {
  for (int row = begin; row < end;) {
    const int left = stripsIn(end - row);
    if (left == 1)
      work(std::integral_constant<int, 1>(), row);
    else if (left == 2 || left == 4)
      work(std::integral_constant<int, 2>(), row);
    else
      work(std::integral_constant<int, tileStrips>(), row);
    row += (left == 4 ? 2 : tileStrips) * strip;
  }
}

// The first `end` columns of rows = rows L^-T, in place and into `packed`. `inverses` has the
// reciprocals of L's diagonal, and zeros for the padding.
template <int Strips>
void solveTile(const Block& rows, double* packed, const Packed& triangle, const double* inverses,
               int end) {
  const size_t apart = static_cast<size_t>(triangle.width) * strip;
  const __mmask8 last = firstLanes(rows.rows - (Strips - 1) * strip);
  for (int j = 0; j < end; j += strip) {
    const double* diagonal = triangle.at(j) + j * strip;
    Tile<Strips> tile;
    tile.subtractProduct(packed, apart, triangle.at(j), j);
#pragma GCC unroll 8
    for (int c = 0; c < strip; ++c) {
      double* column = rows.column(std::min(j + c, end - 1));
#pragma GCC unroll 3
      for (int s = 0; s < Strips; ++s) {
        const __mmask8 mask = j + c >= end ? 0 : s + 1 < Strips ? 0xFF : last;
        __m512d x = tile.sums[c][s] + _mm512_maskz_loadu_pd(mask, column + s * strip);
#pragma GCC unroll 8
        for (int d = 0; d < c; ++d)
          x = _mm512_fnmadd_pd(tile.sums[d][s], _mm512_set1_pd(diagonal[d * strip + c]), x);
        tile.sums[c][s] = x = x * _mm512_set1_pd(inverses[j + c]);
        _mm512_storeu_pd(packed + s * apart + (j + c) * strip, x);
        _mm512_mask_storeu_pd(column + s * strip, mask, x);
      }
    }
  }
}

// Strip by strip: solve for the columns to the left, then factor the 8 x 8 block on the diagonal.
bool factorTriangle(const Block& a, const Packed& triangle, double* inverses) {
  for (int j = 0; j < a.rows; j += strip) {
    const int size = std::min(strip, a.rows - j);
    double* packed = triangle.at(j);
    solveTile<1>(a.part(j, 0, size, j), packed, triangle, inverses, j);
    Tile<1> tile;
    tile.subtractProduct(packed, 0, packed, j);
    double* diagonal = packed + j * strip;
    for (int c = 0; c < strip; ++c) {
      const auto mask = static_cast<__mmask8>(firstLanes(size) & ~firstLanes(c));
      double* column = &a(j, j + std::min(c, size - 1));
      __m512d x = tile.sums[c][0] + _mm512_maskz_loadu_pd(mask, column);
      for (int d = 0; d < c; ++d)
        x = _mm512_fnmadd_pd(tile.sums[d][0], _mm512_set1_pd(diagonal[d * strip + c]), x);
      if (c < size && !(x[c] > 0)) return false;
      inverses[j + c] = c < size ? 1 / std::sqrt(x[c]) : 0.0;
      tile.sums[c][0] = x = _mm512_maskz_mul_pd(mask, x, _mm512_set1_pd(inverses[j + c]));
      _mm512_storeu_pd(diagonal + c * strip, x);
      _mm512_mask_storeu_pd(column, mask, x);
    }
  }
  return true;
}

void solveRows(const Block& rows, const Packed& packed, const Packed& triangle,
               const double* inverses) {
  forEachTask("Ieti::panel", (rows.rows + blockHeight - 1) / blockHeight, [&](int block, int) {
    forEachTile(block * blockHeight, std::min(rows.rows, (block + 1) * blockHeight),
                [&](auto strips, int row) {
                  solveTile<strips>(rows.part(row, 0, rows.rows - row, rows.columns),
                                    packed.at(row), triangle, inverses, rows.columns);
                });
  });
}

struct Product {
  Packed a, b;
  int depth;
  Block target;
  bool lower, overwrite;

  template <int Strips>
  void subtractTile(int row, int j) const {
    const int width = std::min(strip, target.columns - j);
    const __mmask8 last = firstLanes(target.rows - row - (Strips - 1) * strip);
    for (int c = 0; c < width; ++c)
      for (int s = 0; s <= Strips; ++s) __builtin_prefetch(&target(row, j + c) + s * strip, 1);
    Tile<Strips> tile;
    tile.subtractProduct(a.at(row), static_cast<size_t>(a.width) * strip, b.at(j), depth);
    double* column = &target(row, j);
    const bool onDiagonal = lower && row == j, adds = !overwrite;
    const size_t stride = target.stride;
#pragma GCC unroll 8
    for (int c = 0; c < strip; ++c, column += stride) {
      if (c >= width) break;
#pragma GCC unroll 3
      for (int s = 0; s < Strips; ++s) {
        const auto mask = static_cast<__mmask8>((s + 1 < Strips ? 0xFF : last) &
                                                (s == 0 && onDiagonal ? 0xFF << c : 0xFF));
        _mm512_mask_storeu_pd(
            column + s * strip, mask,
            adds ? tile.sums[c][s] + _mm512_maskz_loadu_pd(mask, column + s * strip)
                 : tile.sums[c][s]);
      }
    }
  }

  /// target -= a b^T, or target = -a b^T
  void subtract() const {
    const int blocks = target.columns > 0 ? (target.rows + blockHeight - 1) / blockHeight : 0;
    forEachTask("Ieti::gram", blocks, [&](int task, int) {
      const int begin = (blocks - 1 - task) * blockHeight,
                end = std::min(target.rows, begin + blockHeight);  // the widest first
      for (int j = 0; j < target.columns; j += strip)
        forEachTile(lower ? std::max(begin, j) : begin, end,
                    [&](auto strips, int row) { subtractTile<strips>(row, j); });
    });
  }
};

// Kept per thread, which would otherwise queue at the allocator for every small front. It is freed
// after Kokkos::finalize, so it is plain host memory and no Array.
double* threadScratch(size_t size) {
  thread_local std::vector<double> memory;
  if (memory.size() < size + strip) memory = std::vector<double>(size + strip);
  void* start = memory.data();
  size_t space = memory.size() * sizeof(double);
  return static_cast<double*>(std::align(sizeof(__m512d), size * sizeof(double), start, space));
}

}  // namespace

bool eliminateWithKernel(const Block& panel, const Block& update) {
  const int pivots = panel.columns, rest = panel.rows - pivots,
            blocks = (pivots + blockWidth - 1) / blockWidth;
  const int padded = stripsIn((pivots + blocks - 1) / blocks) * strip;
  double* inverses =
      threadScratch(static_cast<size_t>(stripsIn(pivots) + stripsIn(rest) + 1) * strip * padded);
  const Packed triangle{inverses + padded, padded};
  for (int j = 0; j < pivots; j += padded) {
    const int width = std::min(padded, pivots - j), next = j + width, later = pivots - next;
    const Packed laterRows{triangle.at(stripsIn(width) * strip), padded},
        restRows{laterRows.at(stripsIn(later) * strip), padded};
    if (!factorTriangle(panel.part(j, j, width, width), triangle, inverses)) return false;
    solveRows(panel.part(next, j, later, width), laterRows, triangle, inverses);
    solveRows(panel.part(pivots, j, rest, width), restRows, triangle, inverses);
    Product{laterRows, laterRows, width, panel.part(next, next, later, later), true, false}
        .subtract();
    Product{restRows, laterRows, width, panel.part(pivots, next, rest, later), false, false}
        .subtract();
    Product{restRows, restRows, width, update, true, j == 0}.subtract();
  }
  return true;
}

}  // namespace Ieti::Details
// NOLINTEND(portability-simd-intrinsics)
#endif

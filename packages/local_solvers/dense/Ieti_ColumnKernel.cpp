#include "Ieti_ColumnKernel.hpp"

#include <algorithm>

namespace Ieti::Details {
namespace {

// A tile is `depth` rows of two registers each, which is half of all registers.
#if defined(__AVX512F__)
constexpr int lanes = 8, depth = 8;
#elif defined(__AVX__)
constexpr int lanes = 4, depth = 4;
#else
constexpr int lanes = 2, depth = 4;
#endif
using Register
    [[gnu::vector_size(lanes * sizeof(double)), gnu::aligned(alignof(double)), gnu::may_alias]] =
        double;

/// A stripe of the rows, `Registers` wide.
template <int Registers>
struct Stripe {
  Register* operator[](int row) const { return reinterpret_cast<Register*>(data + row * width); }

  double* data;
  ptrdiff_t width;
};

template <class Work>
void forEachStripe(double* rows, int width, const Work& work) {
  int first = 0;
  for (; first + 2 * lanes <= width; first += 2 * lanes) work(Stripe<2>{rows + first, width});
  if (first < width) work(Stripe<1>{rows + first, width});
}

/// Some rows of a stripe in registers, with the matrix's columns of the same numbers.
template <int Size, int Registers>
struct Tile {
  /// `column(j)` points to where that column would have its row 0.
  template <class Column>
  [[gnu::always_inline]] void aim(const Column& column, int first) {
    for (int c = 0; c < Size; ++c) columns[c] = column(first + c);
  }
  /// A cache line of the tile that is `tiles` further on; the hardware loses track of so many short
  /// streams.
  [[gnu::always_inline]] void prefetch(int i, int tiles) const {
    if constexpr (Size == depth)
      __builtin_prefetch(
          columns[0] + i + (columns[1] - columns[0]) * (tiles * Size + (i & (Size - 1))), 0, 2);
  }
  [[gnu::always_inline]] void load(const Stripe<Registers>& rows, int first) {
    forEach([&](int c, int r) { values[c][r] = rows[first + c][r]; });
  }
  [[gnu::always_inline]] void store(const Stripe<Registers>& rows, int first) const {
    forEach([&](int c, int r) { rows[first + c][r] = values[c][r]; });
  }
  /// row -= A(i, :) tile
  [[gnu::always_inline]] void subtractFrom(Register* row, int i) const {
    prefetch(i, 1);
    Register sums[Registers];
    for (int r = 0; r < Registers; ++r) sums[r] = row[r];
    forEach([&](int c, int r) { sums[r] -= columns[c][i] * values[c][r]; });
    for (int r = 0; r < Registers; ++r) row[r] = sums[r];
  }
  /// tile -= A(i, :)^T row, on the way to the next tile in that direction
  [[gnu::always_inline]] void subtract(const Register* row, int i, int direction) {
    prefetch(i, direction);
    forEach([&](int c, int r) { values[c][r] -= columns[c][i] * row[r]; });
  }
  /// With the triangle that starts at row `first` of the columns, and with its transpose.
  [[gnu::always_inline]] void solveForward(int first) {
    forEach([&](int c, int r) {
#pragma GCC unroll 8
      for (int d = 0; d < c; ++d) values[c][r] -= columns[d][first + c] * values[d][r];
      values[c][r] *= 1 / columns[c][first + c];
    });
  }
  [[gnu::always_inline]] void solveBackward(int first) {
    forEach([&](int fromLast, int r) {
      const int c = Size - 1 - fromLast;
#pragma GCC unroll 8
      for (int d = Size - 1; d > c; --d) values[c][r] -= columns[c][first + d] * values[d][r];
      values[c][r] *= 1 / columns[c][first + c];
    });
  }

  template <class Visit>
  [[gnu::always_inline]] static void forEach(const Visit& visit) {
#pragma GCC unroll 8
    for (int c = 0; c < Size; ++c)
#pragma GCC unroll 2
      for (int r = 0; r < Registers; ++r) visit(c, r);
  }

  const double* columns[Size];
  Register values[Size][Registers];
};

// Calls work(size, first) for tiles that cover `count` columns.
template <int Size = depth, class Work>
void forEachTile(int count, const Work& work, int first = 0) {
  for (; first + Size <= count; first += Size) work(std::integral_constant<int, Size>(), first);
  if constexpr (Size > 1) forEachTile<Size / 2>(count, work, first);
}

// `column` gives the triangle's columns; those of the front are not used.
template <class Column, int Registers>
[[gnu::flatten]] void forward(const Column& column, const FrontColumns& front,
                              const Stripe<Registers>& rows) {
  const int pivots = front.below.columns, offset = front.firstPivot, rest = front.below.rows;
  forEachTile(pivots, [&](auto size, int first) {
    Tile<size, Registers> tile;
    tile.aim(column, first);
    tile.load(rows, offset + first);
    tile.solveForward(first);
    tile.store(rows, offset + first);
    for (int i = first + size; i < pivots; ++i) tile.subtractFrom(rows[offset + i], i);
    if (rest > 0) tile.aim([&](int j) { return front.below.column(j); }, first);
    for (int i = 0; i < rest; ++i) tile.subtractFrom(rows[front.rows[i]], i);
  });
}

template <class Column, int Registers>
[[gnu::flatten]] void backward(const Column& column, const FrontColumns& front,
                               const Stripe<Registers>& rows) {
  const int pivots = front.below.columns, offset = front.firstPivot, rest = front.below.rows;
  forEachTile(pivots, [&](auto size, int done) {
    const int first = pivots - done - size;
    Tile<size, Registers> tile;
    tile.load(rows, offset + first);
    if (rest > 0) tile.aim([&](int j) { return front.below.column(j); }, first);
    for (int i = 0; i < rest; ++i) tile.subtract(rows[front.rows[i]], i, -1);
    tile.aim(column, first);
    for (int i = first + size; i < pivots; ++i) tile.subtract(rows[offset + i], i, -1);
    tile.solveBackward(first);
    tile.store(rows, offset + first);
  });
}

// y -= a x. A tile's columns of the upper triangle serve twice while they are in the cache.
template <int Registers>
[[gnu::flatten]] void subtractSymmetric(const Block& a, const Stripe<Registers>& x,
                                        const Stripe<Registers>& y) {
  forEachTile(a.rows, [&](auto size, int first) {
    Tile<size, Registers> tile;
    tile.aim([&](int j) { return a.column(j); }, first);
    tile.load(y, first);
    for (int i = 0; i < first; ++i) tile.subtract(x[i], i, 1);
    for (int i = first; i < first + size; ++i)
      tile.forEach([&](int c, int r) {
        tile.values[c][r] -= a(std::min(i, first + c), std::max(i, first + c)) * x[i][r];
      });
    tile.store(y, first);
    tile.load(x, first);
    for (int i = 0; i < first; ++i) tile.subtractFrom(y[i], i);
  });
}

/// Up to one stripe of a block's columns, as rows.
class RowCopy {
 public:
  explicit RowCopy(const Block& columns)
      : columns_(columns),
        width_(paddedWidth(columns.columns)),
        rows_(static_cast<size_t>(width_) * columns.rows, 0.0) {}
  int width() const { return width_; }
  double* data() { return rows_.data(); }

  void read() {
    for (int i = 0; i < columns_.rows; ++i)
      for (int j = 0; j < columns_.columns; ++j) rows_[i * width_ + j] = columns_(i, j);
  }
  void write(double factor) const {
    for (int i = 0; i < columns_.rows; ++i)
      for (int j = 0; j < columns_.columns; ++j) columns_(i, j) = factor * rows_[i * width_ + j];
  }

 private:
  Block columns_;
  int width_;
  Array<double> rows_;
};

Block stripeOf(const Block& x, int first) {
  return x.part(0, first, x.rows, std::min(2 * lanes, x.columns - first));
}

}  // namespace

int paddedWidth(int columns) { return (columns + lanes - 1) / lanes * lanes; }

void solveForward(const FrontColumns& front, double* rows, int width) {
  forEachStripe(rows, width, [&](auto stripe) { forward(front.packedColumns(), front, stripe); });
}

void solveBackward(const FrontColumns& front, double* rows, int width) {
  forEachStripe(rows, width, [&](auto stripe) { backward(front.packedColumns(), front, stripe); });
}

void solveCholeskyByRows(const Block& l, const Block& x) {
  const FrontColumns whole{nullptr, {nullptr, 0, l.columns}, 0, nullptr};
  const auto column = [l](int j) { return l.column(j); };
  for (int first = 0; first < x.columns; first += 2 * lanes) {
    RowCopy rows(stripeOf(x, first));
    rows.read();
    forEachStripe(rows.data(), rows.width(), [&](auto stripe) {
      forward(column, whole, stripe);
      backward(column, whole, stripe);
    });
    rows.write(1);
  }
}

void multiplySymmetricByRows(const Block& a, const Block& x, const Block& y) {
  for (int first = 0; first < x.columns; first += 2 * lanes) {
    RowCopy given(stripeOf(x, first)), product(stripeOf(y, first));
    given.read();
    forEachStripe(given.data(), given.width(), [&](auto stripe) {
      subtractSymmetric(a, stripe, decltype(stripe){product.data(), product.width()});
    });
    product.write(-1);
  }
}

}  // namespace Ieti::Details

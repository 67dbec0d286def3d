#include "Ieti_KroneckerMatrix.hpp"

#include <numeric>
#include <utility>

#include "Ieti_GalerkinProduct.hpp"
#include "Ieti_Pack.hpp"
#include "Ieti_Tasks.hpp"

namespace Ieti::Details {
namespace {

// One pass has a sum for each of its terms and each of its registers of a line. All must stay in
// the processor's registers, of which AVX-512 has 32 and the narrower instruction sets 16.
constexpr bool hasManyRegisters = registerWidth == 8;
constexpr int maxSums = hasManyRegisters ? 24 : 12, maxTermsInPass = maxSums / 3,
              maxRegisters = hasManyRegisters ? 3 : 4;

template <class Make, int... Numbers>
constexpr auto tableOf(const Make& make, std::integer_sequence<int, Numbers...>) {
  return std::array{make(std::integral_constant<int, Numbers>())...};
}

// Visits (first, size) for parts of up to `maxSize` items. The last two are about as large.
template <class Visit>
void inEvenParts(int items, int maxSize, const Visit& visit) {
  for (int first = 0; first < items;) {
    const int left = items - first,
              size = left <= maxSize ? left : std::min(maxSize, (left + 1) / 2);
    visit(first, size);
    first += size;
  }
}

}  // namespace

KroneckerMatrix::KroneckerMatrix(const Index& size, int turn, int degree, int components)
    : GridMatrix(size, degree, components), turn_(turn), length_(roundUp(size[1], registerWidth)) {
  for (int direction = 0, stride = 1; direction < 3; ++direction) {
    const int k = (direction + 3 - turn) % 3;
    strides_[k] = std::exchange(stride, stride * size[k]);
  }
}

KroneckerMatrix::Batch& KroneckerMatrix::addBatch(int test, int trial, Derivative derivative,
                                                  int terms, int partner) {
  const size_t entries = static_cast<size_t>(2 * degree_ + 1) * terms;
  return batches_.emplace_back(Batch{test, trial, derivative, terms, partner,
                                     Array<double>(entries * (degree_ + 1) * size_[0] * size_[2]),
                                     Array<double>(entries * length_, 0.0)});
}

int KroneckerMatrix::termCount() const {
  return sumOver(batches_, [](const Batch& batch) { return batch.terms; });
}

inline std::pair<const double*, ptrdiff_t> KroneckerMatrix::planeEntries(const Batch& batch, int i0,
                                                                         int i2, int j0,
                                                                         int j2) const {
  const ptrdiff_t width = 2 * degree_ + 1, perNode = width * (degree_ + 1);
  const auto offset = [&](int row0, int row2, int column0, int column2) {
    return batch.terms * ((row2 * size_[0] + row0) * perNode + (column2 - row2) * width + column0 -
                          row0 + degree_);
  };
  if (j2 >= i2) return {batch.planes.data() + offset(i0, i2, j0, j2), batch.terms};
  return {batches_[batch.partner].planes.data() + offset(j0, j2, i0, i2),
          batch.terms * (perNode - 1)};
}

double KroneckerMatrix::bandEntry(const Batch& batch, int term, int i1, int j1) const {
  const auto stored = [&](int j) {
    return j < size_[1] && j - i1 <= degree_
               ? batch.bands[((i1 - j + degree_) * batch.terms + term) * length_ + j]
               : 0.0;
  };
  return batch.derivative == Derivative::AlongLine ? stored(j1) - stored(j1 + 1) : stored(j1);
}

double KroneckerMatrix::entry(int c, const Index& i, int d, const Index& j) const {
  double sum = 0;
  for (const Batch& batch : batches_) {
    if (batch.test != c || batch.trial != d) continue;
    const double* plane = planeEntries(batch, i[0], i[2], j[0], j[2]).first;
    for (int term = 0; term < batch.terms; ++term)
      sum += plane[term] * bandEntry(batch, term, i[1], j[1]);
  }
  return weights_.empty() ? sum : weights_[nodeAt(i)] * weights_[nodeAt(j)] * sum;
}

int KroneckerMatrix::row(int index, int* columns, double* values) const {
  Index i{}, begin{}, end{};
  for (int k = 0; k < 3; ++k) {
    i[k] = index % nodes_ / strides_[k] % size_[k];
    begin[k] = std::max(0, i[k] - degree_);
    end[k] = std::min(size_[k], i[k] + degree_ + 1);
  }
  int length = 0;
  for (int d = 0; d < components_; ++d)
    for (const Index& j : IndexBox{begin, end}) {
      if (values != nullptr) values[length] = entry(index / nodes_, i, d, j);
      columns[length++] = d * nodes_ + nodeAt(j);
    }
  return length;
}

void KroneckerMatrix::multiplyByWeights(double* x) const {
  for (int c = 0; c < components_; ++c, x += nodes_)
    for (size_t i = 0; i < weights_.size(); ++i) x[i] *= weights_[i];
}

std::vector<double> KroneckerMatrix::diagonal() const {
  std::vector<double> result(size(), 0.0);
  for (const Batch& batch : batches_) {
    if (batch.test != batch.trial) continue;
    std::vector<double> band(static_cast<size_t>(size_[1]) * batch.terms), line(size_[1]);
    for (int k = 0; k < count(band); ++k)
      band[k] = bandEntry(batch, k / size_[1], k % size_[1], k % size_[1]);
    for (const Index& i : indicesIn({size_[0], 1, size_[2]})) {
      const double* plane = planeEntries(batch, i[0], i[2], i[0], i[2]).first;
      std::fill(line.begin(), line.end(), 0.0);
      for (int term = 0; term < batch.terms; ++term)
        addScaled(plane[term], &band[term * line.size()], line.data(), line.size());
      double* out = &result[batch.test * nodes_ + nodeAt(i)];
      for (int i1 = 0; i1 < size_[1]; ++i1) out[i1 * strides_[1]] += line[i1];
    }
  }
  for (int power = 0; power < 2; ++power) multiplyByWeights(result.data());
  return result;
}

// By (i2, j2 - i2), (i0, j0 - i0 + degree) and term.
Array<double> KroneckerMatrix::planesByPairs(const Batch& batch) const {
  const size_t run = static_cast<size_t>(2 * degree_ + 1) * batch.terms;
  Array<double> planes(batch.planes.size());
  double* next = planes.data();
  for (const Index& i : indicesIn({size_[0], degree_ + 1, size_[2]}))
    next = std::copy_n(&batch.planes[((i[2] * size_[0] + i[0]) * (degree_ + 1) + i[1]) * run], run,
                       next);
  return planes;
}

// By (i1, j1 - i1 + degree) and term.
Array<double> KroneckerMatrix::bandsByPairs(const Batch& batch) const {
  Array<double> bands;
  for (const auto& [term, offset, i1] : indicesIn({batch.terms, 2 * degree_ + 1, size_[1]})) {
    const int j1 = i1 + offset - degree_;
    bands.push_back(j1 >= 0 ? bandEntry(batch, term, i1, j1) : 0);
  }
  return bands;
}

// Each term stays a Kronecker product, of its coarsened plane and its coarsened band. NURBS weights
// would come between Z and the terms.
std::unique_ptr<StencilMatrix> KroneckerMatrix::coarsened(const KnotInsertion& z) const {
  if (!weights_.empty()) return nullptr;
  const int width = 2 * degree_ + 1;
  const Index directions{turn_, (turn_ + 1) % 3, (turn_ + 2) % 3};
  const auto inBand = [&](int i, int j) { return i * width + j - i + degree_; };
  const PairCoarsening along0(z, directions[0], false, inBand),
      along1(z, directions[1], false, inBand),
      along2(z, directions[2], true, [&](int i, int j) { return i * (degree_ + 1) + j - i; });
  const size_t planeSize = static_cast<size_t>(along0.size()) * along2.size();
  GalerkinProduct product(z, components_, {directions[0], directions[2], directions[1]});
  for (const Batch& batch : batches_) {
    const size_t terms = batch.terms;
    Array<double> planes = along2.apply(planesByPairs(batch).data(), terms * width * size_[0]);
    planes = along0.apply(planes.data(), terms * along2.size());
    const Array<double> bands = along1.apply(bandsByPairs(batch).data(), terms);
    double* out = product.part(batch.test, batch.trial).data();
    for (int pair = 0; pair < along1.size(); ++pair, out += planeSize)
      for (size_t term = 0; term < terms; ++term)
        addScaled(bands[term * along1.size() + pair], &planes[term * planeSize], out, planeSize);
  }
  return product.complete();
}

size_t KroneckerMatrix::sumStride() const { return length_ + roundUp(degree_, registerWidth); }

/// A slab is the nodes with one i2. This holds what one batch needs for them, so that the kernel
/// has few addresses to find. Its layers are the slabs j2 that it couples with.
struct KroneckerMatrix::Slab {
  /// The entries of the nodes (i0, i2) and (j0, j2), for one j2, lie at entries + i0 * perRow +
  /// j0 * perColumn.
  struct Layer {
    const double* entries;
    ptrdiff_t perRow, perColumn;
    /// Whether the batch stores them itself. Those of its partner were read for an earlier slab.
    bool isOwn;
  };

  const Batch* batch;
  /// The lines of the first layer; and those of the slab itself, if they are to be subtracted.
  const double *lines, *centres;
  int layerCount = 0;
  /// The unused ones are not even zeroed, which would show on small patches.
  Layer layers[2 * maxDegree + 1];
};

KroneckerMatrix::Slab KroneckerMatrix::slabOf(const Batch& batch, int i2,
                                              const double* lines) const {
  const size_t perLayer = static_cast<size_t>(size_[0]) * length_;
  const int first = std::max(0, i2 - degree_);
  lines += perLayer * size_[2] * batch.trial;
  Slab slab;
  slab.batch = &batch;
  slab.lines = lines + perLayer * first;
  slab.centres = batch.derivative == Derivative::InPlane ? lines + perLayer * i2 : nullptr;
  // From a node to the next, the diagonal entry moves by all the entries that a node stores.
  const ptrdiff_t perNode = static_cast<ptrdiff_t>(2 * degree_ + 1) * (degree_ + 1) * batch.terms;
  for (int j2 = first; j2 < std::min(size_[2], i2 + degree_ + 1); ++j2) {
    const auto [entries, perColumn] = planeEntries(batch, 0, i2, 0, j2);
    slab.layers[slab.layerCount++] = {entries, perNode - perColumn, perColumn, j2 >= i2};
  }
  return slab;
}

// Applies the planes to some registers of the lines, from entry `first` on, and then each diagonal
// of the bands. Their sums stay apart, so that nothing is shifted here.
template <int Terms, int Registers>
void KroneckerMatrix::applyAtNode(const Slab& slab, int firstTerm, int i0, int first,
                                  double* sums) const {
  const size_t length = length_, stride = sumStride();
  Register products[Terms][Registers] = {}, centre[Registers] = {};
  if (slab.centres != nullptr)
    for (int v = 0; v < Registers; ++v)
      centre[v] = registerAt(slab.centres + i0 * length + first + v * registerWidth);
  const int begin = std::max(0, i0 - degree_), end = std::min(size_[0], i0 + degree_ + 1);
  for (int k = 0; k < slab.layerCount; ++k) {
    const Slab::Layer& layer = slab.layers[k];
    const double *entries = layer.entries + i0 * layer.perRow + begin * layer.perColumn + firstTerm,
                 *line = slab.lines + (k * size_[0] + begin) * length + first;
    // A few sums would wait for each other's additions. Those of different rows need not.
    constexpr bool byRows = Terms * Registers < 8;
    Register ofRow[Terms][Registers] = {};
    auto& running = byRows ? ofRow : products;
    for (int j0 = begin; j0 < end; ++j0, entries += layer.perColumn, line += length) {
      if (layer.isOwn) prefetch(entries, 512);
#pragma GCC unroll 8
      for (int v = 0; v < Registers; ++v) {
        const Register x = registerAt(line + v * registerWidth) - centre[v];
#pragma GCC unroll 8
        for (int term = 0; term < Terms; ++term) running[term][v] += entries[term] * x;
      }
    }
#pragma GCC unroll 8
    for (int n = 0; byRows && n < Terms * Registers; ++n)
      products[n / Registers][n % Registers] += ofRow[n / Registers][n % Registers];
  }
  const double* band = slab.batch->bands.data() + firstTerm * length + first;
  const size_t perShift = slab.batch->terms * length;
  sums += first;
  for (int shifts = 2 * degree_ + 1; shifts > 0; --shifts, band += perShift, sums += stride) {
#pragma GCC unroll 8
    for (int v = 0; v < Registers; ++v) {
      Register sum = registerAt(sums + v * registerWidth);
#pragma GCC unroll 8
      for (int term = 0; term < Terms; ++term)
        sum += registerAt(band + term * length + v * registerWidth) * products[term][v];
      storeAt(sums + v * registerWidth, sum);
    }
  }
}

void KroneckerMatrix::applyToSlab(int c, int i2, const double* values, const double* differences,
                                  double relaxation, double* y) const {
  static const auto kernels = tableOf(
      [](auto n) {
        constexpr int number = decltype(n)::value;
        return &KroneckerMatrix::applyAtNode<number / maxRegisters + 1, number % maxRegisters + 1>;
      },
      std::make_integer_sequence<int, maxTermsInPass * maxRegisters>());
  const size_t stride = sumStride(), perNode = stride * (2 * degree_ + 1),
               margin = stride - length_;
  Array<double> memory(margin + perNode * size_[0], 0.0), line(length_);
  double* sums = memory.data() + margin;
  for (const Batch& batch : batches_) {
    int terms = batch.test == c ? batch.terms : 0;
    while (terms > 0 && batch.errorWithout[terms - 1] < relaxation) --terms;
    if (terms == 0) continue;
    const Slab slab =
        slabOf(batch, i2, batch.derivative == Derivative::AlongLine ? differences : values);
    for (int i0 = 0; i0 < size_[0]; ++i0)
      inEvenParts(terms, maxTermsInPass, [&](int firstTerm, int termsInPass) {
        const int registersInPass = std::min(maxRegisters, maxSums / termsInPass);
        inEvenParts(length_ / registerWidth, registersInPass, [&](int first, int registers) {
          (this->*kernels[(termsInPass - 1) * maxRegisters + registers - 1])(
              slab, firstTerm, i0, first * registerWidth, sums + i0 * perNode);
        });
      });
  }
  for (int i0 = 0; i0 < size_[0]; ++i0, sums += perNode) {
    for (int i1 = 0; i1 < length_; i1 += registerWidth) {
      Register sum{};
      for (int shift = 0; shift <= 2 * degree_; ++shift)
        sum += registerAt(sums + shift * stride + i1 + degree_ - shift);
      storeAt(&line[i1], sum);
    }
    double* out = y + c * nodes_ + nodeAt({i0, 0, i2});
    for (int i1 = 0; i1 < size_[1]; ++i1) out[i1 * strides_[1]] = line[i1];
  }
}

void KroneckerMatrix::applyTerms(const double* x, double* y, double relaxation) const {
  const size_t padded = static_cast<size_t>(components_) * size_[0] * size_[2] * length_;
  Array<double> values(padded), differences(padded);
  double *value = values.data(), *difference = differences.data();
  for (const Index& i : indicesIn({size_[0], size_[2], components_})) {
    const double* in = x + i[2] * nodes_ + nodeAt({i[0], 0, i[1]});
    for (double* line : {value, difference})
      std::fill_n(line + length_ - registerWidth, registerWidth, 0.0);
    difference[0] = 0;
    value[0] = in[0];
    for (int i1 = 1; i1 < size_[1]; ++i1) {
      value[i1] = in[i1 * strides_[1]];
      difference[i1] = in[i1 * strides_[1]] - in[(i1 - 1) * strides_[1]];
    }
    value += length_, difference += length_;
  }
  forEachTask("Ieti::applyKronecker", components_ * size_[2], [&](int slab, int) {
    applyToSlab(slab % components_, slab / components_, values.data(), differences.data(),
                relaxation, y);
  });
}

// Terms without derivatives, from a reaction or from NURBS weights, are fitted, but the row sums
// are exact. So the mean of each component goes by the row sums, and an offset of x does not
// multiply the fit's error.
void KroneckerMatrix::applyRelaxed(const double* x, double* y, double relaxation) const {
  if (rowSums().empty() && weights_.empty()) return applyTerms(x, y, relaxation);
  std::array<double, 3> means{};
  Array<double> variation(size());
  for (int c = 0, first = 0; c < components_; ++c, first += nodes_) {
    means[c] = std::accumulate(x + first, x + first + nodes_, 0.0) / nodes_;
    for (int i = first; i < first + nodes_; ++i) variation[i] = x[i] - means[c];
  }
  multiplyByWeights(variation.data());
  applyTerms(variation.data(), y, relaxation);
  multiplyByWeights(y);
  addTimesConstants(means, y);
}

}  // namespace Ieti::Details

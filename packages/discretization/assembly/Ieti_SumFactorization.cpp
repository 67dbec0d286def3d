#include "Ieti_SumFactorization.hpp"

#include "Ieti_Kernel.hpp"

namespace Ieti::Details {
namespace {

constexpr int tile = 32;

PairTable storedPairs(const BasisTable& basis, const Coupling& coupling) {
  PairTable table(basis, coupling.pairs());
  for (int i = 0; i < coupling.size(); ++i)
    for (int j = coupling.firstStored(i); j <= coupling.highest[i]; ++j) table.add(i, j);
  return table;
}

PairTable diagonalPairs(const BasisTable& basis, const StencilMatrix& matrix) {
  const int n = matrix.coupling(0).size();
  PairTable table(basis, matrix.blockSize());
  for (int entry = 0; entry < matrix.blockSize(); ++entry)
    table.add(entry % n, entry % n + entry / n - matrix.degree());
  return table;
}

/// Terms with the same derivatives in the directions still to be summed share one array.
struct Plan {
  struct Input {
    int array, combination;
  };
  struct Group {
    int size = 0;
    Input inputs[9] = {};
  };
  /// Direction 2 takes coefficient arrays to planes; direction 0 takes planes to lines.
  int planeCount = 0;
  Group planes[9];
  Group lines[combinations];
};

Plan makePlan(int dimension, const CoefficientLayout& layout, bool transposed) {
  Plan plan;
  std::array<int, 16> planeOf{};
  planeOf.fill(-1);
  const auto append = [](Plan::Group& group, int array, int combination) {
    group.inputs[group.size++] = {array, combination};
  };
  for (int a = 0; a < layout.operators; ++a)
    for (int b = 0; b < layout.operators; ++b) {
      const int array = transposed ? layout.index(b, a) : layout.index(a, b);
      const auto combination = [&](int k) { return 2 * (a == k ? 1 : 0) + (b == k ? 1 : 0); };
      if (dimension == 2) {
        append(plan.lines[combination(1)], array, combination(0));
        continue;
      }
      int& plane = planeOf[combinations * combination(0) + combination(1)];
      if (plane < 0) append(plan.lines[combination(1)], plane = plan.planeCount++, combination(0));
      append(plan.planes[plane], array, combination(2));
    }
  return plan;
}

struct Kernel {
  Plan plan;
  PairView pairs[3];
  const double* coefficients;
  const int* firstPair2;
  size_t arraySize, planeSize, workspaceSize;
  int length, pairs1, blockSize, items, lanes;
  double *workspace, *values;

  template <int Width>
  KOKKOS_FORCEINLINE_FUNCTION void sumDirection2(int pair, size_t point, double* planes) const {
    for (int plane = 0; plane < plan.planeCount; ++plane) {
      Pack<Width> sum;
      const Plan::Group& group = plan.planes[plane];
      for (int g = 0; g < group.size; ++g)
        pairs[2].contract(pair, group.inputs[g].combination,
                          coefficients + group.inputs[g].array * arraySize + point, planeSize, sum);
      sum.store(planes + plane * planeSize + point);
    }
  }

  // The result is transposed, so that the last sum vectorizes over the entries of a block.
  template <int Width>
  KOKKOS_FORCEINLINE_FUNCTION void sumDirection0(const double* planes, int firstEntry, int entries,
                                                 int q1, double* lines) const {
    for (int c = 0; c < combinations; ++c) {
      double sums[tile][Width];
      const Plan::Group& group = plan.lines[c];
      for (int e = 0; e < entries; ++e) {
        Pack<Width> sum;
        for (int g = 0; g < group.size; ++g)
          pairs[0].contract(firstEntry + e, group.inputs[g].combination,
                            planes + group.inputs[g].array * planeSize + q1, length, sum);
        sum.store(sums[e]);
      }
      double* out = lines + (static_cast<size_t>(c) * length + q1) * tile;
      for (int e = 0; e < entries; e += packWidth)
        for (int q = 0; q < Width; q += packWidth)
          transposePacks(&sums[e][q], Width, out + q * tile + e, tile);
    }
  }

  template <int Width>
  KOKKOS_FORCEINLINE_FUNCTION void sumDirection1(const double* lines, double* blocks) const {
    for (int pair = 0; pair < pairs1; ++pair) {
      const Overlap overlap = pairs[1].overlaps[pair];
      const double* factors = pairs[1].products + overlap.products;
      const double* data = lines + overlap.begin * tile;
      const size_t apart = static_cast<size_t>(length) * tile;
      Pack<Width> even, odd;  // two chains hide the latency of the additions
      for (int q = 0; q < overlap.size; ++q)
        for (int c = 0; c < combinations; c += 2) {
          even.add(factors[c * overlap.size + q], data + c * apart + q * tile);
          odd.add(factors[(c + 1) * overlap.size + q], data + (c + 1) * apart + q * tile);
        }
      even.add(odd);
      even.store(blocks + static_cast<size_t>(pair) * blockSize);
    }
  }

  KOKKOS_FUNCTION void sumTile(const double* planes, int firstEntry, double* lines,
                               double* blocks) const {
    const int entries = blockSize - firstEntry < tile ? blockSize - firstEntry : tile;
    int q1 = 0;
    for (; q1 + tile <= length; q1 += tile)
      sumDirection0<tile>(planes, firstEntry, entries, q1, lines);
    for (; q1 + 2 * packWidth <= length; q1 += 2 * packWidth)
      sumDirection0<2 * packWidth>(planes, firstEntry, entries, q1, lines);
    if (q1 < length) sumDirection0<packWidth>(planes, firstEntry, entries, q1, lines);
    if (entries == tile) return sumDirection1<tile>(lines, blocks + firstEntry);
    for (int e = 0; e < entries; e += packWidth)
      sumDirection1<packWidth>(lines + e, blocks + firstEntry + e);
  }

  // An item is one tile of entries in 2D. In 3D it is a function of direction 2 with all its pairs,
  // which share one pass over the coefficients.
  KOKKOS_FUNCTION void operator()(int lane) const {
    double* lines = workspace + lane * workspaceSize;
    double* planes = lines + static_cast<size_t>(combinations) * length * tile;
    const size_t perPair = plan.planeCount * planeSize;
    for (int item = lane; item < items; item += lanes) {
      if (plan.planeCount == 0) {
        sumTile(coefficients, item * tile, lines, values);
        continue;
      }
      const int first = firstPair2[item], pairs2 = firstPair2[item + 1] - first;
      size_t point = 0;
      for (; point + tile <= planeSize; point += tile)
        for (int k = 0; k < pairs2; ++k)
          sumDirection2<tile>(first + k, point, planes + k * perPair);
      for (; point < planeSize; point += packWidth)
        for (int k = 0; k < pairs2; ++k)
          sumDirection2<packWidth>(first + k, point, planes + k * perPair);
      for (int k = 0; k < pairs2; ++k)
        for (int entry = 0; entry < blockSize; entry += tile)
          sumTile(planes + k * perPair, entry, lines,
                  values + static_cast<size_t>(first + k) * pairs1 * blockSize);
    }
  }
};

}  // namespace

SumFactorization::SumFactorization(const QuadratureGrid& grid, StencilMatrix& matrix)
    : grid_(grid),
      matrix_(matrix),
      pairs_{diagonalPairs(grid.tables[0], matrix), storedPairs(grid.tables[1], matrix.coupling(1)),
             storedPairs(grid.tables[2], matrix.coupling(2))} {}

void SumFactorization::write(int c, int d, const CoefficientLayout& layout,
                             const double* coefficients, Array<double>& workspace) const {
  const int dimension = grid_.space.dimension();
  Kernel kernel{};
  kernel.plan = makePlan(dimension, layout, false);
  for (int k = 0; k < 3; ++k) kernel.pairs[k] = pairs_[k].view();
  kernel.coefficients = coefficients;
  kernel.arraySize = grid_.points();
  kernel.length = grid_.size[1];
  kernel.planeSize = static_cast<size_t>(grid_.size[0]) * grid_.size[1];
  kernel.pairs1 = matrix_.coupling(1).pairs();
  kernel.blockSize = matrix_.blockSize();
  kernel.items =
      dimension == 3 ? matrix_.coupling(2).size() : (matrix_.blockSize() + tile - 1) / tile;
  kernel.lanes = kernelLanes(kernel.items);
  kernel.workspaceSize = static_cast<size_t>(combinations) * kernel.length * tile +
                         kernel.planeSize * kernel.plan.planeCount * (matrix_.degree() + 1);
  kernel.firstPair2 = matrix_.coupling(2).start.data();
  kernel.workspace = scratch(workspace, kernel.lanes * kernel.workspaceSize);
  for (int transposed = 0; transposed < (c == d ? 1 : 2); ++transposed) {
    if (transposed == 1) kernel.plan = makePlan(dimension, layout, true);
    kernel.values = transposed == 1 ? matrix_.blocks(d, c) : matrix_.blocks(c, d);
    launch("Ieti::sumFactorize", kernel.lanes, kernel);
  }
}

}  // namespace Ieti::Details

#include "Ieti_JetIntegrals.hpp"

#include "Ieti_Kernel.hpp"

namespace Ieti::Details {
namespace {

/// The B-splines of direction 1 and their derivatives, each on whole registers of points.
struct PaddedSupports {
  explicit PaddedSupports(const BasisTable& table) {
    for (int i = 0; i < count(table.begin); ++i) {
      firstPoints.push_back(table.begin[i] / registerWidth * registerWidth);
      starts.push_back(count(values));
      for (int q = firstPoints.back(); q < roundUp(table.end[i], registerWidth); ++q) {
        const bool lives = table.begin[i] <= q && q < table.end[i];
        values.push_back(lives ? table.table[0][q * table.width + i - table.first[q]] : 0);
        slopes.push_back(lives ? table.table[1][q * table.width + i - table.first[q]] : 0);
      }
    }
    starts.push_back(count(values));
  }

  Array<int> firstPoints, starts;
  Array<double> values, slopes;
};

KOKKOS_FORCEINLINE_FUNCTION double sumOfLanes(const Register& x) {
  double lanes[registerWidth];
  storeAt(lanes, x);
  for (int half = registerWidth / 2; half > 0; half /= 2)
    for (int lane = 0; lane < half; ++lane) lanes[lane] += lanes[lane + half];
  return lanes[0];
}

// For each pair of functions of the directions 0 and 2, `sums` gets two lines: the factors of a
// function of direction 1, and those of its derivative.
void sumAcrossLines(const QuadratureGrid& grid, const IndexBox& reach,
                    const std::array<const double*, 3>& ofSlope, const double* ofValue,
                    double* sums) {
  const BasisView b0 = grid.tables[0].view(), b2 = grid.tables[2].view();
  const double *d0 = ofSlope[0], *d1 = ofSlope[1], *d2 = ofSlope[2];
  const int points0 = grid.size[0], first0 = reach.lower[0], first2 = reach.lower[2];
  const size_t length = grid.size[1], perLayer = 2 * length * reach.extent(0);
  // A strip of the lines with one q0 stays in the cache for all functions of direction 2.
  constexpr size_t strip = 16 * registerWidth;
  const int layers = reach.extent(2);
  launch(
      "Ieti::sumAcrossLines", static_cast<int>((length + strip - 1) / strip),
      KOKKOS_LAMBDA(int item) {
        for (int q0 = 0; q0 < points0; ++q0)
          for (int layer = 0; layer < layers; ++layer)
            for (size_t q1 = item * strip; q1 < length && q1 < (item + 1) * strip;
                 q1 += registerWidth) {
              const int i2 = first2 + layer, begin = b2.begin[i2], end = b2.end[i2];
              Register plain{}, along0{}, along1{};
              for (int q2 = begin; q2 < end; ++q2) {
                const int entry = q2 * b2.width + i2 - b2.first[q2];
                const size_t q = (static_cast<size_t>(q2) * points0 + q0) * length + q1;
                along0 += b2.table[0][entry] * registerAt(d0 + q);
                along1 += b2.table[0][entry] * registerAt(d1 + q);
                if (d2 != nullptr) plain += b2.table[1][entry] * registerAt(d2 + q);
                if (ofValue != nullptr) plain += b2.table[0][entry] * registerAt(ofValue + q);
              }
              double* sum = sums + layer * perLayer + 2 * length * (b0.first[q0] - first0) + q1;
              for (int entry = q0 * b0.width; entry < (q0 + 1) * b0.width;
                   ++entry, sum += 2 * length) {
                const double value = b0.table[0][entry], slope = b0.table[1][entry];
                addAt(sum, value * plain + slope * along0);
                addAt(sum + length, value * along1);
              }
            }
      });
}

void sumAlongLines(const QuadratureGrid& grid, const IndexBox& reach, const double* sums,
                   double* integrals) {
  const PaddedSupports supports(grid.tables[1]);
  const int *firstPoints = supports.firstPoints.data(), *starts = supports.starts.data();
  const double *values = supports.values.data(), *slopes = supports.slopes.data();
  const size_t length = grid.size[1], n0 = reach.extent(0), n1 = reach.extent(1);
  launch(
      "Ieti::sumAlongLines", reach.extent(0) * reach.extent(2), KOKKOS_LAMBDA(int line) {
        for (size_t i1 = 0; i1 < n1; ++i1) {
          const double* factors = sums + 2 * length * line + firstPoints[i1];
          Register sum{};
          for (int j = starts[i1]; j < starts[i1 + 1]; j += registerWidth, factors += registerWidth)
            sum += registerAt(values + j) * registerAt(factors) +
                   registerAt(slopes + j) * registerAt(factors + length);
          integrals[line % n0 + n0 * (i1 + n1 * (line / n0))] = sumOfLanes(sum);
        }
      });
}

}  // namespace

void integrateJets(const QuadratureGrid& grid, const std::array<const double*, 3>& ofSlope,
                   const double* ofValue, double* result) {
  IndexBox reach{};
  for (int k = 0; k < 3; ++k) {
    reach.lower[k] = grid.tables[k].first.front();
    reach.upper[k] = grid.tables[k].first.back() + grid.tables[k].width;
  }
  Array<double> sums(2 * static_cast<size_t>(grid.size[1]) * reach.extent(0) * reach.extent(2),
                     0.0),
      integrals(reach.size());
  sumAcrossLines(grid, reach, ofSlope, ofValue, sums.data());
  sumAlongLines(grid, reach, sums.data(), integrals.data());
  const double* row = integrals.data();
  for (const Index& start : reach.layer(0, reach.lower[0])) {
    addScaled(1, row, result + flatten(start, grid.space.size()), reach.extent(0));
    row += reach.extent(0);
  }
}

}  // namespace Ieti::Details

#include "Ieti_BandedLu.hpp"
#include "Support.hpp"

namespace Ieti::Testing {

TEST(BandedLu, SolvesAlongTheMiddleDirectionOfAGrid) {
  std::mt19937 random(1);
  for (const Index& size : {Index{1, 9, 1}, Index{1, 7, 11}, Index{5, 12, 3}, Index{2, 1, 2}})
    for (int reach : {0, 1, 3}) {
      const int n = size[1];
      const std::vector<double> entries = randomVector(static_cast<size_t>(n) * n, random),
                                expected = randomVector(volume(size), random);
      BandedLu matrix(n, reach);
      std::vector<double> x(expected.size(), 0.0);
      for (const Index& row : indicesIn(size))
        for (int i = row[1], j = std::max(0, i - reach); j < std::min(n, i + reach + 1); ++j) {
          matrix(i, j) = entries[i * n + j] + (i == j ? 8 : 0);
          x[flatten(row, size)] += matrix(i, j) * expected[flatten({row[0], j, row[2]}, size)];
        }
      matrix.factor();
      matrix.solve(x.data(), size[0], size[2]);
      expectValues(x, expected, 1e-13);
    }
}

}  // namespace Ieti::Testing

#include "Ieti_ElementMaps.hpp"

#include <cmath>

namespace Ieti::Details {
namespace {

// Row e is the sum over the element's points of `term(q, B)` for its B-splines B, or their
// derivatives.
template <class Term>
LineMap sumsByElement(const QuadratureGrid& grid, int k, int derivative, const Term& term) {
  const BasisTable& table = grid.tables[k];
  const int elements = grid.space.basis[k].spans(), points = grid.space.assemblyPoints;
  LineMap map{table.width, grid.space.basis[k].size()};
  map.weights.assign(static_cast<size_t>(elements) * table.width, 0.0);
  map.first = tabulated(elements, [&](size_t e) { return table.first[e * points]; });
  for (int q = 0; q < elements * points; ++q)
    for (int a = 0; a < table.width; ++a)
      map.weights[q / points * table.width + a] +=
          term(q, table.table[derivative][q * table.width + a]);
  return map;
}

// On the interval from 0 to 1.
double legendre(int degree, double t) {
  double value = 1, previous = 0;
  for (int k = 1; k <= degree; ++k)
    previous = std::exchange(value, ((2 * k - 1) * (2 * t - 1) * value - (k - 1) * previous) / k);
  return value;
}

}  // namespace

LineMap squaresByElement(const QuadratureGrid& grid, int k, int derivative) {
  return sumsByElement(grid, k, derivative, [&](int q, double value) {
    return grid.rules[k].weights[q] * value * value;
  });
}

// On an element of length h, the square of P_n has the mean 1 / (2 n + 1), and that of its
// derivative the integral 2 n (n + 1) / h.
LineMap legendrePartByElement(const QuadratureGrid& grid, int k, int n) {
  const int points = grid.space.assemblyPoints;
  const Rule& gauss = gaussRule(points);
  return sumsByElement(grid, k, 0, [&](int q, double value) {
    const double weight = gauss.weights[q % points], length = grid.rules[k].weights[q] / weight;
    return std::sqrt(2 * n * (n + 1) / length) * (2 * n + 1) * weight *
           legendre(n, gauss.nodes[q % points]) * value;
  });
}

}  // namespace Ieti::Details

#include "Ieti_SeparableApproximation.hpp"

#include <numeric>

#include "Ieti_MappedGrid.hpp"

namespace Ieti::Details {
namespace {

// means[k][l][e] is the mean of log G_kk over the elements with index e in direction l.
using MarginalMeans = std::array<std::array<std::vector<double>, 3>, 3>;

MarginalMeans averageLogMetric(const PatchSpace& space, const Problem& problem,
                               const Index& elements) {
  const int dimension = space.dimension();
  const QuadratureGrid grid(space, 1);
  std::vector<Point> logs(grid.points());
  forEachChunk(grid, [&](const Chunk& chunk) {
    problem.evaluateDiffusion(chunk.points(space), chunk.values);
    for (int q = 0; q < chunk.size; ++q)
      for (int k = 0; k < dimension; ++k) {
        double squares = 0;
        for (int i = 0; i < dimension; ++i)
          squares += chunk.cofactor[k][i][q] * chunk.cofactor[k][i][q];
        logs[chunk.offset + q][k] =
            std::log(chunk.values[q] * squares / std::abs(chunk.determinant[q]));
      }
  });
  MarginalMeans means;
  for (int k = 0; k < dimension; ++k)
    for (int l = 0; l < dimension; ++l) {
      means[k][l].assign(elements[l], 0.0);
      const double share = static_cast<double>(elements[l]) / volume(elements);
      forEachIndex(elements, [&](const Index& e) {
        means[k][l][e[l]] += share * logs[e[1] + grid.size[1] * (e[0] + grid.size[0] * e[2])][k];
      });
    }
  return means;
}

std::vector<double> weightedProducts(const QuadratureGrid& grid, int k, int derivative,
                                     const std::vector<double>& logWeights) {
  const BasisTable& basis = grid.tables[k];
  const size_t n = basis.begin.size();
  std::vector<double> matrix(n * n, 0.0);
  for (int q = 0; q < count(logWeights) * basis.width; ++q) {
    const double weight = grid.rules[k].weights[q] * std::exp(logWeights[q / basis.width]);
    const double* values = &basis.table[derivative][static_cast<size_t>(q) * basis.width];
    for (int a = 0; a < basis.width; ++a)
      for (int b = 0; b < basis.width; ++b)
        matrix[basis.first[q] + a + n * (basis.first[q] + b)] += weight * values[a] * values[b];
  }
  return matrix;
}

}  // namespace

KroneckerSum approximateSeparably(const PatchSpace& space, const Problem& problem) {
  const int dimension = space.dimension();
  Index elements{};
  for (int k = 0; k < 3; ++k) elements[k] = count(space.basis[k].breaks()) - 1;
  const MarginalMeans means = averageLogMetric(space, problem, elements);
  const QuadratureGrid grid(space, space.basis[0].degree + 1);
  KroneckerSum sum{dimension, space.size(), {}, {}};
  for (int l = 0; l < dimension; ++l) {
    std::vector<double> massWeights(elements[l], 0.0);
    for (int k = 0; k < dimension; ++k) {
      const double overall =
          std::accumulate(means[k][l].begin(), means[k][l].end(), 0.0) / elements[l];
      for (int e = 0; k != l && e < elements[l]; ++e)
        massWeights[e] += (means[k][l][e] - overall) / (dimension - 1);
    }
    sum.stiffness[l] = weightedProducts(grid, l, 1, means[l][l]);
    sum.mass[l] = weightedProducts(grid, l, 0, massWeights);
  }
  return sum;
}

}  // namespace Ieti::Details

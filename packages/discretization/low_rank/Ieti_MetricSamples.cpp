#include "Ieti_MetricSamples.hpp"

#include <cmath>

#include "Ieti_MappedGrid.hpp"

namespace Ieti::Details {
namespace {

int nodeNear(const QuadratureGrid& grid, size_t point) {
  const Index q = unflatten(static_cast<int>(point), {grid.size[1], grid.size[0], grid.size[2]});
  const auto middle = [&](int k, int at) {
    return grid.tables[k].first[at] + grid.tables[k].width / 2;
  };
  return flatten({middle(0, q[1]), middle(1, q[0]), middle(2, q[2])}, grid.space.size());
}

Tensor metricAt(const Chunk& chunk, int q, int dimension, const Equation& equation,
                const Point& axis) {
  Tensor metric{};
  for (const Term& term : equation.terms) {
    const double factor = term.factor * axis[term.test] * axis[term.trial];
    if (factor == 0 || !term.hasBothDerivatives()) continue;
    const double material =
        factor * chunk.materials[term.material][q] / std::abs(chunk.determinant[q]);
    for (int a = 0; a < dimension; ++a)
      for (int b = 0; b < dimension; ++b)
        metric[a][b] += material * chunk.cofactor[a][term.testDerivative][q] *
                        chunk.cofactor[b][term.trialDerivative][q];
  }
  return metric;
}

double reactionAt(const Chunk& chunk, int q, const Equation& equation, const Point& axis) {
  return std::abs(chunk.determinant[q]) * sumOver(equation.terms, [&](const Term& term) {
           return term.isReaction() ? term.factor * axis[term.test] * axis[term.trial] *
                                          chunk.materials[term.material][q]
                                    : 0;
         });
}

}  // namespace

MetricSamples::MetricSamples(const PatchSpace& space, const Equation& equation, int component,
                             const std::vector<Tensor>& axes)
    : dimension(space.dimension()) {
  for (int k = 0; k < 3; ++k) elements[k] = space.basis[k].spans();
  const QuadratureGrid grid(space, 1);
  lineLength = grid.size[1];
  samples.resize(grid.points());
  forEachChunk(grid, [&](const Chunk& chunk) {
    equation.evaluate(chunk.points(space), chunk.materials);
    for (int q = 0; q < chunk.size; ++q) {
      const Point axis =
          axes.empty() ? unitVector(component) : axes[nodeNear(grid, chunk.offset + q)][component];
      const double circumference = space.geometry->circumferenceAt({chunk.x[0].value[q], 0, 0});
      const Tensor metric = circumference * metricAt(chunk, q, dimension, equation, axis);
      Sample& sample = samples[chunk.offset + q];
      sample.reaction = circumference * reactionAt(chunk, q, equation, axis);
      for (int k = 0; k < dimension; ++k) sample.logDiagonal[k] = std::log(metric[k][k]);
      for (int k = dimension == 3 ? 0 : 2; k < 3; ++k) {
        const int l = (k + 1) % 3, m = (k + 2) % 3;
        sample.cosines[k] = metric[l][m] / std::sqrt(metric[l][l]) / std::sqrt(metric[m][m]);
      }
    }
  });
}
SeparableFit::SeparableFit(const MetricSamples& metric) {
  const int dimension = metric.dimension;
  for (int l = 0; l < dimension; ++l) {
    const int size = metric.elements[l];
    mass[l].assign(size, 0.0);
    for (int k = 0; k < dimension; ++k) {
      // The mean of log G_kk over the elements with each index in direction l.
      std::vector<double> means(size, 0.0);
      const double fraction = static_cast<double>(size) / volume(metric.elements);
      for (const Index& e : indicesIn(metric.elements))
        means[e[l]] += fraction * metric.at(e).logDiagonal[k];
      const double overall = sumOf(means) / size;
      for (int e = 0; k != l && e < size; ++e) mass[l][e] += (means[e] - overall) / (dimension - 1);
      if (k == l) stiffness[l] = std::move(means);
    }
  }
}

}  // namespace Ieti::Details

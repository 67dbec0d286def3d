#include "Ieti_NonlinearTerms.hpp"

#include <optional>

#include "Ieti_FormProduct.hpp"

namespace Ieti::Details {
namespace {

/// Integrates the capacity over u at each point of a block, by the adaptive Simpson rule. All
/// intervals of one level are evaluated together.
class CapacityIntegrator {
 public:
  CapacityIntegrator(const Equation& equation, const PointBlock& points)
      : equation_(equation), points_(points) {}

  void integrate(const double* from, const double* to, double* integrals) {
    // The second limit resolves a jump of the capacity to this tolerance.
    constexpr double tolerance = 1e-9;
    constexpr int maxLevels = 32;
    std::vector<Range> ranges = tabulated(points_.size, [&](int q) {
      return Range{q, from[q], to[q] - from[q]};
    });
    std::fill_n(integrals, points_.size, 0.0);
    for (int level = 1; !ranges.empty(); ++level) {
      const std::vector<double> capacities = sample(ranges);
      const double* c = capacities.data();
      for (const auto& [q, start, width] : std::exchange(ranges, {})) {
        const double coarse = (c[0] + 4 * c[2] + c[4]) / 6,
                     fine = (c[0] + 4 * c[1] + 2 * c[2] + 4 * c[3] + c[4]) / 12;
        c += samples;
        // The finer rule errs by a fifteenth of the difference between the two.
        const double error = (fine - coarse) / 15;
        if (level == maxLevels ||
            std::abs(error * width) <= tolerance * fine * std::abs(to[q] - from[q]))
          integrals[q] += width * (fine + error);
        else
          ranges.insert(ranges.end(), {{q, start, width / 2}, {q, start + width / 2, width / 2}});
      }
    }
  }

 private:
  struct Range {
    int point;
    double start, width;
  };
  static constexpr int samples = 5;

  std::vector<double> sample(const std::vector<Range>& ranges) const {
    std::vector<double> u(samples * ranges.size()), capacities(u.size());
    std::array<std::vector<double>, 3> x;
    PointBlock block{count(u), points_.patch, {}, {}, u.data()};
    for (size_t i = 0; i < u.size(); ++i)
      u[i] = ranges[i / samples].start +
             ranges[i / samples].width * static_cast<double>(i % samples) / (samples - 1);
    for (int k = 0; k < 3 && points_.x[k] != nullptr; ++k) {
      x[k] = tabulated(u.size(), [&](int i) { return points_.x[k][ranges[i / samples].point]; });
      block.x[k] = x[k].data();
    }
    equation_.evaluateMass(block, capacities.data());
    return capacities;
  }

  const Equation& equation_;
  const PointBlock& points_;
};

}  // namespace

void subtractFormOfIterate(const PatchSpace& space, const Equation& equation,
                           std::vector<double>& residual) {
  const QuadratureGrid grid(space, space.assemblyPoints);
  Array<double> memory;
  const FormDensities densities(grid, equation.hasReaction(), memory);
  forEachChunk(grid, [&](const Chunk& chunk) {
    equation.evaluate(chunk.points(space), chunk.materials);
    evaluateFlux(chunk, equation, &chunk.iterate, 0, chunk.spare[0]);
    densities.store(chunk, chunk.spare[0]);
  });
  std::vector<double> integrals(volume(space.size()), 0.0);
  densities.integrate(integrals.data());
  addScaled(-1, space.weighted(std::move(integrals)), residual);
}

std::vector<double> integrateStoredHeat(const PatchSpace& space, const Equation& equation,
                                        const std::vector<double>& start) {
  const QuadratureGrid grid(space, space.assemblyPoints);
  const int nodes = volume(space.size());
  std::optional<GridSpline> spline;
  if (!start.empty()) {
    const std::vector<double> coefficients = space.weighted({start.begin(), start.begin() + nodes});
    spline.emplace(grid.tables, space.size(), [&](int i) { return coefficients[i]; });
  }
  Array<double> density(grid.points());
  forEachChunk(grid, [&](const Chunk& chunk) {
    const PointBlock points = chunk.points(space);
    double* from = chunk.spare[0].value;
    if (spline)
      spline->evaluate(chunk, chunk.spare[0]);
    else
      equation.initialValue[0]->evaluate(points, from);
    for (int q = 0; spline && space.rational && q < chunk.size; ++q)
      from[q] /= chunk.weight.value[q];
    if (equation.mass->depends(OnU, space.label)) {
      CapacityIntegrator(equation, points).integrate(from, points.u, chunk.values);
    } else {
      equation.evaluateMass(points, chunk.values);
      for (int q = 0; q < chunk.size; ++q) chunk.values[q] *= points.u[q] - from[q];
    }
    storeDensity(chunk, chunk.values, space.rational, space.sign, chunk.determinant,
                 density.data());
  });
  std::vector<double> integrals(nodes, 0.0);
  grid.integrate(density.data(), integrals.data());
  return space.weighted(std::move(integrals));
}

}  // namespace Ieti::Details

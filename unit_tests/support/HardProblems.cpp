#include "HardProblems.hpp"

#include "Ieti_LocalVectors.hpp"

#include <numeric>

namespace Ieti::Testing {

std::vector<std::string> hardMaterials(double contrast, int seed) {
  const std::string cell =
      concat("mod(1e3*sin(", seed, " + floor(11*x) + 13*floor(11*y) + 171*floor(7*z)), 1)");
  return {concat("sin(31*y + 3*x + ", seed, ") > 0.6 && cos(17*z) > 0 && x > 0.08 ? ", contrast,
                 " : 1"),
          concat("sin(19*x + ", seed, ")*sin(17*y + 1)*cos(11*z) > 0.35 ? ", contrast, " : 1"),
          concat(contrast, "^", cell), concat(contrast, "^mod(1e3*sin(", seed, " + patch), 1)")};
}

std::vector<Patch> bricks(const Index& counts, const Point& corner) {
  const int dimension = corner[2] > 0 ? 3 : 2;
  std::vector<Patch> patches;
  for (const Index& brick : indicesIn(counts)) {
    Patch& patch = patches.emplace_back(Patch{dimension, {}, {}, {}, "brick"});
    for (int k = 0; k < dimension; ++k) patch.basis[k] = {1, {0, 0, 1, 1}};
    for (const Index& i : indicesIn(patch.size())) {
      Point& x = patch.points.emplace_back();
      for (int k = 0; k < dimension; ++k) x[k] = corner[k] * (brick[k] + i[k]) / counts[k];
    }
  }
  return patches;
}

Samples::Samples(const Simulation& simulation, int dimension, const Point& corner) {
  constexpr int samples = 300;
  constexpr double step = 1e-2;
  std::mt19937 random(5);
  std::vector<Point> points;
  for (int n = 0; n < samples; ++n) {
    Point x{};
    for (int k = 0; k < dimension; ++k)
      x[k] = corner[k] * std::uniform_real_distribution<double>(0, 1 - step)(random);
    points.push_back(x);
    for (int k = 0; k < dimension; ++k) points.emplace_back(x)[k] += step * corner[k];
  }
  const auto values = simulation.evaluate(points);
  for (size_t first = 0; first < values.size(); first += dimension + 1) {
    values_.push_back(values[first].value());
    for (int k = 0; k < dimension; ++k)
      slopes_.push_back((values[first + 1 + k].value() - values_.back()) / (step * corner[k]));
  }
  const auto length = [](const std::vector<double>& v) {
    return std::accumulate(v.begin(), v.end(), 0.0,
                           [](double a, double b) { return std::hypot(a, b); });
  };
  resolution_ = 2e-15 * length(values_) / (step * corner[dimension - 1]) / length(slopes_);
}

double Samples::errorAgainst(const Samples& truth) const {
  const auto relative = [](const std::vector<double>& found, const std::vector<double>& right) {
    double error = 0, size = 0;
    for (size_t i = 0; i < right.size(); ++i) {
      error = std::hypot(error, found[i] - right[i]);
      size = std::hypot(size, right[i]);
    }
    return error / size;
  };
  return worstOf({relative(values_, truth.values_), relative(slopes_, truth.slopes_)});
}

void Watched::expectSolvesAsDirect(double tolerance) {
  SCOPED_TRACE(testing::PrintToString(given));
  EXPECT_TRUE(simulation.solve().converged);
  Settings problem = direct;
  for (const auto& entry : given)
    if (entry.first.rfind("Solver/", 0) != 0) problem.insert(entry);
  Watched truth(problem);
  truth.simulation.solve();
  const Results &found = simulation.getResults(), &expected = truth.simulation.getResults();
  expectSameSolution(found, expected, tolerance);
  std::mt19937 random(3);
  std::vector<Point> points(20);
  for (Point& x : points)
    for (int k = 0; k < found.dimension; ++k)
      x[k] = std::uniform_real_distribution(0.0, 1.0)(random);
  const std::vector<Probe> here = simulation.probe(points), there = truth.simulation.probe(points);
  for (size_t i = 0; i < points.size(); ++i)
    expectValues(here[i].values.at("value"), there[i].values.at("value"),
                 tolerance * expected.l2Norm);
  for (const auto& [name, totals] : expected.boundaryTotals)
    expectValues(found.boundaryTotals.at(name), totals,
                 10 * tolerance * std::max(1.0, largestOf(totals)));
}

}  // namespace Ieti::Testing

#include <numeric>

#include "Ieti_Formula.hpp"
#include "Ieti_Generators.hpp"
#include "Ieti_PatchAssembler.hpp"
#include "Ieti_PrimalFunctionals.hpp"
#include "Support.hpp"

namespace Ieti::Testing {
namespace {

// The stiffness matrix with the load as one more column, point by point and element by element.
DenseMatrix assemblePlainly(const PatchSpace& space, int points, const Problem& problem) {
  const int size = volume(space.size());
  DenseMatrix system(size, size + 1);
  const std::vector<double> weights = space.weights();
  const Rule& gauss = gaussRule(points);
  std::array<std::vector<std::pair<double, double>>, 3> rules;
  for (int k = 0; k < 3; ++k) {
    const std::vector<double> t = space.basis[k].breaks();
    for (size_t e = 1; k < space.dimension() && e < t.size(); ++e)
      for (int q = 0; q < points; ++q)
        rules[k].emplace_back(t[e - 1] + (t[e] - t[e - 1]) * gauss.nodes[q],
                              (t[e] - t[e - 1]) * gauss.weights[q]);
    if (rules[k].empty()) rules[k].emplace_back(0, 1);
  }
  forEachIndex({count(rules[0]), count(rules[1]), count(rules[2])}, [&](const Index& q) {
    const Point u{rules[0][q[0]].first, rules[1][q[1]].first, rules[2][q[2]].first};
    const MappedPoint at = space.geometry->map(u);
    const double measure = rules[0][q[0]].second * rules[1][q[1]].second * rules[2][q[2]].second *
                           std::abs(at.jacobian());
    const double diffusion = problem.diffusionAt(at.x, 0),
                 source = problem.source->evaluate(at.x, 0);
    std::vector<std::pair<int, Point>> gradients;
    forEachActive(space.basis, u, [&](int i, double value, Point gradient) {
      if (space.rational) {
        gradient = (weights[i] / at.weight) * (gradient - (value / at.weight) * at.weightGradient);
        value *= weights[i] / at.weight;
      }
      gradients.emplace_back(i, at.gradient(gradient));
      system(i, size) += measure * source * value;
    });
    for (const auto& [j, right] : gradients)
      for (const auto& [i, left] : gradients)
        system(i, j) += measure * diffusion * dot(left, right);
  });
  return system;
}

void compareWithPlainQuadrature(const Patch& patch, const SpaceOptions& options) {
  SCOPED_TRACE(concat(patch.dimension, "D, degree ", options.degree, ", ", options.subdivisions,
                      " subdivisions, NURBS ", options.nurbs));
  const Domain domain(multipatchOf({patch}));
  const PatchSpace space = makeSpaces(domain, options)[0];
  const Problem problem{
      makeFormula("", "2 + sin(3*x*y) + z"), makeFormula("", "x - y*y + z"), nullptr, {}, {}, {}};
  const auto system =
      PatchAssembler().assemble(space, options.assemblyPoints(), &problem, *problem.source);
  const DenseMatrix expected = assemblePlainly(space, options.assemblyPoints(), problem);
  const int size = expected.rows();
  std::mt19937 random(4);
  const std::vector<double> x = randomVector(size, random), diagonal = system.stiffness->diagonal();
  std::vector<double> product(size);
  system.stiffness->apply(x.data(), product.data());
  RowReader rows(*system.stiffness);
  double worst = 0;
  for (int i = 0; i < size; ++i) {
    std::vector<double> row(size, 0.0);
    rows.entries(i, [&](int j, double value) { row[j] += value; });
    for (int j = 0; j < size; ++j)
      worst = std::max(worst, std::abs(row[j] - expected(j, i)) / expected(i, i));
    worst = std::max(
        {worst, std::abs(diagonal[i] / expected(i, i) - 1),
         std::abs(system.load[i] - expected(i, size)),
         std::abs(product[i] - std::inner_product(x.begin(), x.end(), expected.column(i), 0.0)) /
             expected(i, i)});
  }
  EXPECT_LT(worst, 1e-11);
}

}  // namespace

TEST(Assembly, GaussRulesAreExact) {
  for (int points : {1, 2, 5, 13, 64}) {
    double sum = 0;
    for (int q = 0; q < points; ++q)
      sum += gaussRule(points).weights[q] * std::pow(gaussRule(points).nodes[q], 2 * points - 1);
    EXPECT_NEAR(sum, 0.5 / points, 1e-14);
  }
}

TEST(Assembly, SumFactorizationEqualsElementQuadratureIn2D) {
  const Patch sector = makeAnnulus(2, 1).patches[0];
  for (int degree : {1, 2, 3, 4, 7, 10})
    for (bool nurbs : {false, true})
      compareWithPlainQuadrature(sector, {degree, degree < 5 ? 9 : 2, degree == 3, nurbs, 0});
  compareWithPlainQuadrature(reoriented(makeGrid({2, 2, 0}, 0.1).patches[1], allOrientations(2)[5]),
                             {2, 21, false, false, 6});
}

TEST(Assembly, SumFactorizationEqualsElementQuadratureIn3D) {
  std::mt19937 random(5);
  Patch patch = box(3, {0, 0, 0}, {1, 2, 1.5});
  for (Point& x : patch.points) {
    const std::vector<double> r = randomVector(4, random);
    x = x + 0.015 * Point{r[0], r[1], r[2]};
    patch.weights.push_back(1 + 0.1 * r[3]);
  }
  for (int degree : {1, 2, 3, 4})
    for (bool nurbs : {false, true})
      compareWithPlainQuadrature(reoriented(patch, allOrientations(3)[random() % 48]),
                                 {degree, degree < 3 ? 4 : 1, false, nurbs, 0});
}

TEST(Assembly, AveragesAreIntegralsInSpace) {
  // The common side x = 1 is parametrized unevenly, but the mean of y on it is still 1.
  std::vector<Patch> patches{box(2, {0, 0, 0}, {1, 2, 0}), box(2, {1, 0, 0}, {2, 2, 0})};
  for (Patch& patch : patches)
    for (Point& x : patch.points) x[1] = x[1] * (1 + x[1]) / 3;
  const Problem problem{nullptr,
                        nullptr,
                        nullptr,
                        {},
                        {{"", true, nullptr}},
                        {0, -1, -1, -1, -1, -1, -1, -1, -1, -1, -1, -1}};
  const Discretization discretization(Domain(multipatchOf(patches)), {2, 1, false, false, 0},
                                      problem);
  const PrimalFunctional mean =
      primalFunctional(discretization, discretization.numbering.classOf(0, {2, 1, 0}));
  const std::vector<long long> ids = discretization.numbering.ids(1);
  double sum = 0;
  for (size_t k = 0; k < mean.ids.size(); ++k)
    sum += mean.weights[k] *
           patches[1].points[std::find(ids.begin(), ids.end(), mean.ids[k]) - ids.begin()][1];
  EXPECT_NEAR(sum, 1, 1e-13);
}

}  // namespace Ieti::Testing

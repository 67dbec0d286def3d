#include <numeric>

#include "Ieti_Discretize.hpp"
#include "Ieti_Generators.hpp"
#include "Ieti_MappedGrid.hpp"
#include "Ieti_PatchAssembler.hpp"
#include "Ieti_PrimalFunctionals.hpp"
#include "Support.hpp"

namespace Ieti::Testing {
namespace {

/// An equation written out as in a textbook, beside the parameters that state it.
struct PlainEquation {
  struct Function {
    int component;
    double value;
    Point gradient;
  };
  Settings settings;
  int components;
  std::function<double(const Point& x, const Function& v, const Function& u)> form;
  std::function<Point(const Point& x)> load;
};
using Function = PlainEquation::Function;

std::vector<PlainEquation> plainEquations(int dimension) {
  const auto modulus = [](const Point& x) { return 2 + std::sin(3 * x[0] * x[1]) + x[2]; };
  const auto load = [](const Point& x) { return Point{x[0] - x[1] * x[1] + x[2], 1, x[0]}; };
  const std::string modulusText = "2 + sin(3*x*y) + z", source = "x - y*y + z";
  const Settings diffusion{{"Problem/Diffusion", modulusText}, {"Problem/Source", source}};
  const auto general = [=](const Point& x, const Function& v, const Function& u) {
    const Point flux{dot({9 + x[0], 0.5, -1}, u.gradient), dot({0.5, 1, 0.2}, u.gradient),
                     dot({-1, 0.2, 3}, u.gradient)};
    return modulus(x) * dot(v.gradient, flux) + x[1] * x[1] * v.value * u.value;
  };
  const auto hooke = [=](const Point& x, const Function& v,
                         const Function& u) {  // lambda = mu = 0.4 E
    const auto strain = [](const Function& f, int i, int j) {
      return ((f.component == i ? f.gradient[j] : 0) + (f.component == j ? f.gradient[i] : 0)) / 2;
    };
    double sum = v.gradient[v.component] * u.gradient[u.component];
    for (int ij = 0; ij < 9; ++ij) sum += 2 * strain(v, ij / 3, ij % 3) * strain(u, ij / 3, ij % 3);
    return 0.4 * modulus(x) * sum;
  };
  return {
      {diffusion, 1,
       [=](const Point& x, const Function& v, const Function& u) {
         return modulus(x) * dot(v.gradient, u.gradient);
       },
       load},
      {diffusion + Settings{{"Problem/Diffusion Tensor",
                             dimension == 2 ? "9 + x; 0.5; 1" : "9 + x; 0.5; -1; 1; 0.2; 3"},
                            {"Problem/Reaction", "y^2"}},
       1, general, load},
      {elasticity + Settings{{"Problem/Young Modulus", modulusText},
                             {"Problem/Poisson Ratio", "0.25"},
                             {"Problem/Body Force", source + (dimension == 2 ? "; 1" : "; 1; x")}},
       dimension, hooke, load}};
}

// The stiffness matrix with the load as one more column, point by point and element by element.
DenseMatrix assemblePlainly(const PatchSpace& space, int points, const PlainEquation& equation) {
  const int nodes = volume(space.size()), size = equation.components * nodes;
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
  for (const Index& q : indicesIn({count(rules[0]), count(rules[1]), count(rules[2])})) {
    const Point u{rules[0][q[0]].first, rules[1][q[1]].first, rules[2][q[2]].first};
    const MappedPoint at = space.geometry->map(u);
    const double measure = rules[0][q[0]].second * rules[1][q[1]].second * rules[2][q[2]].second *
                           std::abs(at.jacobian());
    std::vector<std::pair<int, Function>> functions;
    forEachActive(space.basis, u, [&](int i, double value, Point gradient) {
      if (space.rational) {
        gradient = (weights[i] / at.weight) * (gradient - (value / at.weight) * at.weightGradient);
        value *= weights[i] / at.weight;
      }
      for (int c = 0; c < equation.components; ++c) {
        functions.emplace_back(c * nodes + i, Function{c, value, at.gradient(gradient)});
        system(c * nodes + i, size) += measure * equation.load(at.x)[c] * value;
      }
    });
    for (const auto& [j, trial] : functions)
      for (const auto& [i, test] : functions)
        system(i, j) += measure * equation.form(at.x, test, trial);
  }
  return system;
}

void compareEquation(const Patch& patch, const SpaceOptions& options,
                     const PlainEquation& equation) {
  SCOPED_TRACE(testing::PrintToString(equation.settings));
  SCOPED_TRACE(concat(patch.dimension, "D, degree ", options.degree, ", ", options.subdivisions,
                      " subdivisions, NURBS ", options.nurbs));
  const Domain domain(multipatchOf({patch}));
  const PatchSpace space = makeSpaces(domain, options)[0];
  const auto posed = problemOn(domain, equation.settings).equation;
  const auto system =
      PatchAssembler().assemble(space, options.assemblyPoints(), *posed, posed->load);
  const DenseMatrix expected = assemblePlainly(space, options.assemblyPoints(), equation);
  const int size = expected.rows();
  std::mt19937 random(4);
  const std::vector<double> x = randomVector(size, random), diagonal = system.stiffness->diagonal();
  std::vector<double> product(size);
  std::vector<double> differences(size);
  system.stiffness->apply(x.data(), product.data());
  system.stiffness->applyToDifferences(x.data(), differences.data());
  RowReader rows(*system.stiffness);
  double worst = 0;
  for (int i = 0; i < size; ++i) {
    std::vector<double> row(size, 0.0);
    rows.entries(i, [&](int j, double value) { row[j] += value; });
    for (int j = 0; j < size; ++j)
      worst = worstOf({worst, std::abs(row[j] - expected(j, i)) / expected(i, i)});
    worst = worstOf(
        {worst, std::abs(diagonal[i] / expected(i, i) - 1),
         std::abs(system.load[i] - expected(i, size)),
         space.hasConstants() ? std::abs(differences[i] - product[i]) / expected(i, i) : 0,
         std::abs(product[i] - std::inner_product(x.begin(), x.end(), expected.column(i), 0.0)) /
             expected(i, i)});
  }
  EXPECT_LT(worst, 1e-11);
}

// The plain sums are slow, so high degrees get only the first equation.
void compareWithPlainQuadrature(const Patch& patch, const SpaceOptions& options) {
  std::vector<PlainEquation> equations = plainEquations(patch.dimension);
  if (options.degree * patch.dimension > 8) equations.resize(1);
  for (const PlainEquation& equation : equations) compareEquation(patch, options, equation);
}

}  // namespace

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

// The lines are longer than the parts in which a spline is evaluated, and the degrees are those of
// the unrolled kernels and beyond.
TEST(Assembly, TheMappedGridHasThePatchsPointsAndTangents) {
  std::mt19937 random(4);
  for (int degree = 1; degree <= 6; ++degree) {
    SCOPED_TRACE(degree);
    Patch patch = box(2 + degree % 2, {0, 0, 0}, {1, 2, 3});
    PatchSpace space{&patch, 0, {}, false, 1, false};
    for (int k = 0; k < patch.dimension; ++k) {
      patch.basis[k] = KnotVector{1, {0, 0, 1, 1}}.refined(degree, 2, false);
      space.basis[k] = patch.basis[k].refined(degree, k == 1 ? 35 : 2, false);
    }
    const std::vector<double> noise = randomVector(volume(patch.size()), random);
    patch.points = mapped(indicesIn(patch.size()), [&](const Index& i) {
      const double shift = 0.02 * noise[flatten(i, patch.size())];
      return Point{i[0] + shift, i[1] - 2 * shift, patch.dimension == 3 ? i[2] + 3 * shift : 0};
    });
    const QuadratureGrid grid(space, 3);
    std::vector<double> errors(grid.points(), HUGE_VAL);
    forEachChunk(grid, [&](const Chunk& chunk) {
      for (int q = 0; q < chunk.size; ++q) {
        const auto [q2, q0] = std::div(chunk.firstLine + q / chunk.length, grid.size[0]);
        const MappedPoint expected =
            patch.map({grid.rules[0].nodes[q0], grid.rules[1].nodes[q % chunk.length],
                       grid.rules[2].nodes[q2]});
        double& error = errors[chunk.offset + q] = 0;
        for (int c = 0; c < patch.dimension; ++c)
          for (int k = 0; k < patch.dimension; ++k)
            error = worstOf({error, chunk.x[c].value[q] - expected.x[c],
                             chunk.x[c].derivative[k][q] - expected.tangent[k][c]});
      }
    });
    EXPECT_LT(maxOf(errors), 1e-12);
  }
}

TEST(Assembly, AveragesAreIntegralsInSpace) {
  // The common side x = 1 is parametrized unevenly, but the mean of y on it is still 1.
  std::vector<Patch> patches{box(2, {0, 0, 0}, {1, 2, 0}), box(2, {1, 0, 0}, {2, 2, 0})};
  for (Patch& patch : patches)
    for (Point& x : patch.points) x[1] = x[1] * (1 + x[1]) / 3;
  const Domain domain(multipatchOf(patches));
  Problem problem = problemOn(domain, {});
  problem.sides[0].dirichlet[0] = 0;
  const auto owner = discretize(domain, {2, 1, false, false, 0}, problem);
  const Discretization& discretization = *owner;
  const ConstraintData mean =
      ClassMoments(discretization, discretization.numbering.classOf(0, {2, 1, 0}), true)
          .functionals()
          .at(0);
  const std::vector<long long> ids = discretization.numbering.ids(1);
  double sum = 0;
  for (size_t k = 0; k < mean.unknowns.size(); ++k)
    sum += mean.weights[k] *
           patches[1].points[std::find(ids.begin(), ids.end(), mean.unknowns[k]) - ids.begin()][1];
  EXPECT_NEAR(sum, 1, 1e-13);
}

}  // namespace Ieti::Testing

#include "HardProblems.hpp"
#include "Ieti_Generators.hpp"
#include "Ieti_KnotInsertion.hpp"
#include "Ieti_KroneckerAssembly.hpp"
#include "Ieti_LocalVectors.hpp"
#include "Ieti_Pack.hpp"
#include "Ieti_SideIntegrals.hpp"

namespace Ieti::Testing {
namespace {

/// A box with uneven knots, a fine space on it, and a coarse one with some of its inner knots.
struct TwoSpaces {
  TwoSpaces(int dimension, const SpaceOptions& options, std::mt19937& random)
      : domain(multipatchOf({reoriented(box(dimension, {0, 0, 0}, {1, 2.5, 0.7}),
                                        allOrientations(dimension)[random() % 8])})),
        fine(makeSpaces(domain, options)[0]),
        coarse(fine) {
    for (int k = 0; k < dimension; ++k) {
      std::vector<double>& knots = coarse.basis[k].knots;
      knots.erase(std::unique(knots.begin(), knots.end(),
                              [](double a, double b) { return a == b && a > 0 && a < 1; }),
                  knots.end());
      eraseIf(knots, [&](double t) { return t > 0 && t < 1 && random() % 3 > 0; });
    }
  }

  Domain domain;
  PatchSpace fine, coarse;
};

double differenceOf(const LocalMatrix& found, const LocalMatrix& expected) {
  double worst = 0;
  for (int i = 0; i < expected.size(); ++i) {
    std::vector<double> row(expected.size(), 0.0);
    RowReader(found).entries(i, [&](int j, double value) { row[j] += value; });
    RowReader(expected).entries(i, [&](int j, double value) { row[j] -= value; });
    worst = worstOf({worst, largestOf(row)});
  }
  return worst / largestOf(expected.diagonal());
}

}  // namespace

TEST(GalerkinProduct, KnotInsertionKeepsTheFunctionAndHasItsTranspose) {
  std::mt19937 random(3);
  for (int draw = 0; draw < 12; ++draw) {
    const TwoSpaces spaces(2 + draw % 2, {1 + draw % 4, 2 + draw % 3, draw > 5}, random);
    const KnotInsertion z(spaces.coarse.basis, spaces.fine.basis);
    const std::vector<double> x = randomVector(size_t{2} * volume(spaces.coarse.size()), random),
                              y = randomVector(size_t{2} * volume(spaces.fine.size()), random);
    std::vector<double> refined(y.size(), 0.0);
    z.addProduct(x, 2, refined.data());
    for (const Point& u : {Point{0, 1, 0}, Point{0.13, 0.71, 0.42}, Point{0.97, 0.5, 0.88}})
      EXPECT_LT(norm(PatchFunction(spaces.fine, refined)(u).value -
                     PatchFunction(spaces.coarse, x)(u).value),
                1e-13);
    EXPECT_NEAR(dot(z.transposedProduct(y.data(), 2), x), dot(y, refined), 1e-11);
  }
}

// With constant materials on a box, quadrature is exact on both meshes.
TEST(GalerkinProduct, IsTheMatrixOfTheCoarseSpaceInEveryFormat) {
  std::mt19937 random(4);
  const FieldPtr coefficient =
      makeCallableField("Robin", [](auto& x, auto&, int) { return 2 + x[0]; });
  int kroneckerCount = 0;
  for (int draw = 0; draw < 12; ++draw) {
    SCOPED_TRACE(draw);
    const int dimension = draw < 4 ? 2 : 3;
    const TwoSpaces spaces(dimension, {1 + draw % 3, 3 + draw % 2, draw % 5 == 0}, random);
    const Problem problem =
        problemOn(spaces.domain, draw % 2 == 0 ? elasticity : Settings{{"Problem/Reaction", "3"}});
    const Equation& equation = *problem.equation;
    const Side side{0, draw % (2 * dimension)};
    SideWeight weight{coefficient.get(), {{0, 0}}};
    if (equation.components > 1) weight.blocks = {{0, 1}, {1, 0}, {1, 1}};
    const auto stencilOn = [&](const PatchSpace& space) {
      auto matrix = PatchAssembler().assemble(space, space.assemblyPoints, equation, {}).stiffness;
      assembleSideMass(space, side, weight).addTo(*matrix);
      return matrix;
    };
    const KnotInsertion z(spaces.coarse.basis, spaces.fine.basis);
    const auto fine = stencilOn(spaces.fine), expected = stencilOn(spaces.coarse);
    EXPECT_LT(differenceOf(*fine->coarsened(z), *expected), 1e-12);

    auto products = assembleKronecker(spaces.fine, equation, 1e-12, packWidth);
    if (!products) continue;
    ++kroneckerCount;
    std::vector<SideMass> sides;
    sides.push_back(assembleSideMass(spaces.fine, side, weight));
    const RobinMatrix matrix(spaces.fine, std::move(products->stiffness), std::move(sides));
    EXPECT_LT(differenceOf(*matrix.coarsened(z), *expected), 1e-11);
    if (matrix.size() < 2000) {
      EXPECT_LT(differenceOf(matrix, *fine), 1e-11);
    }
    expectValues(matrix.diagonal(), fine->diagonal(), 1e-10);
  }
  EXPECT_GE(kroneckerCount, 6);
}

TEST(GalerkinProduct, TakesAllTermsOfACurvedVolume) {
  const Domain domain(multipatchOf({makeGrid({4, 4, 4}, 0.02).patches[21]}));
  const PatchSpace fine = makeSpaces(domain, {3, 12})[0];
  const Problem problem = problemOn(domain, elasticity);
  const KnotInsertion z(makeSpaces(domain, {3, 2})[0].basis, fine.basis);
  const auto products = assembleKronecker(fine, *problem.equation, 1e-10, packWidth);
  if (!products) FAIL() << "the patch got a stencil";
  const auto stencil =
      PatchAssembler().assemble(fine, fine.assemblyPoints, *problem.equation, {}).stiffness;
  EXPECT_LT(differenceOf(*products->stiffness->coarsened(z), *stencil->coarsened(z)), 1e-9);
}

TEST(StencilMatrix, MultipliesManyVectorsAsItDoesOne) {
  std::mt19937 random(4);
  for (int draw = 0; draw < 24; ++draw) {
    const TwoSpaces spaces(2 + draw % 2, {1 + draw / 2 % 4, 1 + draw % 3}, random);
    const Problem problem = problemOn(spaces.domain, draw % 5 < 2 ? elasticity : Settings());
    const auto matrix = PatchAssembler().assemble(spaces.fine, 3, *problem.equation, {}).stiffness;
    const Vectors x =
        tabulated(2 + draw, [&](int) { return randomVector(matrix->size(), random); });
    Vectors y = x;
    matrix->applyToMany(mapped(x, [](const auto& each) { return each.data(); }),
                        tabulated(y.size(), [&](int j) { return y[j].data(); }));
    for (size_t j = 0; j < x.size(); ++j) {
      std::vector<double> expected(x[j].size());
      matrix->apply(x[j].data(), expected.data());
      addScaled(-1, expected, y[j]);
      EXPECT_LT(largestOf(y[j]), 1e-13 * largestOf(expected));
    }
  }
}

}  // namespace Ieti::Testing

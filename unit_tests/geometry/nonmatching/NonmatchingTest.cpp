// Where sides touch, how they are cut, and the penalty on them.
#include "Bricks.hpp"
#include "Ieti_DgTerms.hpp"
#include "Ieti_Discretize.hpp"
#include "Ieti_ElementFlux.hpp"
#include "Ieti_PatchAssembler.hpp"
#include "Ieti_SidePieces.hpp"

namespace Ieti::Testing {
namespace {

// The length or area of all cells with a neighbour, and of those without.
std::array<double, 2> measuresOfCells(const std::vector<Patch>& patches,
                                      const SpaceOptions& space) {
  Domain domain(multipatchOf(patches));
  Problem problem = problemOn(domain, {});
  for (const Side& side : domain.boundarySides()) problem.sides[side.id()].dirichlet[0] = 0;
  const auto owner = discretize(std::move(domain), space, std::move(problem));
  const Discretization& discretization = *owner;
  std::array<double, 2> measures{};
  for (int p = 0; p < count(patches); ++p)
    for (const auto& [side, cells] : DgPatch(discretization, p).sides)
      for (const DgCell& cell : cells)
        for (const DgPoint& point : cell.points) {
          const MappedPoint at = patches[p].map(point.u);
          measures[cell.neighbour ? 0 : 1] += point.weight * densityOn(patches[p], side, at);
          if (!cell.neighbour) continue;
          EXPECT_LT(norm(patches[cell.neighbour->patch].map(point.v).x - at.x), 1e-4);
        }
  return measures;
}

// Of boxes in layers: how many pairs touch, and on what area.
std::pair<int, double> contactsOf(const std::vector<Patch>& patches) {
  std::pair<int, double> sums;
  for (size_t a = 0; a < patches.size(); ++a)
    for (size_t b = 0; b < a; ++b) {
      const Box first = patches[a].boundingBox(), second = patches[b].boundingBox();
      Point common{};
      for (int k = 0; k < 3; ++k)
        common[k] =
            std::min(first.upper[k], second.upper[k]) - std::max(first.lower[k], second.lower[k]);
      if (std::abs(common[2]) < 1e-12 && common[0] > 0 && common[1] > 0)
        sums = {sums.first + 1, sums.second + common[0] * common[1]};
    }
  return sums;
}

}  // namespace

TEST(Nonmatching, RandomRectanglesTouchWhereTheirBoxesDo) {
  std::mt19937 random(3);
  for (int round = 0; round < 12; ++round) {
    std::vector<Patch> patches;
    for (int layer : {0, 1})
      for (int place = 0; place < 4; ++place) {
        const std::vector<double> r = randomVector(4, random);
        const Point middle{place % 2 + 0.45 * layer, std::floor(place / 2.0) + 0.3 * layer, 0};
        patches.push_back(box(3,
                              middle - Point{0.27 + 0.15 * r[0], 0.27 + 0.15 * r[1], -1.0 * layer},
                              middle + Point{0.27 + 0.15 * r[2], 0.27 + 0.15 * r[3], layer + 1.0}));
      }
    const auto [pairs, area] = contactsOf(patches);
    patches = moved(shuffled(patches, random), randomMotion(3, random));
    EXPECT_EQ(count(Domain(multipatchOf(patches)).topology.nonmatching), pairs);
    EXPECT_NEAR(measuresOfCells(patches, {2, 1 + round % 3})[0], area, 1e-10);
  }
}

TEST(Nonmatching, SlantedAndCurvedRimsAreFollowed) {
  const Patch cube = box(3, {-1, -1, 0}, {1, 1, 1}), above = box(3, {-1, -1, 1}, {1, 1, 2});
  const auto turned = [](const Point& x) {
    return Point{std::sqrt(0.5) * (x[0] - x[1]), std::sqrt(0.5) * (x[0] + x[1]), x[2]};
  };
  const double octagon = 8 * (std::sqrt(2.0) - 1);
  const auto slanted = measuresOfCells({cube, deformed({above}, turned)[0]}, {2, 2});
  EXPECT_NEAR(slanted[0], octagon, 1e-11);
  EXPECT_NEAR(slanted[1], 2 * (4 - octagon), 1e-11);

  // It sticks out beyond the parabola x = y^2 / 2.
  const auto sheared = [](const Point& x) { return x + Point{1 + x[1] * x[1] / 2, 0, 0}; };
  const auto curved = measuresOfCells({cube, deformed({above}, sheared)[0]}, {3, 4});
  EXPECT_NEAR(curved[0], 5.0 / 3, 3e-4);
  EXPECT_NEAR(curved[1], 2 * (4 - 5.0 / 3), 6e-4);
}

TEST(Nonmatching, RoundedDataLeaveNoBoundaryBetweenBricks) {
  std::mt19937 random(5);
  for (const Index& counts : {Index{3, 3, 0}, Index{2, 2, 2}}) {
    const std::vector<Patch> exact =
        moved(bent(brickWall(counts, false, 1.0 / 3)), randomMotion(counts[2] > 0 ? 3 : 2, random));
    const Domain expected(multipatchOf(exact));
    const Domain rounded(multipatchOf(moved(exact, [](Point x) {
      for (double& value : x) value = std::round(value * 2e4) / 2e4;
      return x;
    })));
    EXPECT_EQ(rounded.topology.nonmatching.size(), expected.topology.nonmatching.size());
    EXPECT_EQ(rounded.topology.kinds, expected.topology.kinds);
    EXPECT_EQ(std::count(expected.topology.kinds.begin(), expected.topology.kinds.end(),
                         SideKind::Partial),
              0);
    EXPECT_EQ(join(rounded.topology.warnings), "");
  }
}

TEST(Nonmatching, AThinLayerShieldsTheSidesBehindIt) {
  const Domain domain(
      multipatchOf({box(2, {0, 0, 0}, {1, 1, 0}), box(2, {1, 0, 0}, {1.0001, 0.3, 0}),
                    box(2, {1, 0.3, 0}, {1.0001, 1, 0}), box(2, {1.0001, 0, 0}, {2, 1, 0})}));
  EXPECT_EQ(domain.topology.interfaces.size(), 1U);
  ASSERT_EQ(domain.topology.nonmatching.size(), 4U);
  for (const NonmatchingInterface& contact : domain.topology.nonmatching)
    EXPECT_NE(contact.second.patch - contact.first.patch, 3);
  EXPECT_EQ(join(domain.topology.warnings), "");
}

TEST(Nonmatching, AGapBeyondTheToleranceIsNamedBesideTheContact) {
  Patch leaning = box(2, {1, 0, 0}, {2, 0.8, 0});
  leaning.points[flatten({0, 3, 0}, leaning.size())][0] += 0.01;
  const std::vector<Patch> patches{box(2, {0, 0, 0}, {1, 1, 0}), leaning};
  expectWords(join(Domain(multipatchOf(patches)).topology.warnings),
              {"coupled in part", "Geometry/Tolerance = 0.011"});
  EXPECT_EQ(join(Domain(multipatchOf(patches), 0.011).topology.warnings), "");
}

TEST(Nonmatching, SidesThatAreDeclaredAsBoundaryAreCoupledWithAWarning) {
  Multipatch geometry = multipatchOf(brickWall({2, 2, 0}, false));
  geometry.boundary = {{0, 3}, {2, 2}};
  const Domain domain(geometry);
  expectWords(join(domain.topology.warnings), {"declared as boundary", "coupled"});
  EXPECT_EQ(domain.connectedComponentCount(), 1);
}

TEST(Nonmatching, HalvesThatMatchAreInterfaces) {
  std::vector<Patch> bricks;
  for (const Patch& brick : brickWall({2, 3, 0}, true, 0.5)) {
    const Box b = brick.boundingBox();
    bricks.push_back(quadrilateral(
        {b.lower, {b.upper[0], b.lower[1], 0}, {b.lower[0], b.upper[1], 0}, b.upper}));
  }
  const Domain halves = Domain(multipatchOf(bricks)).split();
  EXPECT_TRUE(halves.topology.nonmatching.empty());
  EXPECT_EQ(halves.connectedComponentCount(), 1);
  EXPECT_EQ(halves.boundarySides().size(), 2U * (4 + 6) + 4);
}

// K_dG - coercivity K is semidefinite on every host, whatever its shape and materials.
TEST(Nonmatching, ThePenaltySufficesOnStretchedCurvedElementsUnderJumps) {
  std::mt19937 random(7);
  for (int round = 0; round < 16; ++round) {
    const int dimension = 2 + round % 2;
    const std::vector<double> r = randomVector(4, random);
    const std::string rough = concat("sin(", 40 + 20 * r[0], " * (x + y*y + 7*z)) > 0.5 ? 1e6 : 1");
    const Settings materials = round % 4 < 2
                                   ? Settings{{"Problem/Diffusion", rough},
                                              {"Problem/Diffusion Tensor",
                                               dimension == 2 ? "100; 9; 1" : "100; 9; 0; 1; 0; 3"}}
                                   : elasticity + Settings{{"Problem/Young Modulus", rough},
                                                           {"Problem/Poisson Ratio", "0.499"}};
    Domain domain(multipatchOf(
        deformed(bent(brickWall({1, 4 - dimension, 2 * dimension - 4}, true)), [&](const Point& x) {
          return Point{std::pow(30, r[1]) * x[0] + 2 * r[2] * x[1], x[1] + r[3] * x[2], x[2]};
        })));
    Problem problem = problemOn(domain, round < 8 ? materials : Settings());
    for (const Side& side : domain.boundarySides())
      for (int c = 0; c < problem.components(); ++c) problem.sides[side.id()].dirichlet[c] = 0;
    SpaceOptions options{1 + round / 4 % 3 + round / 12 * 3, 1};
    options.patchSubdivisions = {1, dimension == 2 ? 5 : 1};
    const auto owner = discretize(std::move(domain), options, std::move(problem));
    const Discretization& discretization = *owner;
    for (int p : {0, 1}) {
      const DgPatch dg(discretization, p);
      const PatchSpace& space = discretization.spaces[p];
      auto system = PatchAssembler().assemble(
          space, space.assemblyPoints, discretization.equation(), discretization.equation().load);
      DenseMatrix difference(dg.layout.size(), dg.layout.size());
      const auto add = [&](const LocalMatrix& matrix, double factor) {
        for (int i = 0; i < matrix.size(); ++i)
          RowReader(matrix).entries(
              i, [&](int j, double value) { difference(i, j) += factor * value; });
      };
      add(*system.stiffness, -penaltyCoercivity(dimension));
      DgTerms terms = assembleDgTerms(dg, *system.stiffness);
      add(CoupledMatrix(std::move(system.stiffness), dg.layout, terms.matrix,
                        terms.dirichletRowSums),
          1);
      for (int i = 0; i < difference.rows(); ++i) {
        for (int j = 0; j < i; ++j)
          ASSERT_NEAR(difference(i, j), difference(j, i),
                      1e-9 * std::sqrt(difference(i, i) * difference(j, j)));
      }
      for (int i = 0; i < difference.rows(); ++i) difference(i, i) *= 1 + 1e-9;
      EXPECT_TRUE(factorCholesky(difference.block())) << "round " << round << ", patch " << p;
    }
  }
}

}  // namespace Ieti::Testing

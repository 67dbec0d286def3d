// The interior penalty method against exact solutions.
#include "Bricks.hpp"

namespace Ieti::Testing {
namespace {

const Index planarWall{3, 3, 0}, solidWall{2, 2, 2};

void expectExact(const Results& results, double tolerance = 1e-9) {
  EXPECT_LT(*results.l2Error, tolerance);
  EXPECT_LT(*results.h1SeminormError, 10 * tolerance);
  EXPECT_EQ(join(results.warnings), "");
}

Settings byPatch(const std::string& degrees, const std::string& subdivisions) {
  return {{"Discretization/Patch Degrees", degrees},
          {"Discretization/Patch Subdivisions", subdivisions}};
}

Settings smoothProblem(int dimension, bool elastic) {
  if (!elastic)
    return manufactured("sin(x) * cos(y) * exp(z)",
                        concat(4 - dimension, " * sin(x) * cos(y) * exp(z)"));
  // Without divergence, and with mu = 1.
  return Settings{{"Problem/Young Modulus", "2.6"}} +
         (dimension == 2 ? manufactured("sin(y); cos(x)", "sin(y); cos(x)", true)
                         : manufactured("sin(y); cos(z); sin(x)", "sin(y); cos(z); sin(x)", true));
}

void expectOrders(const std::function<Results(int)>& solveOnLevel, int degree) {
  const Results coarse = solveOnLevel(1), fine = solveOnLevel(2);
  EXPECT_GT(std::log2(*coarse.l2Error / *fine.l2Error), degree + 0.75);
  EXPECT_GT(std::log2(*coarse.h1SeminormError / *fine.h1SeminormError), degree - 0.2);
}

}  // namespace

TEST(Discontinuous, LinearSolutionsAreExactOnBrickWalls) {
  std::mt19937 random(1);
  for (const Index& counts : {planarWall, solidWall})
    for (int variant = 0; variant < 4; ++variant) {
      SCOPED_TRACE(concat(counts[2], ", variant ", variant));
      const int dimension = counts[2] > 0 ? 3 : 2;
      const std::vector<Patch> wall = moved(shuffled(brickWall(counts, variant % 2 == 1), random),
                                            randomMotion(dimension, random));
      expectExact(solveOn(
          wall, linearProblem(dimension, variant >= 2) +
                    byPatch(drawn(wall.size(), {"1", "2", "3"}, random),
                            drawn(wall.size(), {"1", dimension == 2 ? "5" : "2"}, random))));
    }
}

TEST(Discontinuous, LinearSolutionsSurviveSplitsExtrusionAndSlivers) {
  const Settings linear = linearProblem(2, false) + space(2, 1);
  expectExact(solveOn(brickWall(planarWall, true), linear + Settings{{"Geometry/Splits", "2"}}));
  expectExact(solveOn(brickWall(planarWall, true),
                      linear + Settings{{"Geometry/Extrusion Height", "0.7"}}));
  expectExact(solveOn(brickWall({1, 2, 2}, true), linear + Settings{{"Geometry/Splits", "1"}}));
  for (int dimension : {2, 3}) {
    const Patch first = box(dimension, {0, 0, 0}, {1, 1, 1});
    for (const Patch& second : {box(dimension, {1, 0.999, 0.2}, {2, 2, 0.9}),
                                box(dimension, {1, 0.4, 0.4}, {2, 0.403, 0.403})}) {
      Results results = solveOn({first, second}, linear + space(4, 2));
      expectWords(results.warnings.at(0), {"the foot of patch 1"});
      results.warnings.erase(results.warnings.begin());
      expectExact(results);
      EXPECT_EQ(results.pieces, 1);
    }
  }
}

TEST(Discontinuous, OneSideMayHaveTwoParametrizations) {
  const Patch below = box(3, {0, 0, 0}, {1, 1, 1}), above = box(3, {0, 0, 1}, {1, 1, 2});
  const auto otherSpeed = [](const Point& x) { return Point{x[0] * (1 + x[0]) / 2, x[1], x[2]}; };
  const auto otherLines = [](const Point& x) {
    return x + Point{0.4 * x[0] * (1 - x[0]) * (x[1] - 0.2), 0.5 * x[1] * (1 - x[1]) * x[0], 0};
  };
  const auto wedge = [](const Point& x) { return Point{x[0], x[0] * x[1], x[2]}; };
  const auto otherWedge = [](const Point& x) {
    return Point{x[0], x[0] * x[1] * (1 + x[1]) / 2, x[2]};
  };
  for (const std::vector<Patch>& patches : std::vector<std::vector<Patch>>{
           {below, deformed({above}, otherSpeed)[0]},
           {below, deformed({above}, otherLines)[0]},
           {deformed({below}, wedge)[0], deformed({above}, otherWedge)[0]},
           {box(2, {0, 0, 0}, {1, 1, 0}),
            deformed({box(2, {0, 1, 0}, {1, 2, 0})}, otherSpeed)[0]}}) {
    const Results results = solveOn(patches, linearProblem(3, false) + space(3, 2));
    expectExact(results, 1e-7);
    EXPECT_EQ(results.pieces, 1);
  }
}

TEST(Discontinuous, OrdersAreOptimalOnCurvedWalls) {
  for (const Index& counts : {Index{2, 2, 0}, Index{1, 1, 2}})
    for (int variant = 0; variant < 4; ++variant) {
      SCOPED_TRACE(concat(counts[2], ", variant ", variant));
      const int dimension = counts[2] > 0 ? 3 : 2, degree = 2 + variant % 2;
      const bool elastic = variant >= 2;
      if (elastic && dimension == 3 && degree == 3) continue;  // too large before it is asymptotic
      const std::vector<Patch> wall = bent(brickWall(counts, true));
      expectOrders(
          [&](int level) {
            std::vector<std::string> subdivisions(wall.size());
            for (int p = 0; p < count(wall); ++p)
              subdivisions[p] =
                  concat(level * (dimension == 2 ? 4 + 3 * (p % 2) : 2 * degree - 2 + p % 2));
            return solveOn(wall, smoothProblem(dimension, elastic) + space(degree, 1) +
                                     byPatch("", join(subdivisions)));
          },
          degree);
    }
}

TEST(Discontinuous, OrdersAreOptimalOnNurbsWithTheirOwnSpaces) {
  for (const char* basis : {"NURBS", "B-Spline"})
    expectOrders(
        [&](int level) {
          const int n = 6 * level;
          return solve(Settings{{"Geometry/Generator", "Annulus"},
                                {"Geometry/Patches", "3 2"},
                                {"Discretization/Basis", basis}} +
                       smoothProblem(2, false) +
                       byPatch("{3, 4, 3, 3, 5, 3}",
                               concat(2 * n, ",", n, ",", 3 * n, ",", 3 * n, ",", n, ",", 2 * n)));
        },
        3);
}

TEST(Discontinuous, MatchingSidesStayContinuousUnlessAskedOtherwise) {
  const Settings problem = grid("3 2", 0.1) + space(2, 6);
  const Results continuous = solve(problem);
  expectSameSolution(solve(problem + byPatch("{2, 2, 2, 2, 2, 2}", "{6, 6, 6, 6, 6, 6}")),
                     continuous, 1e-14);
  const Results torn = solve(problem + Settings{{"Discretization/Coupling", "Discontinuous"}});
  EXPECT_EQ(torn.dofs.total, torn.dofs.torn);
  EXPECT_NEAR(torn.energy, continuous.energy, 1e-5 * continuous.energy);
  // Only the two sides of the refined corner patch are torn.
  EXPECT_EQ(solve(problem + byPatch("", "{12, 6, 6, 6, 6, 6}")).dofs.total,
            continuous.dofs.total - 7 * 7 + 14 * 14);
}

TEST(Discontinuous, NestedKnots) {
  Patch right =
      quadrilateral({{1, 0, 0}, {2, 0, 0}, {1, 0.5, 0}, {2, 0.5, 0}, {1, 1, 0}, {2, 1, 0}});
  right.basis[1].knots = {0, 0, 0.5, 1, 1};
  EXPECT_NEAR(
      solveOn({quadrilateral({{0, 0, 0}, {1, 0, 0}, {0, 1, 0}, {1, 1, 0}}), right}, space(2, 4))
          .energy,
      0.1143, 5e-5);
}

TEST(Discontinuous, GapsAndOverlapsWithinTheToleranceAreClosed) {
  for (int dimension : {2, 3})
    for (double gap : {0.002, -0.002}) {
      const auto blocks = [&](double shift) {
        return std::vector<Patch>{box(dimension, {0, 0, 0}, {1, 1, 1}),
                                  box(dimension, {1 + shift, 0, 0}, {2, 0.5, 1}),
                                  box(dimension, {1, 0.5, 0}, {2, 1, 1})};
      };
      const Results results =
          solveOn(blocks(gap), space(2, 2) + Settings{{"Geometry/Tolerance", "0.0025"}});
      EXPECT_NEAR(results.energy / solveOn(blocks(0), space(2, 2)).energy, 1, 0.005);
      EXPECT_EQ(join(results.warnings), "");
    }
}

// A step: the square's right side is boundary above y = 0.4.
TEST(Discontinuous, ThePartThatTouchesNothingTakesTheSidesCondition) {
  for (int dimension : {2, 3}) {
    const std::vector<Patch> step{box(dimension, {0, 0, 0}, {1, 1, 1}),
                                  box(dimension, {1, 0, 0}, {2, 0.4, 1})};
    const std::string u = "300 + 2*x + y";
    const Settings problem =
        space(2, 2) + manufactured(u, "0") + Settings{{"Problem/Diffusion", "5"}};
    // The data are wrong on the part that has a neighbour.
    for (const Settings& part :
         {condition("part", "Dirichlet", "0:2", u + " + (y < 0.399)"),
          condition("part", "Neumann", "0:2", "10*nx + (y < 0.399)"),
          condition("part", "Robin", "0:2", concat("10 + 3*y * (", u, ")"),
                    {{"Coefficient", "y < 0.399 ? -1 : 3*y"}}),
          condition("part", "Neumann", "", "10", {{"Where", "abs(x - 1) < 1e-9 && y > 0.4"}})}) {
      SCOPED_TRACE(testing::PrintToString(part));
      const Results results = solveOn(step, problem + part);
      expectExact(results, 1e-8);
      const double total = results.boundaryTotals.at("part")[0];
      EXPECT_NEAR(total + results.boundaryTotals.at("fixed")[0], 0, 1e-7);
      // Two Dirichlet conditions share the flux at their common corner.
      EXPECT_NEAR(total, 6,
                  part.at("Problem/Boundary Conditions/part/Type") == "Dirichlet" ? 1.5 : 1e-7);
    }
    expectRefusal([&] { solveOn(step, dirichlet("1:1")); }, {"1:1", "is an interface"});
    expectRefusal(
        [&] {
          solveOn(step, condition("p", "Periodic", "0:1", "0", {{"Partner Sides", "0:2"}}));
        },
        {"0:2", "a part of it"});

    // Held only there, the body gives all its source off there.
    const Results held = solveOn(step, space(2, 2) + dirichlet("0:2", "300"));
    EXPECT_NEAR(held.boundaryTotals.at("fixed")[0], -1.4, 1e-8);
    // Without a condition the part has no flux.
    expectExact(
        solveOn(step, space(2, 2) + manufactured("y", "0") + dirichlet("0:3 0:4 1:3 1:4", "y")));
  }
}

TEST(Discontinuous, APartMayBeAPlaneOfSymmetryUnderPressure) {
  const std::vector<Patch> step{box(2, {0, 0, 0}, {1, 1, 0}), box(2, {1, 0, 0}, {2, 0.4, 0})};
  const Settings squeezed =
      space(2, 2) + elasticity +
      Settings{{"Problem/Poisson Ratio", "0"}, {"Problem/Exact Solution", "1 - x; -y"}} +
      condition("slide", "Dirichlet", "0:2", "0", {{"Components", "x"}}) +
      condition("floor", "Dirichlet", "0:3 1:3", "0", {{"Components", "y"}}) +
      condition("water", "Pressure", "0:1 0:4 1:2 1:4", "1");
  const Results results = solveOn(step, squeezed);
  expectExact(results);
  expectValues(results.boundaryTotals.at("slide"), {-0.6, 0}, 1e-9);
  EXPECT_NEAR(results.energy, 2 * 1.4, 1e-9);
}

TEST(Discontinuous, FreeBodiesAreSolvedUpToTheirNullModes) {
  for (const Index& counts : {planarWall, Index{1, 2, 2}}) {
    const std::vector<Patch> wall = brickWall(counts, true);
    const Results pressed =
        solveOn(wall, space(2, 1) + elasticity + Settings{{"Problem/Poisson Ratio", "0"}} +
                          condition("water", "Pressure", "all", "1"));
    EXPECT_NEAR(pressed.energy, pressed.dimension * pressed.measure, 1e-8);
    const Results heated = solveOn(
        wall, space(2, 1) + neumann("all", "nx + 2*ny") + Settings{{"Problem/Source", "0"}});
    EXPECT_NEAR(heated.energy, 5 * heated.measure, 1e-8);
    EXPECT_EQ(join(pressed.warnings) + join(heated.warnings), "");
  }
}

// With zero data it is the work of the load, here the integral of u.
TEST(Discontinuous, TheEnergyIsThatOfTheMethodsOwnForm) {
  const TemporaryFile file(toGoTools(brickWall({1, 2, 0}, true)));
  Simulation simulation(world());
  simulation.setParameters(
      listOf(file.asGeometry() + tight + space(1, 1) + Settings{{"Problem/Reaction", "2"}}));
  simulation.solve();
  double work = 0;
  for (const Patch& brick : brickWall({1, 2, 0}, true))
    for (const Index& i : indicesIn({2, 2, 1})) {
      const std::vector<double> x = brick.basis[0].breaks(), y = brick.basis[1].breaks();
      const Point middle{(x[i[0]] + x[i[0] + 1]) / 2, (y[i[1]] + y[i[1] + 1]) / 2, 0};
      work += (x[i[0] + 1] - x[i[0]]) * (y[i[1] + 1] - y[i[1]]) *
              simulation.evaluate({brick.map(middle).x})[0].value_or(0);
    }
  EXPECT_NEAR(simulation.getResults().energy, work, 1e-10 * work);
}

TEST(Discontinuous, PeriodicSidesAndSheetsOfASurfaceMayDiffer) {
  const Settings periodic = grid("2 2") +
                            manufactured("sin(2*pi*x) * y", "4*pi^2 * sin(2*pi*x) * y") +
                            condition("cut", "Periodic", "left", "0", {{"Partner Sides", "right"}});
  expectOrders(
      [&](int level) {
        return solve(
            periodic + space(2, 1) +
            byPatch("", concat(8 * level, ",", 11 * level, ",", 13 * level, ",", 8 * level)));
      },
      2);

  // Three sheets on the z axis, whose slopes away from it sum to zero; and a T-junction at a kink.
  const auto sheet = [](const Point& along, double from, double to) {
    return quadrilateral(
        {{0, 0, from}, along + Point{0, 0, from}, {0, 0, to}, along + Point{0, 0, to}});
  };
  expectExact(solveOn({sheet({1, 0, 0}, 0, 1), sheet({-1, 0, 0}, 0, 1), sheet({0, 1, 0}, 1, 0)},
                      manufactured("z + (patch == 0 ? x : patch == 1 ? -2*x : -3*y)", "0") +
                          byPatch("{2, 2, 3}", "{3, 3, 2}")));
  expectExact(
      solveOn({sheet({1, 0, 0}, 0, 1), sheet({0, 1, 0}, -0.2, 0.3), sheet({0, 1, 0}, 0.3, 0.8)},
              manufactured("z + x - y", "0") + space(2, 2)));
}

}  // namespace Ieti::Testing

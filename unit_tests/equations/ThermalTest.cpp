// Thermal strain, and bodies of revolution.
#include "Bricks.hpp"
#include "Shapes.hpp"

namespace Ieti::Testing {
namespace {

Settings heated(const std::string& expansion, const std::string& temperature) {
  return {{"Problem/Expansion", expansion}, {"Problem/Temperature", temperature}};
}

// The section of NAFEMS LE11, with the sides "0:1" at the bottom and "2:2" at the top.
std::vector<Patch> cylinderTaperSphere() {
  const double s = std::sqrt(0.5);
  Patch sphere = ringSector(1, 1, 0, pi / 4)[0];
  const Patch outside = ringSector(1.4, 1.4, 0, pi / 6)[0];
  std::copy_n(outside.points.begin(), 3, sphere.points.begin() + 3);
  std::copy_n(outside.weights.begin(), 3, sphere.weights.begin() + 3);
  return {sphere, quadrilateral({{s, s, 0}, {s, 1.39, 0}, {std::sqrt(1.47), 0.7, 0}, {1, 1.39, 0}}),
          quadrilateral({{s, 1.39, 0}, {s, 1.79, 0}, {1, 1.39, 0}, {1, 1.79, 0}})};
}

const Settings hotPipe = material(2e11, 0.3) + nurbs + space(3, 16) + roller("0:1", "y") +
                         roller("0:2", "x") + probes("0.04 0; 0.03 0") + heated("1.2e-5", "0");
const Settings pipeHeat = asHeat(noSource + condition("inside", "Dirichlet", "0:3", "100") +
                                 condition("outside", "Dirichlet", "0:4", "20"));

}  // namespace

TEST(Thermal, HotPipeHasTheClosedFormFromAFormulaAndFromAHeatProblem) {
  const Settings formula{{"Problem/Temperature", "100 - 80*log(sqrt(x^2 + y^2)/0.03)/log(4/3)"}};
  for (const Settings& temperature : {formula, pipeHeat})
    for (const bool isThin : {false, true}) {
      const Results results = solveOn(ringSector(0.03, 0.04, 0, pi / 2),
                                      hotPipe + temperature + (isThin ? planeStress : Settings()));
      const auto& inside = results.probes[1].values;
      EXPECT_NEAR(results.probes[0].values.at("value")[0] / (isThin ? 2.696891e-5 : 3.505959e-5), 1,
                  1e-6);
      EXPECT_NEAR(inside.at("stress")[1] / (isThin ? -105.155e6 : -150.222e6), 1, 1e-4);
      EXPECT_NEAR(inside.at("stress")[2], isThin ? 0 : -285.067e6, 3e4);
      EXPECT_NEAR(inside.at("temperature")[0], 100, 1e-4);
      ASSERT_EQ(results.heat != nullptr, temperature == pipeHeat);
      if (!results.heat) continue;
      EXPECT_NEAR(results.heat->boundaryTotals.at("inside")[0], pi / 2 * 80 / std::log(4.0 / 3),
                  1e-4);
    }
}

TEST(Thermal, CylinderTaperSphereHasThePublishedStressAsASectionAndInSpace) {
  const Settings problem =
      material(210e9, 0.3) + roller("0:1 2:2", "y") + heated("2.3e-4", "sqrt(x^2 + z^2) + y");
  const Results section =
      solveOn(cylinderTaperSphere(), problem + axisymmetric + space(4, 16) + probes("1 0"));
  const Results solid = solveOn(
      mapped(cylinderTaperSphere(), [](const Patch& patch) { return revolved(patch, pi / 2); }),
      problem + nurbs + roller("0:5 1:5 2:5", "z") + roller("0:6 1:6 2:6", "x") + probes("1 0 0") +
          space(4, 1) + Settings{{"Discretization/Direction Subdivisions", "{8, 6, 1}"}});
  for (const Results* results : {&section, &solid})
    EXPECT_NEAR(results->probes[0].values.at("stress")[1], -105e6, 1.05e6);
  EXPECT_NEAR(section.energy / (4 * solid.energy), 1, 1e-3);
}

// A linear temperature causes no stress in a free body, and its displacement is quadratic.
TEST(Thermal, AFreeBodyExpandsWithoutStressAlsoOnPatchesThatDoNotMatch) {
  for (const int layers : {0, 2})
    for (const double shift : {0.0, 0.37}) {
      const Results results =
          solveOn(brickWall({2, layers == 0 ? 2 : 1, layers}, true, shift),
                  material(5, 0.3) + space(2, 2) + heated("0.1", "300 + x - 2*y") +
                      (layers == 0 ? planeStress : Settings()) + neumann("all", "0") +
                      probes(layers == 0 ? "1 1" : "1 0.5 1") +
                      Settings{{"Problem/Reference Temperature", "290"}});
      EXPECT_GT(results.l2Norm, 1);
      EXPECT_LT(results.energy, 1e-11);
      expectValues(results.probes[0].values.at("stress"), std::vector(6, 0.0), 1e-7);
      EXPECT_EQ(join(results.warnings), "");
    }
}

TEST(Thermal, AClampedBodyIsUnderPressureAndPushesOnItsWalls) {
  const double pressure = 5 * 0.1 * 10 / (1 - 2 * 0.3);
  const Settings problem = material(5, 0.3) + space(2, 2) + heated("0.1", "10") + probes("1 1");
  const Results results =
      solveOn(brickWall({2, 2, 0}, true),
              problem + where("floor", "Dirichlet", "y < 1e-9", "0", {{"Components", "y"}}) +
                  condition("walls", "Dirichlet", "all", "0"));
  EXPECT_LT(results.l2Norm, 1e-9);
  EXPECT_NEAR(results.energy, 3 * pressure * 4, 1e-8);
  expectValues(results.probes[0].values.at("stress"), {-pressure, -pressure, -pressure, 0, 0, 0},
               1e-7);
  EXPECT_NEAR(norm(netTotalOf(results)), 0, 1e-8);
}

TEST(Thermal, EveryMethodSolvesBothStages) {
  expectEveryMethodAgrees(flower + space(2, 2) + material(3, 0.25) + dirichlet("centre") +
                          heated("0.01", "0") +
                          asHeat(condition("air", "Robin", "rim", "0", {{"Coefficient", "2"}})));
}

TEST(Thermal, ANewHeatSourceKeepsTheElasticFactorizations) {
  const Settings problem = grid("3 2") + tight + material(3, 0.25) + dirichlet("left") +
                           heated("0.01", "0") + asHeat(dirichlet("right"));
  Simulation simulation(world());
  simulation.setParameters(listOf(problem));
  simulation.solve();
  const double energy = simulation.getResults().energy;
  simulation.setFunction("Problem/Heat/Source",
                         [](const Simulation::Points& points, double* values) {
                           std::fill_n(values, points.size, 3.0);
                         });
  EXPECT_TRUE(simulation.isComputed());
  simulation.solve();
  EXPECT_NEAR(simulation.getResults().energy / energy, 9, 1e-7);
}

TEST(Thermal, AHeatProblemThatDoesNotConvergeFailsTheRun) {
  const Results results = run(flower + elasticity + heated("0", "0") + asHeat(generic) +
                              Settings{{"Solver/Belos/Maximum Iterations", "1"}});
  EXPECT_FALSE(results.status->converged);
  expectWords(results.status->advice, {"Problem/Heat"});
  expectWords(join(results.warnings), {"Expansion: is 0"});
}

TEST(Thermal, RefusalsNameTheHeatProblem) {
  const std::vector<std::pair<Settings, std::vector<std::string>>> cases{
      {asHeat(generic), {"Problem/Heat: belongs to the Equation Elasticity"}},
      {elasticity + asHeat(elasticity), {"Heat/Equation"}},
      {elasticity + asHeat(generic) + heated("1", "x"), {"Problem/Temperature", "one of the two"}},
      {elasticity + asHeat(dirichlet("9:1")), {"Problem/Heat/Boundary Conditions/fixed/Sides"}},
      {elasticity + asHeat(neumann("all", "0")), {"Problem/Heat: the connected part"}},
      {elasticity + asHeat(axisymmetric), {"Heat/Axisymmetric"}}};
  for (const auto& fault : cases)
    expectRefusal([&] { solve(grid("2 2") + fault.first); }, fault.second);
}

TEST(Axisymmetry, ThickCylinderHasThePublishedEnergy) {
  const Results results =
      solveOn({quadrilateral({{1, 0, 0}, {2, 0, 0}, {1, 5, 0}, {2, 5, 0}})},
              material(2.05e11, 0.29) + axisymmetric + space(4, 1) + roller("0:3 0:4", "y") +
                  condition("bore", "Pressure", "0:1", "1e6") + probes("1 2") +
                  Settings{{"Discretization/Direction Subdivisions", "{4, 2}"}});
  EXPECT_EQ(results.dofs.free, 80);
  EXPECT_NEAR(std::sqrt(results.energy) / 17.0665, 1, 1e-5);
  EXPECT_NEAR(results.probes[0].values.at("value")[0] / 9.27122e-6, 1, 1e-5);
  EXPECT_NEAR(results.measure, 15 * pi, 1e-10);
  EXPECT_NEAR(results.boundaryTotals.at("bore")[0], 1e7 * pi, 1e-2);
}

TEST(Axisymmetry, HollowHemisphereConductsFourPi) {
  const Results results = solveOn(ringSector(1, 2, 0, pi / 2),
                                  axisymmetric + noSource + space(3, 8) + probes("0.9 1.2") +
                                      condition("inside", "Dirichlet", "0:3", "1") +
                                      condition("outside", "Dirichlet", "0:4", "0"));
  EXPECT_NEAR(results.probes[0].values.at("value")[0], 1.0 / 3, 3e-5);
  EXPECT_NEAR(results.energy / (4 * pi), 1, 1e-4);
  EXPECT_NEAR(results.boundaryTotals.at("inside")[0] / (4 * pi), 1, 1e-4);
}

TEST(Axisymmetry, TheAxisIsNoBoundary) {
  const Results ball =
      solveOn(diskSector(pi / 2), axisymmetric + nurbs + space(4, 4) + probes("0 0") +
                                      neumann("0:3 1:1", "0") + dirichlet("all"));
  EXPECT_NEAR(ball.probes[0].values.at("value")[0], 1.0 / 6, 1e-7);
}

// With lambda = mu = 1, u = (x y, x^2 + y) has the stresses 4 y + 1, 2 y + 3, 4 y + 1 and 3 x.
TEST(Axisymmetry, StressesAreExactOnTheAxisAndAcrossPatchesThatDoNotMatch) {
  const std::string u = "x*y; x^2 + y";
  const Settings problem = material(2.5, 0.25) + axisymmetric + space(3, 2) +
                           probes("0 0.3; 1e-5 1.5; 0.8 1") +
                           where("floor", "Dirichlet", "y < 1e-9", u) +
                           neumann("all", "(4*y + 1)*nx + 3*x*ny; 3*x*nx + (2*y + 3)*ny") +
                           Settings{{"Problem/Body Force", "0; -8"}, {"Problem/Exact Solution", u}};
  for (const double shift : {0.0, 0.37}) {
    const Results results = solveOn(brickWall({2, 2, 0}, shift == 0, shift), problem);
    EXPECT_LT(*results.l2Error, 1e-8);
    for (const auto& [x, values] : results.probes)
      expectValues(values.at("stress"), {4 * x[1] + 1, 2 * x[1] + 3, 4 * x[1] + 1, 3 * x[0], 0, 0},
                   1e-5);
    EXPECT_NEAR(netTotalOf(results)[1], 8 * results.measure, 1e-7);
    EXPECT_EQ(results.boundaryTotals.size(), 2U);
  }
}

TEST(Axisymmetry, EveryMethodAgreesAndAFreeBodyMovesOnlyAlongTheAxis) {
  const Settings body = grid("3 2", 0.1) + space(2, 3) + axisymmetric + elasticity;
  expectEveryMethodAgrees(body + condition("rim", "Pressure", "right", "1 + y") +
                          heated("0.1", "x*y"));
  expectRefusal([&] { solve(body + condition("lid", "Pressure", "back", "1")); },
                {"can still move along y"});
}

TEST(Axisymmetry, RefusesWhatIsNoSection) {
  expectRefusal([] { solve(flower + axisymmetric); },
                {"Problem/Axisymmetric", "must not be negative"});
  expectRefusal([] { solve(grid("1 1 1") + axisymmetric); }, {"needs a planar domain"});
  expectRefusal([] { solve(grid("1 1") + axisymmetric + elasticity + planeStress); },
                {"Problem/Plane"});
}

}  // namespace Ieti::Testing

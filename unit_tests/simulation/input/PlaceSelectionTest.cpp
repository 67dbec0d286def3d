// Supports and forces at points and along edges, and beds.
#include "Bricks.hpp"
#include "Shapes.hpp"

namespace Ieti::Testing {
namespace {

Settings onEdges(const std::string& name, const std::string& type, const std::string& place,
                 const std::string& value, const Settings& more = {}) {
  return condition(name, type, "", value, more + Settings{{"Edges Where", place}});
}

}  // namespace

TEST(Support, PinnedCantileverHasThePublishedEnergy) {
  const Results results =
      solveOn({quadrilateral({{0, 0, 0}, {2, 0, 0}, {0, 0.4, 0}, {2, 0.4, 0}})},
              material(2.068e11, 0.29) + planeStress + space(1, 1) + roller("0:1", "x") +
                  atPoints("pin", "Dirichlet", "0 0", "0", {{"Components", "y"}}) +
                  neumann("0:2", "0; 9.375e7*y*(0.4 - y)") +
                  Settings{{"Discretization/Direction Subdivisions", "{20, 4}"}});
  EXPECT_EQ(results.dofs.free, 204);
  EXPECT_NEAR(std::sqrt(results.energy) / 49.1249, 1, 1e-5);
  expectValues(results.boundaryTotals.at("pin"), {0, -1e6}, 1e-2);
}

TEST(Support, DiskBetweenTwoForcesHasTheClosedForm) {
  const Results results = solveOn(
      diskSector(pi / 2), material(1, 0.3) + planeStress + space(3, 16) + roller("0:3 1:1", "y") +
                              roller("0:1 2:2", "x") +
                              atPoints("press", "Force", "0 1", "0; -0.5") + probes("0 0; 1 0"));
  EXPECT_NEAR(results.probes[0].values.at("stress")[0] * pi, 1, 1e-4);
  EXPECT_NEAR(results.probes[0].values.at("stress")[1] * pi / -3, 1, 1e-4);
  EXPECT_NEAR(results.probes[1].values.at("value")[0] / (2 / pi - 0.35), 1, 1e-4);
  expectValues(results.boundaryTotals.at("press"), {0, -0.5}, 1e-12);
  expectValues(results.boundaryTotals.at("y"), {0, 0.5}, 1e-8);
}

TEST(Support, ThickPlateOnAnEdgeHasThePublishedStress) {
  const Patch lower = arcPatch({2, 1, 0}, {3.25, 2.75, 0}, 0, pi / 2).extruded(0.3);
  const Patch upper = moved({lower}, [](const Point& x) { return x + Point{0, 0, 0.3}; })[0];
  const Results results = solveOn(
      {lower, upper},
      material(210e9, 0.3) + space(3, 1) + roller("0:1 1:1", "y") + roller("0:2 1:2", "x") +
          roller("0:4 1:4", "x y") +
          onEdges("rim", "Dirichlet", "abs(z - 0.3) < 1e-9 && (x/3.25)^2 + (y/2.75)^2 > 0.999", "0",
                  {{"Components", "z"}}) +
          condition("top", "Pressure", "1:6", "1e6") + probes("2 0 0.6") +
          Settings{{"Discretization/Direction Subdivisions", "{12, 6, 2}"}});
  EXPECT_NEAR(results.probes[0].values.at("stress")[1] / -5.38e6, 1, 1e-2);
  EXPECT_NEAR(results.boundaryTotals.at("rim")[2] / (1e6 * pi / 4 * (3.25 * 2.75 - 2)), 1, 1e-6);
}

// A body on a pin and a roller is statically determinate.
TEST(Support, ReactionsFollowFromStaticsOnAnyMesh) {
  const Settings beam = material(7, 0.3) + space(2, 2) + atPoints("pin", "Dirichlet", "0 0", "0") +
                        atPoints("roller", "Dirichlet", "3.0001 0", "0", {{"Components", "y"}}) +
                        atPoints("load", "Force", "1 1; 2.5 1.7", "0.6; -3");
  for (const double shift : {0.0, 0.37}) {
    const Results results = solveOn(brickWall({3, 2, 0}, true, shift), beam);
    const double onRoller = (3 * (1 + 2.5) + 0.6 * (1 + 1.7)) / 3;
    expectValues(results.boundaryTotals.at("roller"), {0, onRoller}, 1e-7);
    expectValues(results.boundaryTotals.at("pin"), {-1.2, 6 - onRoller}, 1e-7);
  }
}

TEST(Support, AForceOnSidesIsTheTractionOverTheirArea) {
  const Settings wall = space(2, 2) + noSource + where("floor", "Dirichlet", "y < 1e-9", "0");
  const std::string topAndLedge = "y > 1.99 || (y == 1 && x < 0.37)";
  for (const Settings& kind : {Settings(), axisymmetric}) {
    const double area = kind.empty() ? 2.37 : pi * 2.37 * 2.37;
    const std::vector<Patch> bricks = brickWall({2, 2, 0}, true);
    const Results results =
        solveOn(bricks, wall + kind + where("heater", "Force", topAndLedge, "5"));
    EXPECT_NEAR(results.boundaryTotals.at("heater")[0], 5, 1e-10);
    expectSameSolution(results, solveOn(bricks, wall + kind +
                                                    where("heater", "Neumann", topAndLedge,
                                                          formatReal(5 / area))));
  }
}

// Only an even load has its resultant in the middle of the line, whose halves have one and two
// patches.
TEST(Support, AForceOnEdgesIsEvenWhereSeveralPatchesHaveThem) {
  const std::vector<Patch> blocks{box(3, {0, 0, 0}, {1, 1, 1}), box(3, {1, 0, 0}, {3, 1, 1}),
                                  box(3, {0, 1, 0}, {1, 2, 1})};
  for (const char* splits : {"0", "1"}) {
    const Results results =
        solveOn(blocks, material(1, 0.3) + space(2, 1) +
                            onEdges("line", "Force", "y == 1 && z == 1", "0; 0; -6") +
                            onEdges("hinge", "Dirichlet", "x == 0 && z == 0", "0") +
                            atPoints("prop", "Dirichlet", "3 0 0", "0", {{"Components", "z"}}) +
                            Settings{{"Geometry/Splits", splits}});
    expectValues(results.boundaryTotals.at("line"), {0, 0, -6}, 1e-10);
    expectValues(results.boundaryTotals.at("prop"), {0, 0, 3}, 1e-7);
  }
}

TEST(Support, EveryMethodTakesPointsEdgesAndBeds) {
  expectEveryMethodAgrees(
      grid("2 2 2", 0.1) + space(2, 2) + elasticity +
      onEdges("hinge", "Dirichlet", "x == 0 && z == 0", "0; 0; 0.1*y") +
      atPoints("prop", "Dirichlet", "1 1 1", "0", {{"Components", "y"}}) +
      atPoints("load", "Force", "0.3 0.6 0.7", "1; 2; 3") +
      condition("bed", "Robin", "right", "0", {{"Coefficient", "30"}, {"Components", "x z"}}));
}

// A turned block is pressed onto a bed. It sinks by pressure over stiffness, and spreads freely.
TEST(Support, ABedAlongTheNormalHasNoShear) {
  std::mt19937 random(2);
  for (const double shift : {0.0, 0.37})
    for (const double stiffness : {0.5, 1e7}) {
      const RigidMotion motion = randomMotion(2, random);
      const Point up = motion.turn({0, 1, 0}), foot = motion({0.2, 0, 0});
      const std::string height = concat("(x - ", formatReal(foot[0]), ")*", formatReal(up[0]),
                                        " + (y - ", formatReal(foot[1]), ")*", formatReal(up[1]));
      const Results results =
          solveOn(moved(brickWall({2, 2, 0}, false, shift + 0.2), motion),
                  material(1, 0.3) + planeStress + space(2, 2) + probes({foot}, 2) +
                      where("bed", "Robin", height + " < 1e-9", "0",
                            {{"Coefficient", formatReal(stiffness)}, {"Components", "n"}}) +
                      where("lid", "Pressure", height + " > 1.999", "3") +
                      (shift == 0 ? Settings() : Settings{{"Geometry/Splits", "1"}}));
      const std::vector<double>& u = results.probes[0].values.at("value");
      EXPECT_NEAR(u[0] * up[0] + u[1] * up[1], -3 / stiffness, 1e-7);
      EXPECT_NEAR(results.energy, 9 * 4 + 2 * 9 / stiffness, 1e-6);
      expectValues(results.boundaryTotals.at("bed"), {6 * up[0], 6 * up[1]}, 1e-7);
    }
}

TEST(Support, RefusalsOfferTheNearestPlaces) {
  const Settings plate = grid("2 2") + elasticity, cube = grid("2 2 2") + elasticity;
  const std::vector<std::pair<Settings, std::vector<std::string>>> cases{
      {plate + atPoints("a", "Dirichlet", "0.45 1", "0"),
       {"a/Points: (0.45, 1) is no corner", "nearest are (0.5, 1), (0, 1)"}},
      {plate + atPoints("a", "Force", "1.2 0.25", "1; 0"),
       {"lies outside", "nearest point is (1, 0.25)"}},
      {plate + atPoints("a", "Force", "1 0 0", "1; 0"), {"a/Points: point 1", "2 numbers"}},
      {plate + atPoints("a", "Neumann", "1 0", "1"),
       {"a/Points: belongs to", "Dirichlet or Force"}},
      {plate + atPoints("a", "Dirichlet", "1 0", "0", {{"Components", "n"}}),
       {"n needs", "on sides"}},
      {plate + where("a", "Dirichlet", "x > 1.01 && y < 0.4", "0"),
       {"nearest are 1:2 at (1, 0.25)"}},
      {plate + onEdges("a", "Dirichlet", "x == 0", "0"), {"a/Edges Where", "Where"}},
      {plate + condition("a", "Force", "left", "y; 0"), {"a/Value", "depends on y", "one total"}},
      {plate + axisymmetric + condition("a", "Force", "left", "0; 1"), {"no extent"}},
      {cube + onEdges("a", "Dirichlet", "x == 0.51 && z == 1", "0"),
       {"no edge", "nearest are (0.5, 0.25, 1), (0.5, 0.75, 1)"}},
      {cube + onEdges("a", "Dirichlet", "x == 0 && z == 0", "0") +
           atPoints("b", "Force", "1 1 1", "0; 0; 1"),
       {"can still rotate about y"}}};
  for (const auto& fault : cases) expectRefusal([&] { solve(fault.first); }, fault.second);
}

}  // namespace Ieti::Testing

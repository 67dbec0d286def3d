// Fluxes and stresses where the Jacobian vanishes or the material jumps.
#include "Bricks.hpp"
#include "HardProblems.hpp"
#include "Ieti_ColourScale.hpp"

namespace Ieti::Testing {
namespace {

const double rootOfHalf = std::sqrt(0.5);

// The Jacobian vanishes at its four corners, which lie on the circle.
Patch disc() {
  const KnotVector quadratic{2, {0, 0, 0, 1, 1, 1}};
  Patch patch{2, {quadratic, quadratic, {}}, {}, {}, "disc"};
  for (const Index& i : indicesIn({3, 3, 1})) {
    const bool onSide = (i[0] + i[1]) % 2 == 1;
    patch.points.push_back((onSide ? 2 : 1) * rootOfHalf * Point{i[0] - 1.0, i[1] - 1.0, 0});
    patch.weights.push_back(onSide ? rootOfHalf : 1);
  }
  return patch;
}

// Its side 3 is collapsed to the origin.
Patch quarterDisc() {
  return {2,
          {KnotVector{2, {0, 0, 0, 1, 1, 1}}, KnotVector{1, {0, 0, 1, 1}}, {}},
          {{}, {}, {}, {1, 0, 0}, {1, 1, 0}, {0, 1, 0}},
          {1, rootOfHalf, 1, 1, rootOfHalf, 1},
          "quarter"};
}

// An L turned into one patch by a doubled control point at (2, 2).
Patch doubledCorner() {
  return {
      2,
      {KnotVector{2, {0, 0, 0, 0.5, 1, 1, 1}}, KnotVector{1, {0, 0, 1, 1}}, {}},
      {{1, 0, 0}, {1, 0.4, 0}, {0.4, 1, 0}, {0, 1, 0}, {2, 0, 0}, {2, 2, 0}, {2, 2, 0}, {0, 2, 0}},
      {},
      "corner"};
}

Settings probes(const std::string& points) { return {{"Output/Probes", points}}; }

// A bar of length 1 in x with the flux or the stress 1 along it, whatever the material.
Settings bar(bool elastic, const std::string& modulus) {
  if (!elastic)
    return diffusion(modulus) + dirichlet("0:1") + neumann("0:2", "-1") +
           Settings{{"Problem/Source", "0"}};
  return elasticity + dirichlet("0:1") + condition("pull", "Neumann", "0:2", "nx; 0") +
         Settings{{"Problem/Young Modulus", modulus}, {"Problem/Poisson Ratio", "0"}};
}
double alongBar(const Probe& probe) {
  return probe.values.at(probe.values.count("flux") > 0 ? "flux" : "stress").at(0);
}

Patch squareWithKink(double at) {
  const KnotVector linear{1, {0, 0, 1, 1}};
  return {2,
          {KnotVector{1, {0, 0, 0.5, 1, 1}}, linear, {}},
          {{0, 0, 0}, {at, 0, 0}, {1, 0, 0}, {0, 1, 0}, {at, 1, 0}, {1, 1, 0}},
          {},
          "square"};
}

}  // namespace

TEST(Stress, IsRightAtAndNearSingularPoints) {
  const std::vector<std::pair<Patch, Point>> singular{
      {disc(), {rootOfHalf, rootOfHalf, 0}}, {quarterDisc(), {}}, {doubledCorner(), {2, 2, 0}}};
  for (const auto& [patch, corner] : singular)
    for (double height : {0.0, 0.3}) {
      SCOPED_TRACE(concat(patch.place, " of height ", height));
      const std::vector<Patch> patches{height > 0 ? patch.extruded(height) : patch};
      const Point inward = patch.map({0.5, 0.5, 0}).x - corner;
      std::string points;
      for (double distance : {0.0, 1e-6, 1e-3, 0.01, 0.03}) {
        const Point x = corner + distance * inward;
        points += concat(formatReal(x[0]), " ", formatReal(x[1]), height > 0 ? " 0.3;" : ";");
      }
      const Settings mesh = space(3, 6) + probes(points);
      const Results heat = solveOn(patches, mesh + manufactured("x*y + x", "0"));
      for (const auto& [x, values] : heat.probes)
        expectValues({values.at("flux")[0], values.at("flux")[1]}, {-x[1] - 1, -x[0]}, 5e-3);
      const Results pressed =
          solveOn(patches, mesh + elasticity + condition("p", "Pressure", "all", "1"));
      for (const auto& [x, values] : pressed.probes)
        expectValues({values.at("stress")[0], values.at("stress")[1], values.at("stress")[3]},
                     {-1, -1, 0}, 5e-3);
      EXPECT_EQ(join(heat.warnings) + join(pressed.warnings), "");
    }
}

// The flux of r cos(2 phi) turns quickly around the hole, which no polynomial in x would follow.
TEST(Stress, ASmallHoleIsNoSingularPoint) {
  constexpr double radius = 0.005;
  Patch ring = quarterDisc();
  for (int i = 0; i < 3; ++i) ring.points[i] = radius * ring.points[3 + i];
  const Results results = solveOn(
      {ring}, space(3, 4) + probes(concat(radius, " 0; 0 ", radius)) +
                  manufactured("(x^2 - y^2)/sqrt(x^2 + y^2)", "3*(x^2 - y^2)/(x^2 + y^2)^1.5"));
  EXPECT_NEAR(results.probes[0].values.at("flux")[0], -1, 0.01);
  EXPECT_NEAR(results.probes[1].values.at("flux")[1], 1, 0.01);
}

TEST(Stress, IsRightAtTheSingularPointOfASurface) {
  std::vector<Patch> patches = moved({disc()}, [](const Point& x) {
    return Point{x[0], x[1], 0.75 * x[0]};
  });
  patches.push_back(
      quadrilateral({{3, 0, 0}, {4, 0, 0}, {3, 1, 0}, {4, 1, 0}}));  // keeps it a surface
  const Results results =
      solveOn(patches, space(3, 6) + manufactured("x*y", "0") +
                           probes(concat(formatReal(rootOfHalf), " ", formatReal(rootOfHalf), " ",
                                         formatReal(0.75 * rootOfHalf))));
  const double stretch = 1 + 0.75 * 0.75;
  expectValues(results.probes[0].values.at("flux"),
               {-rootOfHalf / stretch, -rootOfHalf, -0.75 * rootOfHalf / stretch}, 5e-3);
}

TEST(Stress, IsRightOnBothSidesOfAJumpAtAKink) {
  const Settings near = probes("0.3 0.5; 0.2999999 0; 0.3000001 1; 0.29999 0.2; 0.30001 0.2; 1 1");
  for (bool elastic : {false, true})
    for (const char* modulus :
         {"x <= 0.3 ? 1000 : 1", "x < 0.3 ? 1000 : 1", "x > 0.30002 ? 1e4 : 1"})
      for (const char* splits : {"0", "1"}) {
        SCOPED_TRACE(concat(modulus, ", elastic ", elastic, ", splits ", splits));
        const Results results =
            solveOn({squareWithKink(0.3)},
                    bar(elastic, modulus) + near + Settings{{"Geometry/Splits", splits}});
        for (const Probe& probe : results.probes) EXPECT_NEAR(alongBar(probe), 1, 1e-6);
        EXPECT_EQ(join(results.warnings), "");
      }
}

TEST(Stress, IsRightOrAbsentNearAJumpThatTheSpaceCannotFollow) {
  const TemporaryFile square(
      toGoTools({quadrilateral({{0, 0, 0}, {1, 0, 0}, {0, 1, 0}, {1, 1, 0}})}));
  std::vector<Point> line(97);
  for (int i = 0; i < count(line); ++i) line[i] = {i / 96.0, 0.4, 0};
  for (bool elastic : {false, true})
    for (const char* modulus :
         {"x < 0.5 ? 1000 : 1", "x < 0.51 ? 1 : 1000", "1.5 + sign(x - 0.47)/2"}) {
      SCOPED_TRACE(concat(modulus, ", elastic ", elastic));
      Watched watched(square.asGeometry() + space(3, 24) + bar(elastic, modulus));
      watched.simulation.solve();
      const std::vector<std::string> ofTheMesh = watched.simulation.getWarnings();
      EXPECT_EQ(ofTheMesh.size(), 1U);
      const std::vector<Probe> found = watched.simulation.probe(line);
      for (const Probe& probe : found) {
        EXPECT_TRUE(std::isfinite(probe.values.at("value").at(0)));
        const bool absent = std::isnan(alongBar(probe)) && std::abs(probe.point[0] - 0.5) < 0.3;
        EXPECT_TRUE(absent || std::abs(alongBar(probe) - 1) < 0.1)
            << probe.point[0] << ": " << alongBar(probe);
      }
      EXPECT_TRUE(std::isnan(alongBar(found[48])));
      expectWords(join(watched.simulation.getResults().warnings),
                  {"probe: there is no", "jumps", "patch 0"});
      watched.simulation.solve();
      EXPECT_EQ(watched.simulation.getWarnings(), ofTheMesh);
    }
}

TEST(Stress, ASteepButContinuousMaterialIsNoJump) {
  const Results results =
      solveOn({squareWithKink(0.5)},
              space(4, 16) + bar(false, "x < 2 ? 1e3^x : 1") + probes("0.37 0.5; 0 0"));
  for (const Probe& probe : results.probes) EXPECT_NEAR(alongBar(probe), 1, 1e-4);
  EXPECT_EQ(join(results.warnings), "");
}

TEST(Stress, OnlyAPeakOnATinyAreaCutsTheColourScale) {
  std::vector<ValueOnArea> values;
  for (int i = world()->getRank(); i <= 1000; i += world()->getSize())
    values.push_back({i / 100.0, 1});
  values.push_back({std::nan(""), 50});
  EXPECT_FALSE(chooseColourScale(*world(), values, true).isCut());
  values.push_back({world()->getRank() == 0 ? 1e13 : 0, 0.1});
  const ColourScale scale = chooseColourScale(*world(), values, true);
  EXPECT_EQ(scale.peak, 1e13);
  EXPECT_NEAR(scale.greatest, 10, 0.5);
  EXPECT_EQ(chooseColourScale(*world(), values, false).greatest, 1e13);
  values.push_back({1e13, 100});
  EXPECT_FALSE(chooseColourScale(*world(), values, true).isCut());
}

}  // namespace Ieti::Testing

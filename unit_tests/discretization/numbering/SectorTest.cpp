// Periodic sides that turn the solution, change its sign or make it jump.
#include "Shapes.hpp"

namespace Ieti::Testing {
namespace {

Settings periodic(const std::string& name, const std::string& sides, const std::string& partners,
                  const std::string& jump = "0", const std::string& sign = "1") {
  return condition(name, "Periodic", sides, jump, {{"Partner Sides", partners}, {"Sign", sign}});
}

std::vector<Patch> copiesAround(const std::vector<Patch>& sector, int copies) {
  std::vector<Patch> whole;
  for (int k = 0; k < copies; ++k) {
    const double cosine = std::cos(2 * pi * k / copies), sine = std::sin(2 * pi * k / copies);
    append(whole, moved(sector, [&](const Point& x) {
             return Point{cosine * x[0] - sine * x[1], sine * x[0] + cosine * x[1], x[2]};
           }));
  }
  return whole;
}

void expectSectorOf(const Results& sector, const Results& whole, int copies,
                    double tolerance = 1e-8) {
  EXPECT_NEAR(copies * sector.energy / whole.energy, 1, tolerance);
  for (size_t k = 0; k < whole.probes.size(); ++k)
    expectValues(sector.probes[k].values.at("value"), whole.probes[k].values.at("value"),
                 tolerance * whole.l2Norm);
}

// A force per volume that repeats six times around, and is not mirror symmetric.
const std::string lobes = "cos(6*atan2(y, x) + 1)",
                  swirl = concat("x*(1 + ", lobes, ") - y; y*(1 + ", lobes, ") + x");
const Settings discontinuous{{"Discretization/Coupling", "Discontinuous"}};

}  // namespace

TEST(Sector, OfARingGivesTheWholeBodysSolution) {
  const Settings problem = material(1, 0.3) + space(2, 3) +
                           where("shaft", "Dirichlet", "x^2 + y^2 < 1.01", "0.1*y; -0.1*x") +
                           probes("1.5 0; 1 1") + Settings{{"Problem/Body Force", swirl}};
  for (const int patches : {1, 2}) {
    const std::vector<Patch> sector = ringSector(1, 2, 0, pi / 3, patches);
    const Settings cut = problem + periodic("cut", "0:1", concat(patches - 1, ":2"));
    const Results whole = solveOn(copiesAround(sector, 6), problem), part = solveOn(sector, cut);
    expectSectorOf(part, whole, 6);
    EXPECT_EQ(6 * part.dofs.total, whole.dofs.total);
    expectSectorOf(solveOn(sector, cut + discontinuous), whole, 6, 1e-2);
  }
}

// The nodes on the axis are their own partners, and can only move along it.
TEST(Sector, ThatReachesTheAxisGivesTheWholeBodysSolution) {
  const std::vector<Patch> sector = extruded(diskSector(pi / 3), 0.5);
  const Settings problem =
      material(1, 0.3) + space(2, 2) +
      where("rim", "Dirichlet", "x^2 + y^2 > 0.99 && z > 0.1 && z < 0.4", "0") +
      probes("0 0 0.5; 0.3 0.2 0.1") + Settings{{"Problem/Body Force", swirl + "; 1"}};
  const Settings cut = problem + periodic("cut", "0:3 1:1", "0:1 2:2");
  const Results whole = solveOn(copiesAround(sector, 6), problem), part = solveOn(sector, cut);
  expectSectorOf(part, whole, 6);
  EXPECT_NEAR(6 * part.boundaryTotals.at("rim")[2], whole.boundaryTotals.at("rim")[2], 1e-8);
  expectSectorOf(solveOn(sector, cut + discontinuous), whole, 6, 3e-2);
}

TEST(Sector, OfAFreePipeTurnsOnlyAboutItsAxisAndItsCutsBearTheHoopForce) {
  const std::vector<Patch> sector = ringSector(1, 2, 0, pi / 3, 2);
  const Settings pipe =
      material(1, 0.3) + nurbs + space(3, 8) + periodic("cut", "0:1", "1:2") + probes("1 0");
  const Results results = solveOn(sector, pipe + condition("bore", "Pressure", "0:3 1:3", "1"));
  expectValues(results.probes[0].values.at("value"), {1.3 * 4.4 / 3, 0}, 1e-6);
  expectValues(results.boundaryTotals.at("cut"), {-std::sin(pi / 3), std::cos(pi / 3) - 1}, 1e-8);
  expectRefusal([&] { solveOn(sector, pipe + neumann("0:3", "-y; x")); },
                {"can still rotate about z"});
  const Results heated =
      solveOn(sector, pipe + discontinuous +
                          Settings{{"Problem/Expansion", "0.1"}, {"Problem/Temperature", "1"}});
  expectValues(heated.probes[0].values.at("value"), {0.13, 0}, 1e-7);
}

TEST(Sector, EveryMethodAgreesWithRollersAndJumps) {
  const TemporaryFile file(toGoTools(extruded(ringSector(1, 2, 0, pi / 3, 3), 1)));
  const Settings sector = file.asGeometry() + space(2, 1) + Settings{{"Geometry/Splits", "1"}};
  expectEveryMethodAgrees(sector + elasticity + periodic("cut", "0:1", "2:2") +
                          periodic("ends", "0:5 1:5 2:5", "0:6 1:6 2:6", "0; 0; 0.1") +
                          roller("0:4 1:4 2:4", "n") + condition("bore", "Pressure", "0:3", "1"));
  expectEveryMethodAgrees(sector + generic + periodic("cut", "0:1", "2:2", "z", "-1"));
}

TEST(Sector, AFilesPeriodicSidesTurnTheDisplacementToo) {
  Domain domain(multipatchOf(ringSector(1, 2, 0, pi / 3, 2)));
  ASSERT_TRUE(domain.joinPeriodically({{0, 0}}, {{1, 1}}, -1));
  const Settings problem =
      material(1, 0.3) + dirichlet("0:3 1:3") + Settings{{"Problem/Body Force", swirl}};
  const Results declared = solve(TemporaryFile(toGismo(domain)).asGeometry() + problem);
  expectSameSolution(declared,
                     solveOn(domain.geometry.patches, problem + periodic("cut", "0:1", "1:2")));
  EXPECT_EQ(declared.boundaryTotals.size(), 1U);
}

TEST(Sector, AnAntiperiodicPoleGivesTheWholeMotorsSolution) {
  const Settings problem = space(2, 3) + probes("0 0; 0.5 0.3") +
                           where("rim", "Robin", "x^2 + y^2 > 0.99", "0", {{"Coefficient", "3"}}) +
                           Settings{{"Problem/Source", "cos(3*atan2(y, x) + 1)"}};
  const std::vector<Patch> pole = diskSector(pi / 3);
  const Settings cut = problem + periodic("cut", "0:3 1:1", "0:1 2:2", "0", "-1");
  const Results whole = solveOn(copiesAround(pole, 6), problem);
  expectSectorOf(solveOn(pole, cut), whole, 6);
  expectSectorOf(solveOn(pole, cut + discontinuous), whole, 6, 3e-2);
}

TEST(Sector, ACellWithAJumpHasTheEffectiveConductivityOfItsLayers) {
  const Settings cell = noSource + space(2, 2) + periodic("across", "left", "right", "2") +
                        periodic("along", "front", "back") +
                        Settings{{"Problem/Diffusion", "x < 0.5 ? 1 : 4"}};
  for (const Settings& mesh : {grid("2 1"), grid("4 3"), grid("2 1") + discontinuous,
                               grid("2 2") + localSolver("Fast Diagonalization")})
    EXPECT_NEAR(solve(cell + mesh).energy, 2 * 2 * 1.6, 1e-8);
}

TEST(Sector, JumpsInAllDirectionsStrainACellEvenly) {
  const Settings cell = material(2.5, 0.25) + space(2, 2) + probes("0.3 0.6 1") +
                        periodic("x", "left", "right", "0.1; 0.2; 0") +
                        periodic("y", "front", "back", "0; -0.3; 0") +
                        periodic("z", "bottom", "top", "0.4; 0; 0");
  for (const Settings& mesh : {grid("1 1 1"), grid("2 1 2"), grid("1 2 1") + discontinuous,
                               grid("2 2 2") + atPoints("pin", "Dirichlet", "1 1 1", "0")})
    expectValues(solve(cell + mesh).probes[0].values.at("stress"), {0, -0.8, -0.2, 0.2, 0, 0.4},
                 1e-7);
}

TEST(Sector, AJumpFromACallableKeepsTheFactorizations) {
  Simulation simulation(world());
  simulation.setParameters(
      listOf(grid("3 2") + tight + noSource + periodic("cut", "left", "right")));
  for (const double jump : {2.0, 3.0}) {
    simulation.setBoundaryValue("cut", [=](const Point&, const Point&) { return jump; });
    simulation.solve();
    EXPECT_NEAR(simulation.getResults().energy, jump * jump, 1e-8);
  }
  simulation.setParameters(
      listOf(grid("3 2") + tight + noSource + periodic("cut", "left", "right", "1")));
  simulation.solve();
  simulation.setBoundaryValue("cut", [](const Point&, const Point&) { return 4.0; });
  EXPECT_TRUE(simulation.isComputed());
  simulation.solve();
  EXPECT_NEAR(simulation.getResults().energy, 16, 1e-8);
  expectRefusal([&] { simulation.getMatrices(); }, {"cut/Value", "no global matrices"});
}

TEST(Sector, RefusesWhatContradictsItself) {
  expectRefusal(
      [] { solveOn(diskSector(1), periodic("cut", "0:3 1:1", "0:1 2:2", "1") + noSource); },
      {"cut/Value", "from (0, 0) back to that point"});
  expectRefusal(
      [] {
        solve(grid("2 2") + noSource + periodic("a", "left", "right", "y") +
              periodic("b", "front", "back"));
      },
      {"a/Value", "back to that point"});
  expectRefusal([] { solve(grid("2 2") + periodic("a", "left", "right", "0", "0")); }, {"a/Sign"});
  expectRefusal([] { solve(grid("2 2") + axisymmetric + periodic("a", "left", "right")); },
                {"periodic only along its axis"});
}

}  // namespace Ieti::Testing

// Rollers on oblique and on curved sides.
#include <Tpetra_CrsMatrix.hpp>
#include <Tpetra_Vector.hpp>

#include "Bricks.hpp"
#include "Shapes.hpp"

namespace Ieti::Testing {
namespace {

constexpr double degree = pi / 180;

Point radial(const Point& x) { return unit({x[0], x[1], 0}); }
Point vectorOf(const std::vector<double>& values) {
  return {values[0], values[1], values.size() > 2 ? values[2] : 0};
}
const Settings inexact = localSolver("Fast Diagonalization");

// With lambda = mu = 1, u = (-y^2, x y) is tangential to every circle about the origin, and
// stretches it. Its stresses are x, 3 x and -y. A Neumann condition on the roller gives the shear.
Settings slidingRing(const std::string& inner, const std::string& outer) {
  const std::string u = "-y^2; x*y", shear = "(2*x*nx*ny - y*(nx^2 - ny^2))";
  return material(2.5, 0.25) + nurbs + dirichlet(inner, u) + roller(outer, "n") +
         neumann(outer, concat("-ny*", shear, "; nx*", shear)) +
         Settings{{"Problem/Exact Solution", u}, {"Problem/Body Force", "0; 0"}};
}

}  // namespace

TEST(Roller, SectorOnRollersHasLamesSolution) {
  const Point inside{std::cos(30 * degree), std::sin(30 * degree), 0};
  for (const Settings& method :
       {Settings(), inexact, inexact + Settings{{"Geometry/Splits", "1"}}}) {
    const Results results =
        solveOn(ringSector(1, 2, 20 * degree, 70 * degree),
                material(1, 0.3) + nurbs + space(3, 8) + method + probes({inside}, 2) +
                    condition("first", "Dirichlet", "0:1", "0", {{"Components", "n"}}) +
                    roller("0:2", "n") + condition("bore", "Pressure", "0:3", "1"));
    EXPECT_NEAR(dot(vectorOf(results.probes[0].values.at("value")), inside) / 1.906667, 1, 1e-6);
    EXPECT_NEAR(results.energy / 1.663881, 1, 1e-6);
    // The hoop force of a pipe is its pressure times its inner radius.
    expectValues(results.boundaryTotals.at("first"),
                 {std::sin(20 * degree), -std::cos(20 * degree)}, 1e-7);
  }
}

// A wedge under pressure has that pressure everywhere, also at its tip, where both rollers hold.
TEST(Roller, EachRollerOfAWedgeHasItsOwnReaction) {
  for (const double angle : {3 * degree, 60 * degree, 130 * degree}) {
    const Results results =
        solveOn(diskSector(angle),
                material(1, 0.3) + nurbs + space(2, 2) + probes("0 0") +
                    condition("rim", "Pressure", "1:4 2:4", "2") +
                    condition("first", "Dirichlet", "0:3 1:1", "0", {{"Components", "n"}}) +
                    roller("0:1 2:2", "n") + Settings{{"Discretization/Quadrature Points", "7"}});
    expectValues(results.probes[0].values.at("stress"), {-2, -2, -1.2, 0, 0, 0}, 1e-6);
    expectValues(results.boundaryTotals.at("first"), {0, 2}, 1e-7);
    expectValues(results.boundaryTotals.at("n"), {2 * std::sin(angle), -2 * std::cos(angle)}, 1e-7);
  }
}

// u = (4 / r - r) / 3 e_r vanishes in the bore. With lambda = mu = 1 the pressure inside is 4.
TEST(Roller, APipeInARoundBoreTurnsFreelyAndBearsAnEvenPressure) {
  const Settings pipe = Settings{{"Geometry/Generator", "Annulus"}, {"Geometry/Patches", "3 1"}} +
                        material(2.5, 0.25) + nurbs + space(3, 8) + roller("outer", "n");
  const Results results = solve(pipe + condition("inside", "Pressure", "inner", "4") +
                                probes("2 0; 1.99 0.1; 0.6 0.8; -1 1.7"));
  for (const auto& [x, values] : results.probes)
    EXPECT_LT(norm(vectorOf(values.at("value")) - (4 / norm(x) - norm(x)) / 3 * radial(x)), 1e-5);
  EXPECT_NEAR(results.probes[0].values.at("stress")[0], -2, 1e-3);
  EXPECT_NEAR(results.probes[1].values.at("stress")[3],
              -4.0 / 3 * 4 * 1.99 * 0.1 / std::pow(1.99 * 1.99 + 0.01, 2), 1e-3);
  expectRefusal([&] { solve(pipe + neumann("inner", "-y; x")); }, {"can still rotate about z"});
  const Results turned = solve(pipe + dirichlet("inner", "-y; x"));
  EXPECT_LT(turned.energy, 1e-14);
}

TEST(Roller, SlidingAlongACurvedSideConvergesAtThirdOrder) {
  const auto errorWith = [](int subdivisions) {
    return *solve(Settings{{"Geometry/Generator", "Annulus"}, {"Geometry/Patches", "4 1"}} +
                  slidingRing("inner", "outer") + space(3, subdivisions))
                .l2Error;
  };
  const double coarse = errorWith(8), fine = errorWith(16);
  EXPECT_LT(fine, 1e-3);
  EXPECT_GT(coarse / fine, 7);
}

// A press fit: the rim moves in by 0.1, and the disk shrinks evenly.
TEST(Roller, ANormalDisplacementOnACurvedSideIsExact) {
  for (const double height : {0.0, 0.7}) {
    const std::vector<Patch> sector = diskSector(70 * degree);
    const Settings flat = height > 0 ? roller("0:5 1:5 2:5 0:6 1:6 2:6", "z") : Settings();
    const Results results = solveOn(
        height > 0 ? extruded(sector, height) : sector,
        material(2.5, 0.25) + nurbs + space(2, 3) + flat + roller("0:3 1:1 0:1 2:2", "n") +
            condition("ring", "Dirichlet", "1:4 2:4", "-0.1", {{"Components", "n"}}) +
            Settings{
                {"Problem/Exact Solution", height > 0 ? "-0.1*x; -0.1*y; 0" : "-0.1*x; -0.1*y"},
                {"Discretization/Quadrature Points", "7"}});
    EXPECT_LT(*results.l2Error, 1e-9);
    EXPECT_LT(norm(netTotalOf(results)), 1e-9);
  }
}

TEST(Roller, EveryMethodAgreesOnObliqueAndCurvedSides) {
  const std::vector<Patch> sector = ringSector(1, 2, 0.3, 2.0, 3);
  const TemporaryFile plane(toGoTools(sector)), solid(toGoTools(extruded(sector, 1)));
  const Settings problem =
      material(1, 0.3) + space(2, 3) + roller("0:1 2:2 0:4 1:4", "n", "0.01*x");
  expectEveryMethodAgrees(plane.asGeometry() + problem + Settings{{"Problem/Body Force", "y; 1"}});
  expectEveryMethodAgrees(
      solid.asGeometry() + problem + roller("1:4", "z") +
      Settings{{"Problem/Body Force", "y; 1; x"}} +
      condition("bed", "Robin", "0:3 1:3", "0.1", {{"Coefficient", "20"}, {"Components", "n"}}));
}

TEST(Roller, OnASideThatIsBoundaryOnlyInPartItIsImposedWeakly) {
  std::mt19937 random(6);
  for (const int layers : {0, 2}) {
    const int dimension = layers == 0 ? 2 : 3;
    const RigidMotion motion = randomMotion(dimension, random);
    const Results results =
        solveOn(moved(brickWall({2, layers == 0 ? 2 : 1, layers}, true), motion),
                material(2.5, 0.25) + space(2, 1) + roller("all", "n", "0.1*(x*nx + y*ny + z*nz)") +
                    Settings{{"Problem/Exact Solution",
                              dimension == 2 ? "0.1*x; 0.1*y" : "0.1*x; 0.1*y; 0.1*z"}});
    EXPECT_LT(*results.l2Error, 1e-9);
    EXPECT_LT(norm(netTotalOf(results)), 1e-9);
  }
}

// Turning the body must not cost iterations, and a curved roller no more than a curved side that is
// free.
TEST(Roller, FastDiagonalizationFollowsTheNormal) {
  const std::vector<Patch> quarter = extruded(ringSector(1, 2, 0, pi / 2, 2), 1);
  const Settings problem = material(1, 0.3) + space(2, 8) + inexact + roller("0:5 1:5", "z") +
                           condition("bore", "Pressure", "0:3 1:3", "1 + z");
  const Results cartesian = solveOn(quarter, problem + roller("0:1", "y") + roller("1:2", "x"));
  const Results oblique = solveOn(extruded(ringSector(1, 2, 0.5, 0.5 + pi / 2, 2), 1),
                                  problem + roller("0:1 1:2", "n"));
  const Results curved = solveOn(quarter, problem + roller("0:1 1:2 0:4 1:4", "n"));
  expectSameSolution(oblique, cartesian);
  for (const Results* results : {&oblique, &curved}) {
    EXPECT_EQ(results->method, "Inexact BDDC");
    EXPECT_LE(results->status->iterations, 1.5 * cartesian.status->iterations);
  }
}

TEST(Roller, TheMatricesHaveTheUnknownsOfTheRollers) {
  const TemporaryFile file(toGoTools(ringSector(1, 2, 0.3, 2.0, 2)));
  Simulation simulation(world());
  simulation.setParameters(listOf(file.asGeometry() + tight + material(1, 0.3) +
                                  roller("0:1 1:2 0:4", "n", "0.01") +
                                  Settings{{"Problem/Body Force", "y; 1"}}));
  const Simulation::Matrices matrices = simulation.getMatrices();
  simulation.solve(*matrices.load);  // which doubles the body force
  const Teuchos::RCP<MultiVector> u = simulation.getCoefficients();
  MultiVector residual(*matrices.load, Teuchos::Copy), weighted(u->getMap(), 1);
  matrices.stiffness->apply(*u, residual, Teuchos::NO_TRANS, -1, 2);
  for (GlobalOrdinal id : matrices.dirichletIds) {
    const int i = u->getMap()->getLocalElement(id);
    residual.replaceLocalValue(i, 0, u->getData(0)[i] - matrices.dirichletValues->getData(0)[i]);
  }
  EXPECT_LT(residual.getVector(0)->normInf(), 1e-9);
  matrices.mass->apply(*u, weighted);
  EXPECT_NEAR(std::sqrt(weighted.getVector(0)->dot(*u->getVector(0))),
              simulation.getResults().l2Norm, 1e-10);
}

TEST(Roller, RefusesWhatHasNoNormal) {
  Patch bent = quadrilateral({{0, 0, 0}, {1, 0, 0}, {2, 1, 0}, {0, 2, 0}, {1, 2, 0}, {2, 2, 0}});
  bent.basis[0].knots = {0, 0, 0.5, 1, 1};
  expectRefusal([&] { solveOn({bent}, elasticity + roller("0:3", "n")); },
                {"side 0:3 has a kink at (1, 0)"});
  const Settings plate = grid("2 2") + elasticity;
  expectRefusal([&] { solve(plate + roller("left", "n x")); }, {"n alone"});
  expectRefusal([&] { solve(plate + roller("left", "n") + dirichlet("left")); },
                {"already belongs"});
  expectRefusal([&] { solve(grid("2 2") + roller("left", "n")); }, {"only one component"});
  const Settings disc{{"Geometry/File", IETI_SOURCE_DIR "/unit_tests/cases/disc.g2"}};
  expectRefusal([&] { solve(disc + elasticity + roller("all", "n") + inexact); },
                {"meet without an angle"});
}

}  // namespace Ieti::Testing

// Elasticity against exact and published solutions.
#include "Shapes.hpp"

namespace Ieti::Testing {

TEST(Elasticity, ManufacturedSolutionsConvergeAtTheOptimalOrderOnARing) {
  // With lambda = mu = 1, u = (sin(y + z), exp(x), x sin(z)) has div u = x cos(z); in 2D, z = 0
  // and the third component is left out.
  const std::string xy = "(cos(y + z) + exp(x))", xz = "(cos(y + z) + sin(z))", div = "x*cos(z)";
  for (const bool solid : {false, true}) {
    const std::string u = solid ? "sin(y + z); exp(x); x*sin(z)" : "sin(y); exp(x)";
    const std::string traction = solid ? concat(div, "*nx + ", xy, "*ny + ", xz, "*nz; ", xy,
                                                "*nx + ", div, "*ny; ", xz, "*nx + 3*", div, "*nz")
                                       : concat(xy, "*ny; ", xy, "*nx");
    const Settings problem =
        material(2.5, 0.25) + dirichlet("inner", u) + neumann("all", traction) +
        Settings{{"Geometry/Generator", "Annulus"},
                 {"Geometry/Patches", "3 1"},
                 {"Geometry/Extrusion Height", solid ? "1" : "0"},
                 {"Problem/Exact Solution", u},
                 {"Problem/Body Force",
                  solid ? "2*sin(y + z) - 2*cos(z); -exp(x); 3*x*sin(z)" : "sin(y); -exp(x)"}};
    for (int degree = 2; degree <= (solid ? 2 : 4); ++degree) {
      const Settings basis{{"Discretization/Basis", degree == 3 ? "NURBS" : "B-Spline"}};
      const int parts = solid ? 4 : 16;
      const Results coarse = solve(problem + basis + space(degree, parts)),
                    fine = solve(problem + basis + space(degree, 2 * parts));
      EXPECT_NEAR(std::log2(*coarse.l2Error / *fine.l2Error), degree + 1.1, 0.3);
      EXPECT_NEAR(std::log2(*coarse.h1SeminormError / *fine.h1SeminormError), degree + 0.05, 0.2);
    }
  }
}

TEST(Elasticity, GeoPdesSquare) {
  const std::string s = "sin(2*pi*x)*sin(2*pi*y)", mu = "(1/2.6)", lambda = "(0.3/0.52)";
  const std::string force = concat("4*pi^2*((3*", mu, " + ", lambda, ")*", s, " - (", mu, " + ",
                                   lambda, ")*cos(2*pi*x)*cos(2*pi*y))");
  const Results results = solve(grid("1 1") + space(3, 9) + elasticity +
                                Settings{{"Discretization/Quadrature Points", "4"},
                                         {"Problem/Exact Solution", s + ";" + s},
                                         {"Problem/Body Force", force + ";" + force}});
  EXPECT_NEAR(*results.l2Error, 2.60376176743e-4, 1e-13);
}

TEST(Elasticity, UniaxialStressWithItsProbesAndReactions) {
  const Settings pulled = material(200, 0.25) + space(2, 2) + roller("left", "x") +
                          roller("front", "y") + condition("end", "Pressure", "right", "-10");
  const Results solid =
      solve(grid("2 2 2", 0.05) + pulled + roller("bottom", "z") + probes("1 0.5 0.25; 2 0 0") +
            Settings{{"Discretization/Quadrature Points", "5"}});
  expectValues(solid.probes[0].values.at("value"), {0.05, -0.00625, -0.003125}, 1e-10);
  expectValues(solid.probes[0].values.at("stress"), {10, 0, 0, 0, 0, 0}, 1e-7);
  expectValues(solid.probes[0].values.at("von_mises"), {10}, 1e-7);
  EXPECT_TRUE(solid.probes[1].values.at("stress").empty());
  expectValues(solid.boundaryTotals.at("x"), {-10, 0, 0}, 1e-8);
  expectValues(solid.boundaryTotals.at("end"), {10, 0, 0}, 1e-12);
  EXPECT_NEAR(solid.energy, 0.5, 1e-10);

  const Results thin = solve(grid("2 2") + pulled + planeStress + probes("1 0.5")),
                thick = solve(grid("2 2") + pulled + probes("1 0.5"));
  expectValues(thin.probes[0].values.at("value"), {0.05, -0.00625}, 1e-10);
  expectValues(thin.probes[0].values.at("stress"), {10, 0, 0, 0, 0, 0}, 1e-7);
  expectValues(thick.probes[0].values.at("stress"), {10, 0, 2.5, 0, 0, 0}, 1e-7);
  expectValues(thick.probes[0].values.at("von_mises"), {std::sqrt(81.25)}, 1e-7);
  EXPECT_EQ(thin.dofs.total, 2 * 49);
  EXPECT_EQ(thin.dofs.free, 2 * 42);
  EXPECT_EQ(thin.dofs.torn, 2 * 64);

  // The order of the shear stresses, with mu = 80.
  const Results sheared = solve(grid("1 1 2") + material(200, 0.25) +
                                dirichlet("all", "y + 3*z; 2*z; 0") + probes("0.3 0.3 0.3"));
  expectValues(sheared.probes[0].values.at("stress"), {0, 0, 0, 80, 160, 240}, 1e-7);
  expectValues(sheared.probes[0].values.at("von_mises"), {80 * std::sqrt(42.0)}, 1e-7);
}

TEST(Elasticity, ConditionsShareASideByComponent) {
  // Simple shear and a stretch: the back is lifted, and dragged by a traction.
  const Settings problem =
      grid("2 2") + space(2, 2) + material(2, 0) + dirichlet("front") + probes("0.3 1");
  const Settings sides = condition("sides", "Neumann", "left right", "0; 3*nx");
  const Results results =
      solve(problem + sides + roller("back", "y", "0.5") + neumann("back", "3; 0"));
  expectValues(results.probes[0].values.at("value"), {3, 0.5}, 1e-9);
  expectValues(results.boundaryTotals.at("fixed"), {-3, -1}, 1e-9);
  expectValues(results.boundaryTotals.at("y"), {0, 1}, 1e-9);
  expectSameSolution(
      solve(problem + sides + roller("back", "y x", "0.5; 3")),
      solve(problem + sides + roller("back", "x", "3") + roller("back", "Y", "0.5")));
  // On springs of stiffness 4, a pressure of 2 moves the foot by 1/2.
  const Results sprung = solve(grid("2 2") + material(2, 0) +
                               condition("bed", "Robin", "front", "0", {{"Coefficient", "4"}}) +
                               condition("load", "Pressure", "back", "2") + probes("0.3 1"));
  expectValues(sprung.probes[0].values.at("value"), {0, -1.5}, 1e-9);
  expectValues(sprung.boundaryTotals.at("bed"), {0, 2}, 1e-9);
  EXPECT_NEAR(sprung.energy, 3, 1e-9);
}

TEST(Elasticity, NafemsLe1) {
  const Results results =
      solveOn({arcPatch({2, 1, 0}, {3.25, 2.75, 0}, 0, pi / 2)},
              material(210e9, 0.3) + planeStress + space(4, 16) + roller("0:1", "y") +
                  roller("0:2", "x") + condition("pull", "Pressure", "0:4", "-10e6") +
                  probes("2 0") + Settings{{"Geometry/Splits", "1"}});
  EXPECT_NEAR(results.probes[0].values.at("stress")[1], 92.7e6, 0.1e6);
  expectValues(results.boundaryTotals.at("y"), {0, -32.5e6}, 1);
}

TEST(Elasticity, CooksMembrane) {
  const std::vector<Patch> membrane{
      quadrilateral({{0, 0, 0}, {48, 44, 0}, {0, 44, 0}, {48, 60, 0}})};
  const Settings problem = space(4, 16) + dirichlet("0:1") + neumann("0:2", "0; 1/16") +
                           probes("48 52") + Settings{{"Geometry/Splits", "2"}};
  EXPECT_NEAR(solveOn(membrane, problem + material(1, 1.0 / 3) + planeStress)
                  .probes[0]
                  .values.at("value")[1],
              23.97, 0.01);
  const double lambda = 7500, mu = 0.375;
  const Results rubber =
      run(TemporaryFile(toGoTools(membrane)).asGeometry() + problem +
          material(mu * (3 * lambda + 2 * mu) / (lambda + mu), lambda / (2 * (lambda + mu))));
  EXPECT_TRUE(rubber.status->converged);
  EXPECT_NEAR(rubber.probes[0].values.at("value")[1] / 16.43, 1, 2e-3);
}

TEST(Elasticity, ScordelisLoRoof) {
  // A quarter: y is up, the roof's end is at z = 0 and its middle at z = 25.
  const double edge = 50 * pi / 180;
  const Results results =
      solveOn({arcPatch({24.875, 24.875, 0}, {25.125, 25.125, 0}, edge, pi / 2).extruded(25)},
              material(4.32e8, 0) + space(3, 6) + roller("0:5", "x y") + roller("0:6", "z") +
                  roller("0:2", "x") +
                  probes(concat(formatReal(25 * std::cos(edge)), " ",
                                formatReal(25 * std::sin(edge)), " 25")) +
                  Settings{{"Problem/Body Force", "0; -360; 0"},
                           {"Solver/Belos/Convergence Tolerance", "1e-8"}});
  EXPECT_NEAR(results.probes[0].values.at("value")[1] / -0.302, 1, 0.01);
  EXPECT_NEAR(results.boundaryTotals.at("x y")[1] / (360 * results.measure), 1, 1e-7);
}

TEST(Elasticity, FreeBodiesWithBalancedLoads) {
  // Under pressure all round, a body shrinks toward its centroid and does not turn.
  for (const char* patches : {"3 2", "1 1", "2 1 2", "1 1 1"}) {
    const bool solid = patches[3] == ' ';
    const Settings pressed =
        grid(patches) + space(2, 2) + material(1, 0) + condition("sea", "Pressure", "all", "1");
    EXPECT_LT(*solve(pressed + Settings{{"Problem/Exact Solution",
                                         solid ? "0.5 - x; 0.5 - y; 0.5 - z" : "0.5 - x; 0.5 - y"}})
                   .l2Error,
              1e-9);
    EXPECT_LT(
        *solve(pressed + roller("left", "x") +
               Settings{{"Problem/Exact Solution", solid ? "-x; 0.5 - y; 0.5 - z" : "-x; 0.5 - y"}})
             .l2Error,
        1e-9);
  }
  // Lame's thick ring, whose B-spline space has no exact rotation.
  for (const char* basis : {"B-Spline", "NURBS"})
    for (const char* patches : {"1 1", "5 2"}) {
      const Results ring = solve(
          material(1, 0) + space(3, 8) + condition("gas", "Pressure", "inner", "1") +
          Settings{{"Geometry/Generator", "Annulus"},
                   {"Geometry/Patches", patches},
                   {"Discretization/Basis", basis},
                   {"Problem/Exact Solution", "x*(1 + 4/(x^2 + y^2))/3; y*(1 + 4/(x^2 + y^2))/3"}});
      EXPECT_LT(*ring.l2Error, 1e-4);
      EXPECT_EQ(join(ring.warnings), "");
    }
  // A periodic strip can slide, but not turn.
  const Results strip =
      solve(grid("2 2") + material(2, 0) +
            condition("p", "Periodic", "left", "0", {{"Partner Sides", "right"}}) +
            neumann("all", "ny; 0") + Settings{{"Problem/Exact Solution", "y - 0.5; 0"}});
  EXPECT_LT(*strip.l2Error, 1e-9);
}

TEST(Elasticity, UnbalancedLoadsNameTheFreeNullMode) {
  const std::vector<std::pair<Settings, std::string>> cases{
      {grid("2 2") + neumann("right", "2; 0"),
       "can still move along x, and its loads in that direction sum to 2,"},
      {grid("2 2") + roller("left", "x") + neumann("right", "1; -3"),
       "can still move along y, and its loads in that direction sum to -3,"},
      {grid("2 2") + neumann("left right", "0; nx"), "can still rotate about z"},
      {grid("2 2") + roller("front", "x") + roller("left", "y") + neumann("right", "0; 1"),
       "can still rotate about z"},
      {grid("2 1 2") + roller("bottom", "z") + neumann("top", "0.5 - y; x - 0.5; 1"),
       "can still rotate about z"},
      {grid("2 1 2") + neumann("front back", "0; 0; ny"), "can still rotate about x"}};
  for (const auto& fault : cases)
    expectRefusal([&] { solve(elasticity + space(2, 1) + fault.first); },
                  {"patch 0", fault.second});
}

TEST(Elasticity, CallablesEqualFormulas) {
  const Settings problem = grid("2 2", 0.05) + space(2, 2) + elasticity + tight +
                           dirichlet("left") + roller("front", "y") + neumann("right", "0") +
                           condition("top", "Pressure", "back", "0");
  Simulation simulation(world());
  simulation.setParameters(listOf(problem));
  simulation.solve();
  simulation.setYoungModulus([](const Point& x) { return 1 + x[0]; });
  simulation.setPoissonRatio([](const Point& x) { return 0.4 * x[1]; });
  simulation.setBodyForce([](const Point& x) { return Point{x[1], -1, 77}; });
  simulation.setBoundaryVector("y", [](const Point& x, const Point&) {
    return Point{77, x[0], 77};
  });
  simulation.setBoundaryVector("flux", [](const Point& x, const Point& n) {
    return Point{n[0], x[1], 77};
  });
  simulation.setBoundaryValue("top", [](const Point& x, const Point&) { return x[0]; });
  simulation.setExactDisplacement([](const Point&) { return Point{}; });
  simulation.solve();
  const Results expected = solve(problem + roller("front", "y", "x") + neumann("right", "nx; y") +
                                 condition("top", "Pressure", "back", "x") + probes("0.4 0.7") +
                                 Settings{{"Problem/Young Modulus", "1 + x"},
                                          {"Problem/Poisson Ratio", "0.4*y"},
                                          {"Problem/Body Force", "y; -1"}});
  expectSameSolution(simulation.getResults(), expected);
  EXPECT_NEAR(*simulation.getResults().l2Error, expected.l2Norm, 1e-6);
  expectValues(simulation.probe({{0.4, 0.7, 0}})[0].values.at("stress"),
               expected.probes[0].values.at("stress"), 1e-8);
  expectRefusal([&] { simulation.evaluate({{0.4, 0.7, 0}}); }, {"probe"});
  expectRefusal([&] { simulation.setSource([](const Point&) { return 1.0; }); },
                {"Source", "Elasticity"});
  expectRefusal([&] { simulation.setExactSolution([](const Point&) { return 1.0; }); },
                {"Exact Solution", "vector"});
}

TEST(Elasticity, Refusals) {
  const std::vector<std::pair<Settings, std::vector<std::string>>> cases{
      {{{"Problem/Poisson Ratio", "0.5"}}, {"Poisson Ratio", "below 0.5"}},
      {{{"Problem/Poisson Ratio", "patch == 5 ? 0.6 : 0.3"}, {"Problem/Plane", "Stress"}},
       {"Poisson Ratio", "patch 5"}},
      {{{"Problem/Young Modulus", "x - 0.1"}}, {"Young Modulus", "positive"}},
      {{{"Problem/Body Force", "1"}}, {"Body Force", "1 formula", "needs 2"}},
      {{{"Problem/Exact Solution", "x; y; z"}}, {"Exact Solution", "3 formulas"}},
      {{{"Problem/Source", "2"}}, {"Problem/Source", "Diffusion"}},
      {{{"Problem/Patch Diffusion", "{1, 2}"}}, {"Patch Diffusion", "Elasticity"}},
      {{{"Problem/Plane", "Stress"}, {"Geometry/Extrusion Height", "1"}}, {"Plane", "volume"}},
      {roller("left", "z"), {"Components", "x and y"}},
      {roller("left", "x", "1; 2"), {"x/Value", "2 formulas"}},
      {roller("left", "x") + dirichlet("left"), {"already belongs"}},
      {neumann("left", "1") + dirichlet("left"), {"already belongs"}},
      {condition("p", "Pressure", "left", "1; 2"), {"p/Value", "2 formulas"}}};
  for (const auto& fault : cases)
    expectRefusal([&] { solve(grid("3 2") + elasticity + fault.first); }, fault.second);
  expectRefusal(
      [&] {
        solveOn({quadrilateral({{0, 0, 0}, {1, 0, 0}, {0, 1, 0}, {1, 1, 1}})}, elasticity);
      },
      {"curved surface"});
}

}  // namespace Ieti::Testing

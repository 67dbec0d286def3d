#include "Analyses.hpp"

namespace Ieti::Testing {
namespace {

// The solutions are in the space at all times, so all error comes from the steps.
void expectOrder(double order, const Settings& settings, int steps = 16) {
  SCOPED_TRACE(testing::PrintToString(settings));
  const double coarse = *solve(settings + transient(1, steps)).l2Error,
               fine = *solve(settings + transient(1, 2 * steps)).l2Error;
  EXPECT_NEAR(std::log2(coarse / fine), order, 0.15) << coarse << " and " << fine;
}

// u = (1 + x^2 + x y) cos(2 t), with the capacity 3 + x and the diffusion 2.
const std::string heatShape = "(1 + x^2 + x*y)";
const Settings heat =
    space(2, 2) +
    manufactured(heatShape + " * cos(2*t)", "-2*(3 + x)*" + heatShape + "*sin(2*t) - 4*cos(2*t)") +
    problem({{"Capacity", "3 + x"}, {"Diffusion", "2"}, {"Initial Value", heatShape}});

// u = (x^2, x y) sin(2 t + 1) with nu = 0 and E = 2, so div(stress) = (5, 0) sin(2 t + 1).
Settings motion(double alpha, double beta) {
  const std::string s = "sin(2*t + 1)", rate = "2*cos(2*t + 1)",
                    ofMass = concat("3*(-4*", s, " + ", alpha, "*", rate, ")");
  return space(2, 2) + material(2, 0) +
         manufactured(
             concat("x^2*", s, "; x*y*", s),
             concat("x^2*", ofMass, " - 5*(", s, " + ", beta, "*", rate, "); x*y*", ofMass), true) +
         problem({{"Density", "3"},
                  {"Mass Damping", concat(alpha)},
                  {"Stiffness Damping", concat(beta)},
                  {"Initial Value", "x^2*sin(1); x*y*sin(1)"},
                  {"Initial Velocity", "2*x^2*cos(1); 2*x*y*cos(1)"}});
}

double totalEnergyOf(const HistoryEntry& entry) { return entry.energy / 2 + *entry.kineticEnergy; }

}  // namespace

TEST(Transient, HeatConductionHasTheOrderOfItsScheme) {
  for (const Settings& path : solverPaths()) expectOrder(2, grid("2 2") + heat + path);
  expectOrder(1, grid("2 2") + heat + backwardEuler);
  expectOrder(2, grid("2 1 2") + heat + localSolver("Fast Diagonalization"));
  for (const Settings& solver :
       {direct, Settings{{"Solver/Method", "BDDC"}}, Settings{{"Solver/Stopping", "Residual"}}})
    expectOrder(2, grid("3 2") + heat + solver);
  const TemporaryFile wall(toGoTools(brickWall({2, 2, 0}, true)));
  expectOrder(2, wall.asGeometry() + heat);
}

TEST(Transient, CoefficientsMayChangeWithTime) {
  const std::string u = heatShape + " * cos(2*t)";
  expectOrder(2, grid("2 2") + space(2, 2) + dirichlet("left front back", u) +
                     condition("film", "Robin", "right", "(1 + t)*(2*x + y)*cos(2*t) + 5*t*" + u,
                               {{"Coefficient", "5*t"}}) +
                     problem({{"Diffusion", "1 + t"},
                              {"Initial Value", heatShape},
                              {"Exact Solution", u},
                              {"Source", "-2*" + heatShape + "*sin(2*t) - 2*(1 + t)*cos(2*t)"}}));
  expectOrder(
      2,
      grid("2 2") + motion(0, 0) +
          problem({{"Young Modulus", "2 + 2*t"},
                   {"Body Force", "(-12*x^2 - 5 - 5*t)*sin(2*t + 1); -12*x*y*sin(2*t + 1)"}}),
      32);
}

TEST(Transient, MotionHasTheOrderOfItsScheme) {
  for (const Settings& path : solverPaths()) expectOrder(2, grid("2 2") + motion(0.5, 0.05) + path);
  expectOrder(2, grid("2 2") + motion(0, 0), 32);
  expectOrder(1, grid("2 2") + motion(0.5, 0.05) + backwardEuler, 64);
  const TemporaryFile wall(toGoTools(brickWall({2, 2, 0}, true)));
  expectOrder(2, wall.asGeometry() + motion(0.5, 0), 32);
  expectRefusal([&] { run(wall.asGeometry() + motion(0, 0.05) + transient(1, 2)); },
                {"Problem/Stiffness Damping", "cut the patch"});
}

// On the unit square the supports supply the rate of the momentum less the loads, -div(stress).
TEST(Transient, TotalsAndEnergiesAreThoseOfEachTime) {
  const Results moved = solve(grid("2 2") + motion(0.5, 0.05) + transient(1, 200) +
                              Settings{{"Analysis/Output Interval", "0.25"}});
  ASSERT_EQ(moved.history.size(), 5U);
  for (size_t k = 1; k < moved.history.size(); ++k) {
    const HistoryEntry& entry = moved.history[k];
    const double s = std::sin(2 * entry.time + 1), rate = 2 * std::cos(2 * entry.time + 1);
    EXPECT_DOUBLE_EQ(entry.time, 0.25 * k);
    expectValues(entry.boundaryTotals.at("fixed"), {5 * (s + 0.05 * rate), 0}, 1e-3);
    EXPECT_NEAR(*entry.kineticEnergy, 1.5 * rate * rate * (1.0 / 5 + 1.0 / 9), 1e-3);
    EXPECT_NEAR(entry.energy, s * s * 11 / 3, 1e-3);
  }
  EXPECT_NEAR(moved.history.back().energy, moved.energy, 1e-12);
  EXPECT_NEAR(moved.history.back().l2Norm, moved.l2Norm, 1e-12);
  EXPECT_NEAR(solve(grid("2 2") + heat + transient(1, 200)).boundaryTotals.at("fixed")[0],
              4 * std::cos(2.0), 1e-3);
}

// Its first mode has the angular frequency pi, so the tip is at cos(2.3 pi) in the end.
TEST(Transient, AnUndampedBarSwingsInItsFirstMode) {
  const Results results = solveOn(
      {quadrilateral({{0, 0, 0}, {1, 0, 0}, {0, 0.2, 0}, {1, 0.2, 0}})},
      elasticity + material(8, 0) + dirichlet("0:1") + transient(2.3, 2300) + probes("1 0.1") +
          problem({{"Density", "2"}, {"Initial Value", "sin(pi*x/2); 0"}}) +
          Settings{{"Discretization/Degree", "4"},
                   {"Discretization/Direction Subdivisions", "{16, 1}"},
                   {"Analysis/Output Interval", "1"}});
  EXPECT_NEAR(probeHistoryOf(results).back() / 0.5877853, 1, 1e-4);
}

TEST(Transient, UndampedMotionKeepsItsEnergy) {
  const Settings released =
      grid("3 2", 0.1) + space(3, 3) + elasticity + dirichlet("left") + transient(20, 150) +
      problem(
          {{"Initial Value", "0; 0.1*x^2"}, {"Initial Velocity", "1; 0"}, {"Density", "1 + y"}});
  for (const Settings& path : solverPaths()) {
    const Results results = run(released + path);
    for (const HistoryEntry& entry : results.history)
      EXPECT_NEAR(totalEnergyOf(entry) / totalEnergyOf(results.history[0]), 1, 1e-7) << entry.time;
  }
}

TEST(Transient, AFreeBodyFallsAndASupportThatStopsLeavesNoNoise) {
  const Results falling = solve(
      grid("2 2 1") + space(2, 1) + elasticity + neumann("all", "0") + transient(2, 5) +
      probes("0.3 0.3 0.3") +
      problem({{"Body Force", "6; 0; 0"}, {"Density", "2"}, {"Initial Velocity", "1; 0; 0"}}));
  EXPECT_NEAR(probeHistoryOf(falling).back(), 2 + 1.5 * 4, 1e-9);
  const Results stopped =
      solve(grid("2 2") + space(2, 2) + elasticity + dirichlet("left", "min(t, 1); 0") +
            transient(30, 150) + problem({{"Mass Damping", "2"}}));
  EXPECT_LT(*stopped.history.back().kineticEnergy, 1e-6);
}

// The steps are far longer than the elements' time scale, where the trapezoidal rule would swing by
// a third of the jump.
TEST(Transient, ASuddenChangeDoesNotRing) {
  for (const char* value : {"1", "t > 0.0105"}) {
    const std::vector<double> values =
        probeHistoryOf(solve(grid("2 1") + space(3, 16) + noSource + dirichlet("left", value) +
                             transient(0.04, 20) + probes("0.01 0.5")));
    for (size_t k = 1; k < values.size(); ++k)
      EXPECT_GE(values[k], values[k - 1] - 1e-9) << value << k;
    EXPECT_NEAR(values.back(), std::erfc(0.01 / (2 * std::sqrt(value[0] == '1' ? 0.04 : 0.029))),
                1e-3);
  }
}

// Two halves of different capacity start at 100 and at 0 degrees.
TEST(Transient, AnInsulatedBodyKeepsItsHeat) {
  const Settings halves = grid("2 1") + space(2, 3) + noSource + neumann("all", "0") +
                          transient(40, 40) + probes("0.9 0.5") +
                          problem({{"Materials/hot/Patches", "0"},
                                   {"Materials/hot/Capacity", "3"},
                                   {"Materials/hot/Initial Value", "100"}});
  for (const Settings& path : solverPaths()) {
    const std::vector<double> values = probeHistoryOf(solve(halves + path));
    EXPECT_EQ(values.front(), 0);
    EXPECT_NEAR(values.back(), 75, 75e-10);
  }
}

TEST(Transient, OneSetupServesAllStepsAndLateOnesTakeFewIterations) {
  const Settings fine =
      grid("3 3", 0.1) + space(2, 6) + generic + localSolver("Fast Diagonalization");
  const int before = callsOf("setup"),
            first = run(fine + transient(0.001, 1) + backwardEuler).status->iterations,
            setups = callsOf("setup") - before;
  EXPECT_LT(run(fine + transient(0.1, 100)).status->iterations, 25 * first);
  EXPECT_EQ(callsOf("setup"), before + 2 * setups);
}

// The body is insulated and heated evenly, so it has the temperature 2 t, and expands without
// stress.
TEST(Transient, AHeatProblemStepsAlong) {
  const Results results = solve(
      grid("2 2") + space(2, 2) + material(1, 0.3) + elasticity + planeStress +
      roller("left", "x") + roller("front", "y") + transient(3, 6) + backwardEuler + probes("1 1") +
      problem({{"Density", "0"}, {"Expansion", "0.01"}, {"Tables/power", "0 4; 1 4"}}) +
      asHeat(neumann("all", "0") + problem({{"Source", "power(t)"}, {"Capacity", "2"}})));
  expectValues(probeHistoryOf(results), {0, 0.01, 0.02, 0.03, 0.04, 0.05, 0.06}, 1e-10);
  expectValues(probeHistoryOf(*results.heat), {0, 1, 2, 3, 4, 5, 6}, 1e-9);
}

TEST(Transient, ACallbackSeesEachStepAndMayChangeLoadsOrStop) {
  const Settings common = grid("2 2") + space(2, 3) + transient(1, 10) + probes("0.4 0.6") + tight;
  Simulation simulation(world());
  simulation.setParameters(listOf(common + dirichlet("left")));
  std::vector<double> seen;
  simulation.setStepCallback([&](const Simulation::Step& step) {
    EXPECT_EQ(step.number, count(seen));
    seen.push_back(*simulation.evaluate({{0.4, 0.6, 0}})[0]);
    const double next = step.time + step.timeStep;
    if (step.number > 0) {
      simulation.setSource([=](const Point& x) { return 1 + (next - 0.1) * x[0]; });
      simulation.setBoundaryValue("fixed", [=](const Point&, const Point&) { return next - 0.1; });
    }
    if (step.number == 4) simulation.setDiffusion([](const Point&) { return 2; });
    expectRefusal([&] { simulation.setReaction([](const Point&) { return 1; }); },
                  {"Problem/Reaction", "callback"});
    EXPECT_EQ(*simulation.evaluate({{0.4, 0.6, 0}})[0], seen.back());
    return step.number < 7 || world()->getRank() > 0;
  });
  const SolveStatus status = simulation.solve();
  EXPECT_TRUE(status.converged);
  EXPECT_EQ(status.stopReason, "stopped");
  std::vector<double> expected = probeHistoryOf(
      solve(common + dirichlet("left", "max(0, t - 0.1)") +
            problem({{"Source", "1 + max(0, t - 0.1) * x"}, {"Diffusion", "t > 0.45 ? 2 : 1"}})));
  expected.resize(8);
  expectValues(seen, expected, 1e-9);
  expectValues(probeHistoryOf(simulation.getResults()), expected, 1e-9);
}

TEST(Transient, EachSolveStartsAgain) {
  for (const char* diffusion : {"1", "1 + t", "1 + u"}) {
    Simulation simulation(world());
    simulation.setParameters(listOf(grid("2 2") + space(2, 2) + transient(1, 4) +
                                    problem({{"Diffusion", diffusion}, {"Source", "10*t"}})));
    simulation.solve();
    const Results first = simulation.getResults();
    simulation.solve();
    EXPECT_EQ(simulation.getResults().history.size(), 5U);
    expectSameSolution(simulation.getResults(), first, 1e-12);
  }
}

}  // namespace Ieti::Testing

// Refinement to a Target Error.
#include "Analyses.hpp"

namespace Ieti::Testing {
namespace {

Settings target(double error) { return {{"Discretization/Target Error", formatReal(error)}}; }

// With a diffusion of 1 the true error is known, and the estimate may be off by a factor of 2.
void expectMeetsTarget(const Results& results, double error) {
  EXPECT_LE(*results.discretizationError, error);
  EXPECT_LT(*results.h1SeminormError / std::sqrt(results.energy), 2 * error);
  EXPECT_EQ(results.refinements.back().unknowns, results.dofs.total);
  EXPECT_EQ(join(results.warnings), "");
}

Results expectMissed(const Settings& settings, const std::vector<std::string>& words) {
  Results results = run(settings);
  EXPECT_FALSE(results.status->converged);
  EXPECT_EQ(results.status->stopReason, "target missed");
  expectWords(results.status->advice, words);
  EXPECT_GT(results.energy, 0);
  return results;
}

int spansOf(const std::vector<double>& knots) {
  return count(std::set<double>(knots.begin(), knots.end())) - 1;
}

}  // namespace

TEST(Target, GradesTowardACornerOnEveryPath) {
  for (const Settings& path : solverPaths()) {
    const Results results = solve(lShape + target(1e-3) + path);
    expectMeetsTarget(results, 1e-3);
    EXPECT_LT(results.dofs.total, 3000);
    expectMeetsTarget(run(lShape + target(1e-5) + path), 1e-5);
  }
}

TEST(Target, RefinesASingleElementAcrossWhichTheSolutionIsSymmetric) {
  const Settings hill = manufactured("sin(pi*x) * sin(pi*y)", "2*pi^2 * sin(pi*x) * sin(pi*y)");
  for (const char* patches : {"1 1", "2 1"})
    for (int degree : {2, 4})
      expectMeetsTarget(solve(grid(patches) + hill + space(degree, 1) + target(1e-4)), 1e-4);
}

TEST(Target, KeepsTurnedAndMirroredPatchesMatching) {
  std::mt19937 random(2);
  const Settings bump =
      manufactured("1 / (0.02 + (x - 1)^2 + (y - 1)^2)",
                   "4 * (0.02 - (x - 1)^2 - (y - 1)^2) / (0.02 + (x - 1)^2 + (y - 1)^2)^3") +
      Settings{{"Discretization/Coupling", "Continuous"}};
  for (int trial = 0; trial < 3; ++trial)
    expectMeetsTarget(solveOn(shuffled(ringSector(1, 2, 0, 2, 3), random), bump + target(1e-3)),
                      1e-3);
}

TEST(Target, RefinesOnlyAcrossALayer) {
  Simulation simulation(world());
  simulation.setParameters(listOf(grid("1 2 1") + space(2, 2) + target(1e-3) +
                                  dirichlet("left", "1") + noSource +
                                  problem({{"Reaction", "1e6"}})));
  EXPECT_TRUE(simulation.solve().converged);
  EXPECT_NEAR(simulation.getResults().energy, 1000, 1000 * 4e-6);
  for (const Simulation::PatchSolution& patch : simulation.getSplines()) {
    EXPECT_LT(spansOf(patch.knots[0]), 100);
    EXPECT_EQ(spansOf(patch.knots[1]) * spansOf(patch.knots[2]), 4);
  }
}

// Layers in series have the sum of their resistances.
TEST(Target, PutsKinksWhereTheMaterialJumps) {
  std::mt19937 random(6);
  std::uniform_real_distribution<double> place(0.05, 0.9), digits(1, 6);
  for (const char* patches : {"1 1", "3 2", "2 1 2"}) {
    const double from = place(random), width = std::pow(10, -digits(random));
    const Results results =
        solve(grid(patches) + leftToRight + target(1e-3) +
              problem({{"Diffusion", concat("x > ", formatReal(from), " && x < ",
                                            formatReal(from + width), " ? 1e-5 : 1")}}));
    EXPECT_NEAR(results.energy * (1 - width + 1e5 * width), 1, 1e-4);
    EXPECT_EQ(join(results.warnings), "");
  }
}

// The conductance of a checkerboard is the geometric mean of its materials.
TEST(Target, IsHonestAtACrossPointInsideAPatch) {
  const Settings board = leftToRight + problem({{"Diffusion", "(x < 0.5) == (y < 0.5) ? 30 : 1"}});
  for (const char* patches : {"1 1", "3 1", "2 2"}) {
    const Results results = solve(grid(patches) + board + target(0.05));
    EXPECT_LT(std::sqrt(1 - std::sqrt(30) / results.energy), 0.1);
    EXPECT_GT(*results.discretizationError, std::sqrt(1 - std::sqrt(30) / results.energy) / 2);
  }
}

TEST(Target, ServesNonmatchingPatchesAndNonlinearProblems) {
  const Settings wave = manufactured("sin(3*x + 2*y)", "13*sin(3*x + 2*y)");
  expectMeetsTarget(solveOn(bent(brickWall({2, 2, 0}, true)), wave + space(2, 1) + target(2e-3)),
                    2e-3);
  // Kirchhoff's transform gives u + 50 u^2 = 51 x.
  const Results results = solve(grid("2 1") + leftToRight + target(1e-3) + probes("0.01 0.5") +
                                problem({{"Diffusion", "1 + 100*u"}}));
  EXPECT_GT(results.refinements.size(), 1U);
  EXPECT_NEAR(results.probes[0].values.at("value")[0], (std::sqrt(103) - 1) / 100, 1e-4);
}

// Without lateral contraction, a strip stretches by the integral of its free strain, here
// exp(-100 x).
TEST(Target, HoldsForTheHeatProblemToo) {
  const Results results = solve(
      grid("2 1") + space(2, 1) + material(1, 0) + planeStress + roller("left front back", "n") +
      problem({{"Expansion", "1"}}) + target(1e-3) + probes("1 0.5") +
      asHeat(noSource + dirichlet("left", "1") + problem({{"Reaction", "1e4"}})));
  EXPECT_LE(*results.heat->discretizationError, 1e-3);
  EXPECT_NEAR(results.heat->energy, 100, 100 * 4e-6);
  EXPECT_NEAR(results.probes[0].values.at("value")[0], 0.01, 1e-6);
}

TEST(Target, KeepsItsMeshForTheNextSolve) {
  Simulation simulation(world());
  simulation.setParameters(listOf(grid("2 2") + space(2, 2) + target(1e-3)));
  simulation.solve();
  const Results first = simulation.getResults();
  simulation.setSource([](const Point&) { return 2; });
  simulation.solve();
  EXPECT_EQ(simulation.getResults().refinements.size(), 1U);
  EXPECT_NEAR(simulation.getResults().energy / first.energy, 4, 1e-6);
  simulation.setSource([](const Point& x) { return std::sin(40 * x[0]); });
  EXPECT_TRUE(simulation.solve().converged);
  EXPECT_GT(simulation.getResults().dofs.total, first.dofs.total);
  simulation.setParameters(listOf(grid("2 2") + space(2, 2)));
  simulation.solve();
  EXPECT_EQ(simulation.getResults().dofs.total, first.refinements[0].unknowns);
}

TEST(Target, StopsEarlyWhereTheEnergyIsInfinite) {
  const Settings body = material(1, 0.3) + space(2, 2) + dirichlet("left") + target(1e-3);
  for (const Settings& settings :
       {grid("2 1") + body + atPoints("tip", "Force", "1 1", "0; -1"),
        grid("2 1 1") + body + atPoints("tip", "Force", "1 1 1", "0; -1; 0")})
    EXPECT_LT(expectMissed(settings, {"infinite", "in patch 1"}).dofs.total, 100000);
}

TEST(Target, StaysBelowMaximumUnknowns) {
  const Results results =
      expectMissed(lShape + target(1e-5) + Settings{{"Discretization/Maximum Unknowns", "700"}},
                   {"Maximum Unknowns", "largest at"});
  EXPECT_TRUE(350 < results.dofs.total && results.dofs.total <= 700) << results.dofs.total;
}

TEST(Target, IsMissedForALayerThatNoKnotCanFollow) {
  const Results results =
      expectMissed(grid("1 1") + leftToRight + target(0.1) +
                       problem({{"Diffusion", "abs(x + 0.3*y - 0.6) < 1e-5 ? 1e-5 : 1"}}),
                   {"does not resolve"});
  EXPECT_LT(results.dofs.total, 100000);
}

TEST(Target, MustLieAboveTheSolversError) {
  expectRefusal([] { run(grid("2 2") + target(1e-9)); }, {"Target Error", "Convergence Tolerance"});
}

}  // namespace Ieti::Testing

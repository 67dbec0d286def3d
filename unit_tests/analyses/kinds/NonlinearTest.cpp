#include "Analyses.hpp"

namespace Ieti::Testing {
namespace {

const Settings annulus = Settings{{"Geometry/Generator", "Annulus"}, {"Geometry/Patches", "4 2"}} +
                         space(3, 8) + noSource + probes("1.25 0") +
                         condition("outside", "Dirichlet", "outer", "0");

double valueOf(const Results& results) { return results.probes[0].values.at("value")[0]; }

void expectRing(const Settings& settings, double value, double flux, int mostIterations) {
  for (const Settings& path : solverPaths()) {
    const Results results = run(annulus + settings + path);
    EXPECT_TRUE(results.status->converged);
    EXPECT_NEAR(valueOf(results) / value, 1, 1e-5);
    EXPECT_NEAR(results.boundaryTotals.at("fixed")[0] / flux, 1, 1e-5);
    EXPECT_NEAR(results.probes[0].values.at("flux")[0] * 2 * pi * 1.25 / flux, 1, 1e-3);
    EXPECT_LE(*results.nonlinearIterations, mostIterations);
  }
}

// u = 1 + x + x y solves -div((1 + u^2 + gradu^2) grad u) = source.
const std::string shape = "(1 + x + x*y)",
                  ofShape = "(2*" + shape + "*((1 + y)^2 + x^2) + 4*x*(1 + y))";

}  // namespace

TEST(Nonlinear, ACoefficientInU) {
  expectRing(dirichlet("inner", "2") + problem({{"Diffusion", "1 + u"}}), 1.534675,
             8 * pi / std::log(2), 8);
}

TEST(Nonlinear, TheCatenoidTakesNewtonsFewIterations) {
  expectRing(
      dirichlet("inner", "0.6989216") + problem({{"Diffusion", "1 / sqrt(1 + gradu^2)"}}) + nurbs,
      0.440361, 1.6 * pi, 6);
}

// Kirchhoff's transform: exp(u) is harmonic. The diffusion varies by a factor of 150.
TEST(Nonlinear, AStrongDependenceOnU) {
  const Results results =
      run(annulus + dirichlet("inner", "5") + problem({{"Diffusion", "exp(u)"}}));
  EXPECT_NEAR(valueOf(results), std::log(1 + (std::exp(5) - 1) * std::log2(2 / 1.25)), 2e-3);
  EXPECT_LE(*results.nonlinearIterations, 20);
}

TEST(Nonlinear, SolutionsInTheSpaceAreFoundOnPatchesThatDoNotMatch) {
  const Settings settings = space(2, 2) + manufactured(shape, "-" + ofShape) +
                            problem({{"Diffusion", "1 + u^2 + gradu^2"}}) +
                            Settings{{"Discretization/Quadrature Points", "6"}};
  EXPECT_LT(*solve(settings + grid("2 2 1") + localSolver("Fast Diagonalization")).l2Error, 1e-9);
  // The flux through a DG interface is a polynomial fit, which is exact for a linear solution.
  for (int dimension : {2, 3})
    EXPECT_LT(*solveOn(brickWall({2, 2, dimension == 3 ? 1 : 0}, true),
                       space(2, 1) + manufactured("1 + x + 2*y", "-5") +
                           problem({{"Diffusion", "5 + u + gradu^2"}}))
                   .l2Error,
              1e-8);
  const Settings tensor = grid("2 2") + space(2, 2) + manufactured("x + 2*y", "0") +
                          problem({{"Diffusion", "(1 + gradu)^2"},
                                   {"Diffusion Tensor", "3; 1; 2"},
                                   {"Initial Value", "sin(5*x)"}});
  EXPECT_LT(*solve(tensor).l2Error, 1e-9);
}

// With the flux 10 everywhere, gradu is where the table has 10. The first is beyond its last point.
TEST(Nonlinear, ABodyThatNothingHoldsFollowsItsTable) {
  const Settings driven = grid("2 2") + space(2, 2) + noSource + neumann("left right", "10 * nx") +
                          probes("1 0.5") + problem({{"Diffusion", "H(gradu) / gradu"}});
  const Results beyond = solve(driven + problem({{"Tables/H", "0 0; 1 0.01; 1.5 1; 2 6"}}));
  EXPECT_NEAR(valueOf(beyond), 2.4 / 2, 1e-9);
  ASSERT_EQ(beyond.warnings.size(), 1U);
  expectWords(beyond.warnings[0], {"Problem/Tables/H", "from 0 to 2", "at 2.4"});
  const Results within = solve(driven + problem({{"Tables/H", "0 0; 1 0.01; 1.5 10; 2 600"}}));
  EXPECT_NEAR(valueOf(within), 1.5 / 2, 1e-9);
  EXPECT_TRUE(within.warnings.empty());
}

// A plate in space gets the heat 1400 and radiates from both faces; nothing else holds it.
TEST(Nonlinear, RadiationAloneHoldsABody) {
  const auto plate = [](const Settings& more) {
    return space(2, 2) + probes("1 0.5") + problem({{"Diffusion", "1e4"}, {"Source", "1400"}}) +
           where("space", "Radiation", "1", "0", Settings{{"Coefficient", "5e-8"}} + more);
  };
  for (const Settings& path : solverPaths()) {
    const Results results = solve(grid("2 2") + plate({}) + path);
    EXPECT_NEAR(valueOf(results), std::pow(350 / 5e-8, 0.25), 0.01);
    EXPECT_NEAR(results.boundaryTotals.at("space")[0], -1400, 1e-6);
    EXPECT_LE(*results.nonlinearIterations, 8);
  }
  // The ragged wall has the area 4, and the perimeter 8.74.
  const Results cooled =
      solveOn(brickWall({2, 2, 0}, true),
              plate({{"Ambient", "300"}, {"Convection", "10"}, {"Value", "20"}}));
  const double u = valueOf(cooled);
  EXPECT_NEAR(5e-8 * (std::pow(u, 4) - std::pow(300, 4)) + 10 * (u - 300) - 20, 1400 * 4 / 8.74, 1);
}

TEST(Nonlinear, TimeStepsKeepTheSecondOrder) {
  // u = shape (1 + sin t), with the capacity 1 + u and the diffusion 1 + u^2 + gradu^2.
  const std::string g = "(1 + sin(t))", u = shape + "*" + g;
  const Settings settings =
      grid("2 2") + space(2, 2) +
      manufactured(u, concat("(1 + ", u, ")*", shape, "*cos(t) - ", ofShape, "*", g, "^3")) +
      problem(
          {{"Diffusion", "1 + u^2 + gradu^2"}, {"Capacity", "1 + u"}, {"Initial Value", shape}}) +
      Settings{{"Discretization/Quadrature Points", "6"}};
  for (const char* solver : {"Cholesky", "Fast Diagonalization"}) {
    const Results coarse = solve(settings + transient(1, 8) + localSolver(solver)),
                  fine = solve(settings + transient(1, 16) + localSolver(solver));
    EXPECT_NEAR(std::log2(*coarse.l2Error / *fine.l2Error), 2, 0.15);
  }
}

// The heat 30 warms by 10, melts with the latent heat 10 + 1, and warms by 9 more.
TEST(Nonlinear, LongStepsDoNotSkipALatentHeat) {
  const Results results =
      solve(grid("2 1") + space(2, 1) + neumann("all", "0") + transient(3, 4) + probes("0.5 0.5") +
            problem({{"Source", "10"}, {"Capacity", "u > 10 && u < 12 ? 6 : 1"}}));
  EXPECT_NEAR(valueOf(results), 20, 1e-6);
  const Results beyond = solve(grid("2 1") + space(2, 1) + neumann("all", "0") + transient(3, 4) +
                               problem({{"Capacity", "c(u)"}, {"Tables/c", "0 1; 1 1"}}));
  ASSERT_EQ(beyond.warnings.size(), 1U);
  expectWords(beyond.warnings[0], {"Problem/Tables/c", "at 3"});
}

// A lumped body: 1 / u^3 grows linearly.
TEST(Nonlinear, ABodyCoolsByRadiation) {
  const Results results =
      run(grid("2 2") + space(2, 1) + noSource +
          condition("sky", "Radiation", "all", "0", {{"Coefficient", "1e-9"}}) + transient(1, 100) +
          probes("0.5 0.5") + problem({{"Diffusion", "1e6"}, {"Initial Value", "1000"}}));
  EXPECT_NEAR(valueOf(results), 1000 / std::cbrt(13), 0.2);
  EXPECT_LT(*results.nonlinearIterations, 400);
}

TEST(Nonlinear, GivesTheTemperatureOfAnElasticBody) {
  const Results results = solve(
      annulus + elasticity + problem({{"Source", "1"}, {"Expansion", "1e-3"}}) +
      asHeat(noSource + dirichlet("inner", "2") + condition("outside", "Dirichlet", "outer", "0") +
             problem({{"Diffusion", "1 + u"}})));
  EXPECT_NEAR(results.probes[0].values.at("temperature")[0], 1.534675, 1e-5);
  EXPECT_GT(*results.heat->nonlinearIterations, 1);
}

// The flux of the minimal surface equation stays below 1, and 1 - u gives out at u = 1.
TEST(Nonlinear, AFailureSaysWhereAndWhatToTry) {
  const Settings strip =
      grid("2 1") + space(2, 2) + noSource + dirichlet("left") + neumann("right", "2");
  for (const char* diffusion : {"1 / sqrt(1 + gradu^2)", "1 - u"}) {
    const Results results = run(strip + problem({{"Diffusion", diffusion}}));
    EXPECT_FALSE(results.status->converged);
    expectWords(results.status->advice,
                {"nonlinear iteration", "largest near (", "in patch ", "Initial Value"});
  }
  const Results stepped = run(strip + problem({{"Diffusion", "1 - u"}}) + transient(1, 50));
  EXPECT_FALSE(stepped.status->converged);
  expectWords(stepped.status->advice, {"in the step to t = ", "for u = ", "Time Step"});
  EXPECT_EQ(stepped.energy, stepped.history.back().energy);
  expectRefusal(
      [&] {
        run(strip + problem({{"Diffusion", "1 / u"}}));
      },
      {"Problem/Diffusion", "for u = 0"});
}

TEST(Nonlinear, CopesWithTheEndsOfDoublePrecision) {
  // At the start the diffusion is 1e-72. The slope is (1 - x)^(1/7).
  const Settings strip = grid("2 1") + space(2, 8) + dirichlet("left") + probes("0.5 0.5");
  EXPECT_NEAR(valueOf(run(strip + problem({{"Diffusion", "gradu^6"}}))),
              7.0 / 8 * (1 - std::pow(0.5, 8.0 / 7)), 1e-4);
  const Results decayed =
      run(grid("2 2") + space(2, 2) + noSource + transient(1e6, 80) + backwardEuler +
          problem({{"Diffusion", "1 + u"}, {"Initial Value", "1"}}));
  EXPECT_TRUE(decayed.status->converged);
  EXPECT_LT(decayed.l2Norm, 1e-290);
}

}  // namespace Ieti::Testing

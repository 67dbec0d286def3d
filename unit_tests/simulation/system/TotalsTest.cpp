// Boundary totals that are small differences of large terms. The truths are resistors in series.
#include "Bricks.hpp"
#include "HardProblems.hpp"

namespace Ieti::Testing {
namespace {

const Settings noSource{{"Problem/Source", "0"}}, inexact = localSolver("Fast Diagonalization");

Settings convection(const std::string& name, const std::string& place,
                    const std::string& coefficient, const std::string& ambient) {
  return where(name, "Robin", place, coefficient + "*" + ambient, {{"Coefficient", coefficient}});
}

void expectTotals(const Settings& settings, const std::map<std::string, double>& expected,
                  double allowed = 1e-6) {
  SCOPED_TRACE(testing::PrintToString(settings));
  const Results results = run(settings);
  EXPECT_TRUE(results.status->converged);
  EXPECT_EQ(join(results.warnings), "");
  for (const auto& [name, total] : expected)
    EXPECT_NEAR(results.boundaryTotals.at(name)[0] / total, 1, allowed) << name;
}

}  // namespace

TEST(Totals, BalanceBesideAStiffConductorAtAnyVoltage) {
  const Settings layers = noSource + diffusion("x < 0.25 || x > 0.75 ? 6e7 : 1e-4");
  for (const Settings& domain : {grid("4 4") + space(3, 8), grid("4 1 2") + space(2, 4)})
    for (const Settings& method : {Settings(), bddc, direct, inexact,
                                   Settings{{"Discretization/Coupling", "Discontinuous"}}}) {
      const Settings live =
          domain + layers + method + condition("live", "Dirichlet", "right", "230");
      expectTotals(live + dirichlet("left", "0"), {{"fixed", -0.046}, {"live", 0.046}});
      // Here the two errors would cancel in the balance.
      expectTotals(live + dirichlet("left", "-230"), {{"fixed", -0.092}, {"live", 0.092}});
    }
}

TEST(Totals, BalanceAtStiffRobinSides) {
  for (const Settings& domain :
       {grid("3 2") + space(3, 6), grid("1 1") + space(2, 3), grid("2 1 2") + space(2, 5)})
    for (const Settings& method : {Settings(), bddc, inexact})
      for (const char* stiff : {"1e12", "1e17"}) {
        const Settings cold =
            domain + noSource + method + convection("cold", "x < 1e-9", stiff, "300");
        expectTotals(cold + neumann("right", "1"), {{"cold", -1}});
        expectTotals(cold + dirichlet("right", "301"), {{"cold", -1}, {"fixed", 1}});
        expectTotals(cold + convection("hot", "x > 1 - 1e-9", stiff, "301") +
                         Settings{{"Problem/Source", "1"}},
                     {{"cold", -1.5}, {"hot", 0.5}});
      }
}

TEST(Totals, BalanceInElasticityAndOnFloatingComponents) {
  const Settings pulled =
      grid("4 2") + space(2, 3) + elasticity + Settings{{"Problem/Poisson Ratio", "0"}};
  const Settings rollers = condition("left", "Dirichlet", "left", "0", {{"Components", "x"}}) +
                           condition("right", "Dirichlet", "right", "50", {{"Components", "x"}});
  // At a contrast of 1e10, round-off and so the partition decide whether this converges.
  expectTotals(pulled + rollers + Settings{{"Problem/Young Modulus", "x > 0.5 ? 1e9 : 1"}},
               {{"left", -100}, {"right", 100}}, 1e-8);
  expectTotals(pulled + convection("bed", "x < 1e-9", "1e13", "50") + neumann("right", "2; 0"),
               {{"bed", -2}});
}

// The lower bar's stiff Robin side calls for a correction. The upper one floats, and its flux
// crosses a DG interface, whose artificial unknowns take a part of the residual.
TEST(Totals, BalanceBesideAFloatingComponentWithDgInterfaces) {
  const TemporaryFile file(toGoTools({box(2, {0, 0, 0}, {1, 1, 0}), box(2, {1, 0, 0}, {2, 1, 0}),
                                      box(2, {0, 2, 0}, {1, 3, 0}), box(2, {1, 2, 0}, {2, 3, 0})}));
  const auto bars = [&](const std::string& held, const std::string& zeroAcross) {
    return file.asGeometry() + space(2, 3) +
           Settings{{"Discretization/Coupling", "Discontinuous"}} +
           where("held", "Dirichlet", "x < 1e-9 && y < 1.5", held) +
           convection("bed", "x > 2 - 1e-9 && y < 1.5", "1e13", "300") +
           where("in", "Neumann", "x > 2 - 1e-9 && y > 1.5", "1" + zeroAcross) +
           where("out", "Neumann", "x < 1e-9 && y > 1.5", "-1" + zeroAcross);
  };
  for (const Settings& problem :
       {bars("301", "") + noSource,
        bars("301; 300", "; 0") + elasticity + Settings{{"Problem/Poisson Ratio", "0"}}}) {
    Watched watched(problem);
    watched.simulation.solve();
    watched.expectReport({"corrected"});
    expectTotals(problem, {{"held", 0.5}, {"bed", -0.5}, {"in", 1}, {"out", -1}});
  }
}

// The ledges beside the block have their conditions by a penalty.
TEST(Totals, BalanceOnPartsOfSides) {
  const TemporaryFile file(toGoTools({box(2, {0, 0, 0}, {3, 1, 0}), box(2, {1, 1, 0}, {2, 2, 0})}));
  const Settings heated = file.asGeometry() + noSource + where("top", "Neumann", "y > 1.999", "1");
  const std::string ledges = "abs(y - 1) < 1e-9";
  expectTotals(heated + convection("ledges", ledges, "1e13", "300"), {{"ledges", -1}});
  expectTotals(heated + diffusion("patch == 0 ? 1e10 : 1") +
                   where("ledges", "Dirichlet", ledges, "230") +
                   Settings{{"Problem/Reaction", "1e-30"}},
               {{"ledges", -1}});
}

TEST(Totals, OrdinaryProblemsTakeNoSecondSolve) {
  for (const Settings& problem :
       {dirichlet("all", "x*y") + noSource,
        dirichlet("left", "1") + condition("far", "Dirichlet", "right", "y"),
        dirichlet("left", "300") + convection("air", "x > 1 - 1e-9", "10", "290")})
    for (const Settings& method : {Settings(), inexact}) {
      Watched watched(grid("3 3", 0.1) + space(3, 8) + problem + method);
      watched.simulation.solve();
      watched.expectNoReportOf("corrected");
    }
}

TEST(Totals, AWeakRobinSideAloneHoldsAPatchWithoutFactorizations) {
  const Settings cube = grid("1 1 1") + space(2, 6);
  for (const Settings& problem :
       {cube + diffusion("200") + convection("air", "1", "10", "0"),
        cube + Settings{{"Problem/Reaction", "1e-4"}} + neumann("all", "0"),
        cube + elasticity +
            Settings{{"Problem/Young Modulus", "2e5"}, {"Problem/Body Force", "0; x; -8"}} +
            convection("bed", "z < 1e-9", "10", "0"),
        cube + elasticity +
            Settings{{"Problem/Young Modulus", "2e5"}, {"Problem/Body Force", "0; x; -8"}} +
            convection("bed", "z < 1e-9", "10", "0") +
            condition("wall", "Dirichlet", "left", "0", {{"Components", "x"}})})
    expectSameSolution(run(problem + inexact), solve(problem + direct), 1e-6);
}

}  // namespace Ieti::Testing

#include "Body.hpp"
#include "HardProblems.hpp"
#include "Ieti_CrsMatrix.hpp"
#include "Ieti_MultilevelSolver.hpp"
#include "Ieti_RankLoop.hpp"

namespace Ieti::Testing {
namespace {

const Settings levels{{"Solver/Coarse Solver/Type", "BDDC"}}, apart{{"Solver/Primal Space", "B"}},
    twoLevels{{"Solver/Coarse Solver/Type", "Direct"}};
const Settings plate = grid("13 11", 0.1) + space(2, 3) + dirichlet("left"),
               solid = grid("4 4 3", 0.1) + space(2, 2) + dirichlet("left");
const Settings bending = elasticity + Settings{{"Problem/Body Force", "1 + y; -1"}},
               twisting = elasticity + Settings{{"Problem/Body Force", "0; z; -y"}};

}  // namespace

TEST(Multilevel, GivesTheSolutionInFewMoreIterations) {
  for (const Settings& problem :
       {plate + generic, plate + generic + diffusion("1e6^(mod(patch^2, 7) < 2)"), plate + bending,
        solid + generic, solid + twisting, plate + generic + localSolver("Fast Diagonalization"),
        plate + generic + diffusion(hardMaterials(1e6, 1)[0]) + adaptive}) {
    Watched watched(apart + problem + levels);
    watched.expectSolvesAsDirect();
    watched.expectReport({"3 levels"});
    const Results &results = watched.simulation.getResults(),
                  exact = run(apart + problem + bddc + twoLevels);
    EXPECT_NE(results.method, "IETI-DP");
    EXPECT_EQ(results.dofs.primal, exact.dofs.primal);
    EXPECT_LE(results.status->iterations, 1.5 * exact.status->iterations);
  }
}

// The error criterion rests on this.
TEST(Multilevel, HasNoEigenvalueBelowOne) {
  const Settings small =
      grid("5 4", 0.1) + space(1, 2) + apart + bddc + diffusion("10^mod(patch, 3)");
  const std::vector<double> spectrum = spectrumOf(small + levels), exact = spectrumOf(small);
  EXPECT_GT(spectrum.front(), 1 - 1e-9);
  EXPECT_LT(spectrum.back(), 3 * exact.back());
}

TEST(Multilevel, IetiDpThatWasAskedForKeepsItsOperator) {
  const Settings dual = plate + generic + apart + Settings{{"Solver/Method", "IETI-DP"}};
  Watched watched(dual + levels);
  watched.expectSolvesAsDirect();
  watched.expectReport({"IETI-DP", "3 levels"});
  EXPECT_NEAR(watched.simulation.getResults().status->iterations,
              run(dual + twoLevels).status->iterations, 1);
}

TEST(Multilevel, CopesWithFewPatchesAndNewMaterials) {
  for (const char* patches : {"1 1", "2 1", "9 1", "40 1"})
    Watched(grid(patches) + generic + levels).expectSolvesAsDirect();
  Watched watched(plate + apart + levels);
  watched.simulation.solve();
  watched.simulation.setDiffusion([](const Point& x) { return x[0] > 0.5 ? 100 : 1; });
  watched.simulation.solve();
  expectSameSolution(watched.simulation.getResults(),
                     solve(plate + direct + diffusion("x > 0.5 ? 100 : 1")), 1e-7);
}

TEST(Multilevel, ServesAnApplicationWithSeveralLoads) {
  for (int components : {1, 2}) {
    const Body body({2, 18, 1}, {components, 1});
    UnassembledSystem system = body.system();
    system.dirichletIds = body.wall();
    const auto solver = solverWith({{"Coarse Solver/Type", "BDDC"}, {"Subdomain Size", "30"}});
    solver->setSystem(system);
    const Vectors loads = body.randomLoads(3);
    body.expectSolves(*solver, loads, body.solveDensely(body.wall(), loads));
    std::ostringstream text;
    solver->describe(*Teuchos::fancyOStream(Teuchos::rcpFromRef(text)), Teuchos::VERB_MEDIUM);
    if (world()->getRank() == 0) expectWords(text.str(), {"3 levels"});
  }
}

// A chain of unit springs from a wall, pulled at its end. Some elements hold nothing but round-off.
TEST(Multilevel, TakesElementsWithoutEnergy) {
  constexpr int springs = 16, idle = 12;
  LocalIds ids;
  std::vector<CrsMatrix> elements;
  for (int e = 0; isLastRank() && e < springs + idle; ++e) {
    ids.push_back(e == 0 || e >= springs ? std::vector{e == 0 ? 0LL : 7LL}
                                         : std::vector{e - 1LL, e + 0LL});
    CrsMatrix& matrix = elements.emplace_back();
    for (int i = 0; i < count(ids[e]); ++i, matrix.closeRow())
      for (int j = 0; j < count(ids[e]); ++j)
        matrix.add(j, e >= springs ? -1e-17 : i == j ? 1 : -1);
  }
  std::vector<const LocalMatrix*> matrices(ids.size());
  LocalVectors values(ids.size());
  for (size_t e = 0; e < ids.size(); ++e) {
    matrices[e] = &elements[e];
    values[e].assign(ids[e].size(), 0.0);
  }
  if (isLastRank()) values[springs - 1][1] = 1;
  const auto solver = makeMultilevelSolver(
      world(), ids, SolverConfiguration({validSolverParameters(), ""}, {}, {}), {}, true);
  solver->factor(matrices);
  EXPECT_EQ(solver->bddcLevels(), 1);
  solver->solve(values);
  for (size_t e = 0; e < ids.size(); ++e) EXPECT_NEAR(values[e][0], ids[e][0] + 1, 1e-8);
}

// A chain of springs, with one more element that is indefinite and many that together cancel it.
TEST(Multilevel, SaysWhenALevelIsFactoredInstead) {
  constexpr int springs = 16, cancelling = 20;
  LocalIds ids;
  std::vector<CrsMatrix> elements;
  for (int e = 0; isLastRank() && e <= springs + cancelling; ++e) {
    ids.push_back(e == 0        ? std::vector{0LL}
                  : e < springs ? std::vector{e - 1LL, e + 0LL}
                                : std::vector{3LL, 11LL});
    const double coupling = e < springs ? -1 : e == springs ? 5.0 * cancelling : -5;
    CrsMatrix& matrix = elements.emplace_back();
    for (int i = 0; i < count(ids[e]); ++i, matrix.closeRow())
      for (int j = 0; j < count(ids[e]); ++j)
        matrix.add(j, i != j ? coupling : e < springs ? 1 : 0);
  }
  std::vector<const LocalMatrix*> matrices(ids.size());
  LocalVectors values(ids.size());
  for (size_t e = 0; e < ids.size(); ++e) {
    matrices[e] = &elements[e];
    values[e].assign(ids[e].size(), e == 0 ? 1.0 : 0.0);
  }
  const auto solver = makeMultilevelSolver(
      world(), ids, SolverConfiguration({validSolverParameters(), ""}, {}, {}), {}, true);
  solver->factor(matrices);
  expectWords(join(solver->fallbacks()), {"level 2 of BDDC failed", "rank 0"});
  solver->solve(values);
  for (const std::vector<double>& ofElement : values) EXPECT_NEAR(ofElement[0], 1, 1e-8);
}

TEST(Multilevel, SharedWorkFailsOnAllRanks) {
  const auto square = [](int item, int) { return -1.0 * item * item; };
  collectivelyWithLoop(*world(), [&](const ParallelLoop& share) {
    EXPECT_EQ(mapItems(share, 5, square), (std::vector<double>{0, -1, -4, -9, -16}));
  });
  for (int stage = 0; stage < 3; ++stage) {
    const auto failAt = [&](int now) {
      if (now == stage && isLastRank()) refuse("stage ", stage);
    };
    const auto task = [&](const ParallelLoop& share) {
      failAt(0);
      mapItems(share, world()->getSize(), [&](int item, int) {
        failAt(1);
        return item;
      });
      failAt(2);
    };
    expectRefusal([&] { collectivelyWithLoop(*world(), task); }, {concat("stage ", stage)});
  }
}

TEST(ManyRanks, AutoAddsLevelsUnlessIetiDpWasAskedFor) {
  ASSERT_GT(world()->getSize(), 8);
  for (const Settings& problem :
       {plate + generic, grid("4 3") + space(2, 3) + dirichlet("left") + bending}) {
    Watched watched(problem);
    watched.expectSolvesAsDirect();
    watched.expectReport({"BDDC", "3 levels"});
    EXPECT_EQ(watched.chosen("Method"), "BDDC");
  }
  Watched dual(plate + Settings{{"Solver/Method", "IETI-DP"}});
  EXPECT_TRUE(dual.simulation.solve().converged);
  dual.expectNoReportOf("levels");
}

}  // namespace Ieti::Testing

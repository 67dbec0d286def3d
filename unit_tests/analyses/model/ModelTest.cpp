#include <Tpetra_CrsMatrix.hpp>

#include "Analyses.hpp"

namespace Ieti::Testing {

TEST(Model, RefusesWhatAnAnalysisCannotDo) {
  const std::vector<std::pair<Settings, std::vector<std::string>>> cases{
      {{{"Analysis/Type", "Transient"}}, {"Analysis/End Time", "positive"}},
      {transient(1, 1) + Settings{{"Analysis/Time Step", "1e-12"}},
       {"Analysis/Time Step", "1e+12 steps"}},
      {transient(1, 1) + neumann("all", "0") + problem({{"Capacity", "0"}}),
       {"Problem/Capacity", "patch 0"}},
      {transient(1, 1) + problem({{"Capacity", "x - 0.5"}}), {"Problem/Capacity", "negative"}},
      {transient(1, 4) + problem({{"Source", "1 / (t - 0.5)"}}),
       {"Problem/Source", "at t = 0.5", "finite"}},
      {problem({{"Capacity", "1 + t"}}), {"Problem/Capacity", "x, y, z, patch, u)"}},
      {problem({{"Source", "u"}}), {"Problem/Source", "x, y, z, patch, t)"}},
      {problem({{"Density", "2"}}), {"Problem/Density", "Elasticity"}},
      {modes(200), {"Analysis/Modes", "121 free unknowns"}},
      {modes(2) + problem({{"Diffusion", "1 + u"}}), {"Analysis/Type", "Problem/Diffusion"}},
      {modes(2) + problem({{"Capacity", "patch"}}), {"Problem/Capacity", "patch 0"}},
      {condition("sky", "Radiation", "all", "0"), {"sky", "Coefficient"}},
      {condition("sky", "Radiation", "all", "0", {{"Coefficient", "1"}, {"Ambient", "-20"}}),
       {"sky/Ambient", "absolute"}},
      {elasticity + condition("sky", "Radiation", "all", "0", {{"Coefficient", "1"}}),
       {"sky/Type", "Diffusion"}},
      {problem({{"Tables/B-H", "0 0; 1 1"}}), {"Problem/Tables/B-H", "letters"}},
      {problem({{"Tables/E", "0 0; 1 1"}}), {"Problem/Tables/E", "rename"}},
      {problem({{"Tables/k", "0 0; 2 1; 1 2; 3 3"}}), {"Problem/Tables/k", "point 3", "rise"}},
      {problem({{"Tables/k", "0 0 1 1"}}), {"Problem/Tables/k", "point 1", "semicolons"}},
      {problem({{"Tables/k", "missing.csv"}}), {"Problem/Tables/k", "missing.csv"}},
      {problem({{"Tables/k", "0 0; 1 1"}, {"Source", "q(x)"}}),
       {"Problem/Source", "the tables are k"}}};
  for (const auto& each : cases) expectRefusal([&] { run(grid("2 2") + each.first); }, each.second);

  Simulation simulation(world());
  simulation.setParameters(listOf(grid("2 2") + problem({{"Diffusion", "1 + u"}})));
  expectRefusal([&] { simulation.getOperator(); }, {"getOperator", "linear"});
  expectRefusal([&] { simulation.getMatrices(); }, {"getMatrices", "solution"});
  expectRefusal([&] { simulation.selectMode(0); }, {"selectMode", "Modes"});
}

TEST(Model, WarnsOfTimeInAStaticAnalysis) {
  expectWords(join(run(grid("2 2") + problem({{"Source", "1 + t"}})).warnings),
              {"Problem/Source", "t is 0"});
  expectWords(join(run(grid("2 2") + Settings{{"Analysis/End Time", "1"}}).warnings),
              {"Analysis/End Time", "Static"});
}

TEST(Model, StepsAndEntriesNeedNotDivideTheTime) {
  const Results results =
      run(grid("2 1") + transient(1, 1) +
          Settings{{"Analysis/Time Step", "0.11"}, {"Analysis/Output Interval", "0.27"}});
  expectValues(mapped(results.history, [](const HistoryEntry& entry) { return entry.time; }),
               {0, 0.3, 0.5, 0.8, 1}, 1e-15);
}

TEST(Model, TheMassMatrixHasTheDensityAndNoZeroBlocks) {
  Simulation simulation(world());
  simulation.setParameters(
      listOf(grid("2 2") + elasticity + modes(2) + problem({{"Density", "2 + 2*x"}})));
  const Simulation::Matrices matrices = simulation.getMatrices();
  EXPECT_EQ(2 * matrices.mass->getGlobalNumEntries(), matrices.stiffness->getGlobalNumEntries());
  MultiVector ones(matrices.mass->getRowMap(), 1), product(ones.getMap(), 1);
  ones.putScalar(1);
  matrices.mass->apply(ones, product);
  EXPECT_NEAR(product.getVector(0)->norm1(), 2 * 3, 1e-12);
}

}  // namespace Ieti::Testing

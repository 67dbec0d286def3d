#include "HardProblems.hpp"
#include "Ieti_CostModel.hpp"
#include "Ieti_FactorizationCost.hpp"
#include "Ieti_Generators.hpp"
#include "Ieti_IterationForecast.hpp"
#include "Ieti_StencilMatrix.hpp"

namespace Ieti::Testing {
namespace {

PatchCosts costsOfCube(int subdivisions, int components = 1,
                       const std::string& solver = "Cholesky") {
  const Domain domain(makeGrid({3, 3, 3}, 0));
  constexpr int middle = 13;
  return CostModel{3, components, solver}.predict(
      PatchSize::of(domain, middle, {3, subdivisions}, components));
}

}  // namespace

TEST(CostModel, CountsWhatASpaceAndItsStencilHave) {
  for (int dimension : {2, 3})
    for (int degree : {1, 2, 4})
      for (int components : {1, dimension}) {
        const Domain domain(makeGrid({1, 1, dimension - 2}, 0));
        const SpaceOptions options{degree, 5};
        const PatchSpace space = makeSpaces(domain, options)[0];
        const StencilMatrix matrix(space, components);
        const PatchSize size = PatchSize::of(domain, 0, options, components);
        EXPECT_EQ(size.unknowns, matrix.size());
        EXPECT_EQ(size.entries, 1.0 * components * components * (2 * degree + 1) * space.size()[0] *
                                    matrix.coupling(1).pairs() * matrix.coupling(2).pairs());
        EXPECT_EQ(size.points, std::pow(5 * (degree + 1), dimension));
        EXPECT_EQ(size.nodesOnInterface(), 0);
      }
}

// Nested dissection of a cube with n^3 unknowns takes O(n^6) flops and O(n^4) memory, and an
// iteration of fast diagonalization at most O(n^4) work.
TEST(CostModel, GrowsAsTheAlgorithmsDo) {
  const PatchCosts small = costsOfCube(97), large = costsOfCube(197);
  EXPECT_NEAR(std::log2(large.factored.seconds / small.factored.seconds), 6, 0.3);
  EXPECT_NEAR(std::log2(large.factored.kept / small.factored.kept), 4, 0.3);
  EXPECT_NEAR(std::log2(large.approximated.kept / small.approximated.kept), 3, 0.1);
  EXPECT_NEAR(std::log2(large.approximated.perIteration / small.approximated.perIteration), 3.5,
              0.5);
  EXPECT_EQ(small.interfaceSize, 100 * 100 * 100 - 98 * 98 * 98);
  EXPECT_GT(costsOfCube(97, 1, "KLU2").factored.kept, small.factored.kept);
  EXPECT_NEAR(costsOfCube(97, 3).factored.kept / small.factored.kept, 9, 2);
}

TEST(CostModel, PredictsARunsFlopsWithinAFactorOfTwo) {
  const Results results = solve(grid("2 2 2") + space(3, 8) + localSolver("Cholesky"));
  const PatchSize size = PatchSize::of(Domain(makeGrid({2, 2, 2}, 0)), 0, {3, 8}, 1);
  const FactorizationCost cost =
      predictFactorization({size.functions, size.interfaceSides, 3, 1}, 1);
  const double predicted = 8 * (cost.flops + std::pow(cost.interfaceSize, 3) / 3);
  EXPECT_NEAR(std::log2(predicted / results.factorizationFlops.value_or(0)), 0, 1);
}

TEST(CostModel, PredictsTheIterationsOfTheInexactPathWithinHalf) {
  const Settings inexact = localSolver("Fast Diagonalization") +
                           where("wall", "Dirichlet", "x < 1e-6", "0") + tolerance(1e-8) +
                           space(2, 6),
                 loaded = elasticity + Settings{{"Problem/Body Force", "1; x; y*y"}};
  const std::vector<Patch> cubes = makeGrid({2, 2, 2}, 0.1).patches,
                           plate = bricks({2, 2, 1}, {1, 1, 0.05});
  const auto statisticsOf = [](const Domain& domain, const Settings& settings) {
    return patchStatistics(makeSpaces(domain, {2, 6})[0], *problemOn(domain, settings).equation,
                           true);
  };
  const auto expectAbout = [&](double predicted, const std::vector<Patch>& patches,
                               const Settings& settings) {
    const int iterations = solveOn(patches, inexact + settings).status->iterations;
    EXPECT_NEAR(std::log(iterations / predicted), 0, std::log(1.5)) << predicted;
  };
  expectAbout(predictScalarIterations(statisticsOf(Domain(multipatchOf(cubes)), {})), cubes,
              generic);
  for (const std::vector<Patch>& patches : {cubes, plate}) {
    const Domain domain(multipatchOf(patches));
    for (bool coarse : {false, true})
      expectAbout(predictElasticIterations(statisticsOf(domain, elasticity),
                                           thinnessOf(domain, 0, {1, 1, 1}), coarse),
                  patches,
                  loaded + Settings{{"Solver/Coarse Spline Space", coarse ? "Additive" : "None"}});
  }
}

}  // namespace Ieti::Testing

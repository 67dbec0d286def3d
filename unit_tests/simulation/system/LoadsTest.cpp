#include <atomic>

#include "Ieti_Collective.hpp"
#include "Support.hpp"

namespace Ieti::Testing {

// The residual criterion makes no corrections, for which the matrices would be assembled again.
TEST(Loads, NewOnesAssembleNoMatrix) {
  const Settings common =
      grid("3 2", 0.05) + space(2, 4) + tight + Settings{{"Solver/Stopping", "Residual"}};
  for (const Settings& coupling :
       {Settings(), Settings{{"Discretization/Patch Subdivisions", "{4, 3, 5, 2, 4, 3}"}}}) {
    const auto problem = [&](const char* source, const char* fixed, const char* ambient) {
      return common + coupling +
             Settings{{"Problem/Source", source}, {"Problem/Diffusion", "2 + x"}} +
             dirichlet("left", fixed) +
             condition("wall", "Robin", "right front", ambient, {{"Coefficient", "3"}});
    };
    std::atomic<int> calls{0};
    Simulation simulation(world());
    simulation.setParameters(listOf(problem("1", "y", "0")));
    simulation.setDiffusion([&](const Point& x) {
      ++calls;
      return 2 + x[0];
    });
    const auto assembles = [&](const Settings& same) {
      calls = 0;
      simulation.solve();
      const bool anywhere = maxAll(*world(), calls) > 0;
      const Results expected = solve(same);
      expectSameSolution(simulation.getResults(), expected);
      for (const auto& [name, total] : expected.boundaryTotals)
        expectValues(simulation.getResults().boundaryTotals.at(name), total, 1e-7);
      return anywhere;
    };
    EXPECT_TRUE(assembles(problem("1", "y", "0")));
    simulation.setSource([](const Point& x) { return x[0] * x[1]; });
    simulation.setBoundaryValue("wall", [](const Point& x, const Point&) { return x[1]; });
    EXPECT_FALSE(assembles(problem("x*y", "y", "y")));
    simulation.setBoundaryValue("fixed", [](const Point& x, const Point&) { return x[1] * x[1]; });
    EXPECT_FALSE(assembles(problem("x*y", "y*y", "y")));
    for (const char* value : {"0", "5"}) {
      simulation.setBoundaryValue("fixed",
                                  [=](const Point&, const Point&) { return std::stod(value); });
      EXPECT_FALSE(assembles(problem("x*y", value, "y")));
    }
  }
}

TEST(Loads, NewDirichletDataAreRightAlsoWithoutTheKeptRows) {
  const Settings common = grid("3 2", 0.05) + space(2, 4) + tight;
  Simulation simulation(world());
  simulation.expectOneLoad();
  simulation.setParameters(listOf(common + dirichlet("left", "y")));
  simulation.solve();
  simulation.setBoundaryValue("fixed", [](const Point& x, const Point&) { return x[1] * x[1]; });
  simulation.solve();
  expectSameSolution(simulation.getResults(), solve(common + dirichlet("left", "y*y")));
}

}  // namespace Ieti::Testing

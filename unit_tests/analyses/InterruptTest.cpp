#include "Analyses.hpp"

namespace Ieti::Testing {

// Only the last rank asks for it, once it assembles its source.
TEST(Interrupt, StopsEveryRankAndLeavesTheSimulationUsable) {
  for (const Settings& analysis :
       {Settings(), transient(1, 3), Settings{{"Discretization/Target Error", "1e-4"}}}) {
    const Settings settings = grid("3 2") + tight + analysis;
    Simulation simulation(world());
    simulation.setParameters(listOf(settings));
    std::atomic<bool> isDue = world()->getRank() == world()->getSize() - 1;
    simulation.setFunctionOfTime("Source", [&](const Simulation::Points& points, double* values) {
      if (points.size > 100 && isDue.exchange(false)) simulation.interrupt();
      std::fill_n(values, points.size, 1.0);
    });
    expectRefusal<Error>([&] { simulation.solve(); }, {"interrupted"});
    EXPECT_FALSE(simulation.isInitialized());
    EXPECT_TRUE(simulation.solve().converged);
    EXPECT_NEAR(simulation.getResults().energy, solve(settings).energy, 1e-9);
  }
}

}  // namespace Ieti::Testing

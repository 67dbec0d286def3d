// Degrees and subdivisions by direction, and Element Size.
#include "Bricks.hpp"
#include "Shapes.hpp"

namespace Ieti::Testing {
namespace {

Settings byDirection(const std::string& degrees, const std::string& subdivisions) {
  return {{"Discretization/Direction Degrees", degrees},
          {"Discretization/Direction Subdivisions", subdivisions}};
}
Settings elementSize(double size) { return {{"Discretization/Element Size", formatReal(size)}}; }

}  // namespace

TEST(Refinement, EachDirectionHasThePolynomialsOfItsOwnDegree) {
  const Settings problem = grid("2 1 2") + manufactured("x^2*y*z^3", "-2*y*z^3 - 6*x^2*y*z");
  for (const Settings& method : {Settings(), localSolver("Fast Diagonalization"),
                                 Settings{{"Discretization/Coupling", "Discontinuous"}}})
    EXPECT_LT(*solve(problem + byDirection("{2, 1, 4}", "{3, 5, 2}") + method).l2Error, 1e-10);
  const Results swapped = solve(problem + byDirection("{4, 1, 2}", "{3, 5, 2}"));
  EXPECT_GT(*swapped.l2Error, 1e-6);
  EXPECT_EQ(swapped.dofs.total, (2 * 7 - 1) * 6 * (2 * 4 - 1));
}

TEST(Refinement, MixedDegreesKeepKroneckerProductsAndEveryMethod) {
  const Settings problem = elasticity + dirichlet("inner") +
                           Settings{{"Geometry/Generator", "Annulus"},
                                    {"Geometry/Patches", "3 1"},
                                    {"Problem/Body Force", "y; 1"}};
  expectEveryMethodAgrees(problem + byDirection("{2, 4}", "{3, 2}"));
  const Settings solid =
      problem + byDirection("{1, 3, 2}", "{3, 7, 7}") +
      Settings{{"Geometry/Extrusion Height", "1"}, {"Problem/Body Force", "y; 1; x"}};
  Simulation simulation(world());
  std::ostringstream report;
  simulation.setOutputStream(Teuchos::rcpFromRef<std::ostream>(report));
  simulation.setParameters(listOf(solid + tight + localSolver("Fast Diagonalization")));
  simulation.solve();
  expectSameSolution(simulation.getResults(), solve(solid + direct));
  if (world()->getRank() == 0) expectWords(report.str(), {"degrees 1 to 3", "Kronecker products"});
}

TEST(Refinement, ElementSizeGivesEvenElementsOnUnevenPatches) {
  std::mt19937 random(3);
  const auto rectangle = [](double from, double to) {
    return quadrilateral({{from, 0, 0}, {to, 0, 0}, {from, 0.4, 0}, {to, 0.4, 0}});
  };
  const Results results = solveOn(shuffled({rectangle(0, 0.2), rectangle(0.2, 2)}, random),
                                  space(1, 7) + elementSize(0.1));
  EXPECT_EQ(results.dofs.total, 21 * 5);
  EXPECT_EQ(results.elementsPerPatchSide, 18);
}

TEST(Refinement, ElementSizeKeepsInterfacesMatching) {
  std::mt19937 random(5);
  const Settings matching = elementSize(0.23) + Settings{{"Discretization/Coupling", "Continuous"}};
  for (const char* splits : {"0", "1"}) {
    const Results results = solveOn(
        shuffled(bent(brickWall({2, 2, 2}, true, 0)), random),
        matching + space(2, 1) + linearProblem(3, false) + Settings{{"Geometry/Splits", splits}});
    EXPECT_LT(*results.l2Error, 1e-5);
  }
  EXPECT_GT(solve(flower + matching).energy, 0);
}

TEST(Refinement, RefusesWhatDoesNotFit) {
  const std::vector<std::pair<Settings, std::vector<std::string>>> cases{
      {byDirection("{2, 2, 2}", "{}"), {"Direction Degrees", "3 entries", "2 directions"}},
      {byDirection("{}", "{2, 0}"), {"Direction Subdivisions", "direction 1 is 0"}},
      {byDirection("{}", "{2, 2}") + elementSize(1),
       {"Element Size", "Direction Subdivisions is set too"}},
      {elementSize(1e-30), {"raise Element Size"}}};
  for (const auto& fault : cases)
    expectRefusal([&] { solve(grid("2 2") + fault.first); }, fault.second);
}

}  // namespace Ieti::Testing

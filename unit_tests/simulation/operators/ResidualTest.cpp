#include "Analyses.hpp"
#include "Ieti_KeptLoads.hpp"
#include "Ieti_Model.hpp"
#include "Ieti_Residuals.hpp"
#include "Ieti_SimulationParameters.hpp"
#include "Ieti_StiffnessAndMass.hpp"

namespace Ieti::Testing {
namespace {

AnalysisContext contextOf(const Settings& settings) {
  AnalysisContext context;
  context.comm = world();
  context.used = context.given = conformSimulationParameters(listOf(settings));
  context.input = ProblemInput(context.given.sublist("Problem"));
  return context;
}

LocalVectors randomFunction(const OwnedPatches& rank, std::mt19937& random) {
  return mapped(zerosOn(rank), [&](const std::vector<double>& zeros) {
    return randomVector(zeros.size(), random);
  });
}

}  // namespace

TEST(Residual, ThatOfALinearProblemIsItsLoadsLessItsMatrix) {
  std::mt19937 random(5);
  const TemporaryFile wall(toGoTools(bent(brickWall({2, 2, 0}, true)))),
      ring(toGoTools(ringSector(1, 2, 0, 1.4, 2)));
  const Settings data =
      space(2, 2) + generic +
      problem({{"Diffusion", "1 + x^2"}, {"Reaction", "y^2"}, {"Diffusion Tensor", "2; 0.5; 1"}}) +
      where("held", "Dirichlet", "x < 1.2", "x - y") +
      where("film", "Robin", "x >= 1.2", "nx", {{"Coefficient", "2"}});
  for (const Settings& geometry : {wall.asGeometry(), ring.asGeometry() + nurbs + axisymmetric}) {
    AnalysisContext context = contextOf(geometry + data);
    Model model(context);
    const LocalVectors u = randomFunction(model.rank(), random);
    model.setIterate(u);
    KeptLoads all(model.rank(), KeptLoads::Parts::All),
        sources(model.rank(), KeptLoads::Parts::SourcesOnly);
    all.update();
    sources.update();
    LocalVectors difference = nonlinearResidual(model.rank(), u, sources.values());
    const double size = largestOf(*world(), difference);
    addScaled(-1, all.values(), difference);
    add(StiffnessAndMass(model.rank(), model.solver().strategy(), 1e-8).track(u).stiffness,
        difference);
    EXPECT_LT(largestOf(*world(), difference), 1e-12 * size);
  }
}

TEST(Residual, TheMatrixIsItsDerivative) {
  constexpr double step = 1e-6;
  std::mt19937 random(6);
  AnalysisContext context = contextOf(
      grid("2 1 1", 0.1) + space(2, 1) +
      problem({{"Diffusion", "(1 + x) * tanh(gradu) / gradu + gradu^2"}}) +
      condition("sky", "Radiation", "right top", "0", {{"Coefficient", "3"}, {"Convection", "2"}}));
  Model model(context);
  const OwnedPatches& rank = model.rank();
  const LocalVectors u = randomFunction(rank, random), direction = randomFunction(rank, random);
  LocalVectors difference = zerosOn(rank);
  for (double sign : {-1.0, 1.0}) {
    LocalVectors moved = u;
    addScaled(sign * step, direction, moved);
    model.setIterate(moved);
    addScaled(sign / (2 * step), nonlinearResidual(rank, moved, zerosOn(rank)), difference);
  }
  model.setIterate(u);
  const LocalVectors product =
      StiffnessAndMass(rank, model.solver().strategy(), 1e-8).track(direction).stiffness;
  add(product, difference);
  EXPECT_LT(largestOf(*world(), difference), 1e-7 * largestOf(*world(), product));
}

TEST(Residual, LoadsThatDoNotChangeAreNotIntegratedAgain) {
  AnalysisContext context = contextOf(grid("2 2") + neumann("right", "t"));
  std::atomic<int> calls = 0;
  context.input.replace(
      "Source",
      {makeCallableField("source", [&](const Point&, const Point&, int) { return ++calls, 1.0; })});
  Model model(context);
  KeptLoads loads(model.rank(), KeptLoads::Parts::All);
  loads.update();
  calls = 0;
  model.setTime(3);
  loads.update();
  EXPECT_EQ(calls, 0);
  EXPECT_NEAR(sumAll(*world(), sumOver(loads.values(), sumOf<std::vector<double>>)), 1 + 3, 1e-12);
}

}  // namespace Ieti::Testing

// The warnings about data and contacts that the mesh does not resolve.
#include "Analyses.hpp"

namespace Ieti::Testing {
namespace {

std::vector<std::string> warningsOf(const Settings& settings) {
  Simulation simulation(world());
  simulation.setParameters(listOf(grid("2 2") + dirichlet("left") + settings));
  simulation.initialize();
  return simulation.getWarnings();
}

void expectWarning(const Settings& settings, const std::vector<std::string>& words) {
  const std::vector<std::string> warnings = warningsOf(settings);
  ASSERT_EQ(warnings.size(), 1U) << testing::PrintToString(settings) << join(warnings);
  expectWords(warnings[0], words);
}

void expectSilence(const Settings& settings) {
  EXPECT_EQ(join(warningsOf(settings)), "") << testing::PrintToString(settings);
}

}  // namespace

TEST(Resolution, AJumpInsideAPatchIsNamedWithItsPlaceAndCure) {
  expectWarning(problem({{"Diffusion", "x < 0.7 ? 1 : 100"}}),
                {"Problem/Diffusion", "from 1 to 100", "(0.7, ", "patch 1", "Target Error"});
  expectWarning(problem({{"Diffusion", "x + y < 0.7 ? 1 : 100"}}), {"let patches meet along it"});
  expectWarning(material(1, 0.3) + problem({{"Poisson Ratio", "y < 0.25 ? 0.1 : 0.4"}}),
                {"Poisson Ratio", ", 0.25)"});
  expectWarning(
      problem({{"Materials/glue/Patches", "3"}, {"Materials/glue/Diffusion", "2 + sign(x - 0.6)"}}),
      {"Materials/glue/Diffusion", "patch 3"});
}

TEST(Resolution, NoLayerOrInclusionIsTooSmall) {
  std::mt19937 random(4);
  std::uniform_real_distribution<double> place(0.05, 0.45), digits(3, 7);
  for (int trial = 0; trial < 5; ++trial) {
    const std::string x = concat("(x - ", formatReal(place(random)), ")"),
                      y = concat("(y - ", formatReal(place(random)), ")"),
                      width = formatReal(std::pow(10, -digits(random)));
    for (const std::string& inside :
         {concat("abs", x, " < ", width), concat(y, " > 0 && ", y, " < ", width),
          concat("abs(", x, " + 0.4*", y, ") < ", width),
          concat(x, "^2 + ", y, "^2 < ", width, "^2")})
      for (const Settings& domain : {grid("2 2", 0.05), grid("1 2 2")})
        expectWarning(domain + problem({{"Diffusion", inside + " ? 1e-6 : 1"}}), {"Diffusion"});
  }
}

TEST(Resolution, NarrowLoadsAreFoundWhetherTheyJumpOrNot) {
  for (const char* source :
       {"abs(x - 0.3) < 1e-3 ? 1 : 0", "exp(-((x - 0.3)^2 + (y - 0.2)^2) / 1e-6)"})
    expectWarning(problem({{"Source", source}}), {"Problem/Source", "does not resolve"});
  for (const char* value : {"abs(y - 0.3) < 1e-3 ? 1 : 0", "exp(-(y - 0.3)^2 / 1e-7)"})
    expectWarning(neumann("right", value), {"flux/Value", "does not resolve", "(1, 0."});
  expectWarning(transient(1, 4) + problem({{"Source", "t > 0.9 && abs(x - 0.3) < 1e-3 ? 1 : 0"}}),
                {"Problem/Source"});
}

TEST(Resolution, SmoothDataAndJumpsAtInterfacesAreSilent) {
  for (const char* formula :
       {"2 + sin(9*x) * cos(7*y)", "x < 0.5 ? 1 : 1e6", "(x <= 0.5) == (y > 0.5) ? 1e-6 : 1",
        "patch == 2 ? 5 : 1", "1 + abs(x - 0.3)", "1 + max(x, y)", "x < 0.3 ? 1 : 0.7 + x",
        "x > 2 ? 100 : 1", "1 + floor(2*x)", "exp(8*x)"})
    for (const char* name : {"Diffusion", "Source"})
      for (const char* patches : {"2 2", "2 2 2"})
        expectSilence(grid(patches) + problem({{name, formula}}));
}

TEST(Resolution, ALoadThatJumpsOnAKnotOrOutsideItsSidesIsSilent) {
  expectSilence(space(3, 4) + problem({{"Source", "x < 0.25 ? 1 : 0"}}));
  expectSilence(neumann("right", "abs(x - 0.3) < 1e-3 ? 1 : 0"));
}

TEST(Resolution, FollowsTheCallersFunctions) {
  Simulation simulation(world());
  simulation.setParameters(listOf(grid("2 2") + space(2, 8)));
  simulation.setDiffusion([](const Point& x) { return x[0] < 0.3 ? 1 : 100; });
  simulation.solve();
  expectWords(join(simulation.getWarnings()), {"jumps from 1 to 100", "(0.3, "});
  simulation.setDiffusion([](const Point& x) { return x[0] < 0.5 ? 1 : 100; });
  simulation.solve();
  EXPECT_EQ(join(simulation.getWarnings()), "");
}

TEST(Resolution, APatchFarNarrowerThanTheElementUnderItIsNamed) {
  const auto rib = [](double width) {
    return toGoTools({box(2, {0, 0, 0}, {1, 1, 0}), box(2, {0.6, 1, 0}, {0.6 + width, 1.1, 0})});
  };
  expectWords(join(solve(TemporaryFile(rib(1e-3)).asGeometry() + dirichlet("0:3")).warnings),
              {"foot of patch 1", "element of patch 0", "Target Error"});
  EXPECT_EQ(join(solve(TemporaryFile(rib(0.1)).asGeometry() + dirichlet("0:3")).warnings), "");
}

}  // namespace Ieti::Testing

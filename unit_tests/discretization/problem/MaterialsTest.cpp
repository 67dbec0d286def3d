// Materials by name.
#include "Shapes.hpp"

namespace Ieti::Testing {
namespace {

Settings named(const std::string& name, const std::string& patches, const Settings& entries) {
  Settings settings;
  for (const auto& [entry, value] : entries + Settings{{"Patches", patches}})
    settings[concat("Problem/Materials/", name, "/", entry)] = value;
  return settings;
}

}  // namespace

TEST(Materials, ConductorsInSeriesAddTheirResistances) {
  const Results results = solve(
      grid("5 1") + space(2, 2) + noSource + condition("cold", "Dirichlet", "left", "0") +
      condition("hot", "Dirichlet", "right", "1") +
      named("copper", "0 3-4", {{"Diffusion", "10"}}) +
      named("wood", "1", {{"Diffusion Tensor", "0.5; 0; 7"}}) + Settings{{"Geometry/Splits", "1"}});
  EXPECT_NEAR(results.boundaryTotals.at("hot")[0], 5 / (3 / 10.0 + 1 / 0.5 + 1), 1e-9);
}

TEST(Materials, AreTheSameAsFormulasInThePatch) {
  const Settings problem = grid("3 2", 0.1) + space(2, 3) + material(2, 0.3) + dirichlet("left") +
                           Settings{{"Problem/Temperature", "x"}};
  const Settings materials =
      named("a", "{1, 2}", {{"Young Modulus", "50 + x"}, {"Body Force", "0; -3"}}) +
      named("b", "4 - 5", {{"Poisson Ratio", "0.1"}, {"Expansion", "0.2"}});
  const Settings formulas{{"Problem/Young Modulus", "patch == 1 || patch == 2 ? 50 + x : 2"},
                          {"Problem/Body Force", "0; patch == 1 || patch == 2 ? -3 : 0"},
                          {"Problem/Poisson Ratio", "patch > 3 ? 0.1 : 0.3"},
                          {"Problem/Expansion", "patch > 3 ? 0.2 : 0"}};
  expectSameSolution(solve(problem + materials), solve(problem + formulas));
  expectEveryMethodAgrees(problem + materials);
}

TEST(Materials, TakeCallables) {
  const Settings problem = grid("2 2") + tight;
  Simulation simulation(world());
  simulation.setParameters(listOf(problem + named("core", "3", {})));
  simulation.solve();
  simulation.setFunction("Materials/core/Source",
                         [](const Simulation::Points& points, double* values) {
                           std::fill_n(values, points.size, 9.0);
                         });
  simulation.solve();
  EXPECT_NEAR(simulation.getResults().boundaryTotals.at("all")[0], -3, 1e-8);
}

TEST(Materials, RefusalsNameTheMaterial) {
  const std::vector<std::pair<Settings, std::vector<std::string>>> cases{
      {named("a", "0-2", {}) + named("b", "2", {}),
       {"b/Patches: patch 2 already belongs to \"a\""}},
      {named("a", "1 0-1", {}), {"a/Patches: patch 1 is named twice"}},
      {named("a", "2-4", {}), {"a/Patches: patch 4 does not exist", "0 to 3"}},
      {named("a", "3-1", {}), {"\"3-1\"", "rising range"}},
      {named("a", "-1", {}), {"\"-1\""}},
      {named("a", " ", {}), {"Materials/a: needs Patches"}},
      {named("a", "1", {{"Young Modulus", "2"}}),
       {"a/Young Modulus", "belongs to the Equation Elasticity"}},
      {named("a", "1", {{"Difusion", "2"}}), {"did you mean \"Diffusion\""}},
      {named("a", "1", {{"Diffusion", "-2"}}), {"Materials/a/Diffusion", "must be positive"}}};
  for (const auto& fault : cases)
    expectRefusal([&] { solve(grid("2 2") + fault.first); }, fault.second);
}

}  // namespace Ieti::Testing

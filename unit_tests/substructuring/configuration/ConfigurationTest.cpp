#include <fstream>
#include <map>

#include "Ieti_SolverConfiguration.hpp"
#include "Support.hpp"

namespace Ieti::Testing {
namespace {

SolverOptions optionsOf(const Settings& settings, const Features& ofProblem = {}) {
  return {conform(listOf(settings), validSolverParameters(), ""), "", ofProblem};
}

// The features as the docs name them.
const std::map<Feature, const char*> names{
    {Feature::GivenMethod, "a `Method` other than `Auto`"},
    {Feature::Direct, "`Direct`"},
    {Feature::Bddc, "`BDDC`"},
    {Feature::BddcForIetiDp, "BDDC in place of IETI-DP"},
    {Feature::DualPreconditioner, "`Dirichlet` or `Lumped`"},
    {Feature::WeakPreconditioner, "a preconditioner other than `Scaled Dirichlet`"},
    {Feature::GivenPrimalSpace, "a `Primal Space` other than `Auto`"},
    {Feature::ReducedPrimalSpace, "Primal space `D` or `E`"},
    {Feature::AdaptiveConstraints, "`Adaptive`"},
    {Feature::Deluxe, "`Deluxe`"},
    {Feature::Multiplicity, "`Multiplicity`"},
    {Feature::FastDiagonalization, "`Fast Diagonalization`"},
    {Feature::OtherSparseSolver, "another solver of Amesos2"},
    {Feature::Agglomeration, "Agglomeration"},
    {Feature::ApplicationMatrices, "an application's matrices"},
    {Feature::ApplicationConstraints, "an application's constraints"},
    {Feature::DgInterface, "a DG interface"},
    {Feature::IdentifiedFunctions, "a collapsed or self-glued patch"},
    {Feature::FlatCornerOfRollers, "rollers on two sides of a patch that meet without an angle"},
    {Feature::TurnedPeriodicSides, "periodic sides that turn the solution or change its sign"}};

// The whole table in Markdown.
std::string describeConflicts() {
  constexpr std::array<const char*, 3> effects{"refused", "not chosen",
                                               "chosen only for want of memory"};
  std::string table = "| This | With | Is | Because |\n| --- | --- | --- | --- |\n";
  for (const auto& [feature, obstacle, effect, reason] : conflicts)
    table += concat("| ", names.at(feature), " | ", names.at(obstacle), " | ", effects[effect],
                    " | ", reason, " |\n");
  return table;
}

}  // namespace

TEST(Configuration, TheDocsHaveTheTableOfConflicts) {
  std::ostringstream page;
  page << std::ifstream(IETI_SOURCE_DIR "/docs/auto.md").rdbuf();
  EXPECT_NE(page.str().find(describeConflicts()), std::string::npos)
      << "docs/auto.md should have:\n"
      << describeConflicts();
}

TEST(Configuration, RefusesWhatTheTableRefuses) {
  const Settings inexact{{"Local Solver/Type", "Fast Diagonalization"}};
  for (const Settings& other :
       {Settings{{"Method", "Direct"}}, Settings{{"Scaling", "Deluxe"}},
        Settings{{"Preconditioner", "None"}}, Settings{{"Primal Space", "Adaptive"}}}) {
    expectRefusal([&] { optionsOf(inexact + other); }, {"Local Solver/Type", "does not apply"});
    EXPECT_FALSE(optionsOf(other).mayChoose(Feature::FastDiagonalization));
  }
  expectRefusal(
      [&] {
        optionsOf({{"Method", "BDDC"}, {"Preconditioner", "Lumped"}});
      },
      {"Preconditioner: Lumped", "belongs to IETI-DP"});
  expectRefusal(
      [&] {
        optionsOf({{"Primal Space", "E"}}, {Feature::ApplicationMatrices});
      },
      {"Primal Space: E", "spline topology"});
  EXPECT_FALSE(optionsOf(inexact).mayChoose(Feature::AdaptiveConstraints));
  EXPECT_TRUE(optionsOf({}).mayChoose(Feature::Agglomeration));
  EXPECT_FALSE(optionsOf({}).mayChoose(Feature::Agglomeration, {Feature::DgInterface}));
}

TEST(Configuration, TheCoarseProblemChangesOnlyAMethodThatIsAuto) {
  struct Case {
    Settings given;
    CoarseProblemSize size;
    Method method;
    CoarseSolver coarseSolver;
  };
  const Settings dual{{"Method", "IETI-DP"}}, lumped{{"Preconditioner", "Lumped"}};
  for (const auto& [given, size, method, coarseSolver] :
       {Case{{}, {1000, 8}, Method::IetiDp, CoarseSolver::Direct},
        Case{{}, {1000, 9}, Method::Bddc, CoarseSolver::Bddc},
        Case{{}, {1e5, 1}, Method::Bddc, CoarseSolver::Bddc},
        Case{{}, {0, 9}, Method::IetiDp, CoarseSolver::Direct},
        Case{dual, {1000, 9}, Method::IetiDp, CoarseSolver::Direct},
        Case{dual, {1e5, 1}, Method::IetiDp, CoarseSolver::Bddc},
        Case{lumped, {1e5, 9}, Method::IetiDp, CoarseSolver::Bddc}}) {
    const SolverConfiguration configuration(optionsOf(given), {}, {}, size);
    EXPECT_EQ(configuration.method, method) << size.unknowns << " on " << size.ranks;
    EXPECT_EQ(configuration.coarseSolver, coarseSolver) << size.unknowns << " on " << size.ranks;
  }
}

TEST(Configuration, TypingTheDefaultsChangesNothing) {
  // Auto takes adaptive constraints and deluxe scaling for these inclusions.
  const Settings problem = grid("3 3") + space(2, 8) +
                           Settings{{"Problem/Diffusion", "sin(40*x)*sin(37*y) > 0.3 ? 1e5 : 1"}};
  Settings typed;
  const ParameterList valid = validSolverParameters();
  for (const std::string& name : entryNames(valid))
    if (!valid.isSublist(name)) typed["Solver/" + name] = valueText(valid.getEntry(name));
  const Results plain = solve(problem), withDefaults = solve(problem + typed);
  EXPECT_GT(plain.dofs.adaptive, 0);
  EXPECT_EQ(withDefaults.dofs.primal, plain.dofs.primal);
  EXPECT_EQ(withDefaults.status->residualHistory, plain.status->residualHistory);
}

}  // namespace Ieti::Testing

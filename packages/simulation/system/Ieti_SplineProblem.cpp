#include "Ieti_SplineProblem.hpp"

#include "Ieti_LocalVectors.hpp"
#include "Ieti_Stopwatch.hpp"
#include "Ieti_StrategyChoice.hpp"
#include "Ieti_Subdomains.hpp"
#include "Ieti_Text.hpp"

namespace Ieti::Details {

SplineProblem::SplineProblem(const Communicator& comm, const Discretization& discretization,
                             Plan plan, Log log)
    : plan_(std::move(plan)),
      log_(std::move(log)),
      patches_(comm, discretization, plan_.rankOfPatch()),
      patchNorms_(patches_) {}

ProblemTraits SplineProblem::traits() const { return traitsOf(patches_.rank().discretization); }

std::vector<SubdomainData> SplineProblem::subdomains(const Strategy& strategy,
                                                     const SolverConfiguration& configuration,
                                                     bool withStructure) {
  const OwnedPatches& rank = patches_.rank();
  std::vector<SubdomainData> parts;
  {
    const Stopwatch stopwatch("setup", log_.seconds.setup);
    parts = !strategy.groups.empty() ? describeParts(rank)
            : withStructure          ? describeSubdomains(rank, configuration)
                                     : nameSubdomains(rank);
  }
  log_.line("Assembly", "by sum factorization");
  {
    const Stopwatch stopwatch("assembly", log_.seconds.assembly);
    patches_.assemble(strategy, configuration, parts, log_.warnings);
  }
  if (strategy.groups.empty()) return parts;
  const Stopwatch stopwatch("setup", log_.seconds.setup);
  return agglomerate(strategy.groups, parts);
}

std::vector<SubdomainData> SplineProblem::agglomerate(const std::vector<Group>& groups,
                                                      std::vector<SubdomainData>& parts) {
  if (!agglomeration_) {
    const std::vector<int>& own = patches_.rank().patches;
    std::vector<Group> ownGroups;
    for (const Group& group : groups) {
      if (!std::binary_search(own.begin(), own.end(), group.members[0])) continue;
      for (int& p : ownGroups.emplace_back(group).members) p = countBelow(own, p);
    }
    agglomeratedNorms_.emplace(patchNorms_, agglomeration_.emplace(parts, std::move(ownGroups)));
  }
  std::vector<SubdomainData> agglomerates = agglomeration_->describe(parts);
  agglomeration_->takeValues(parts, agglomerates);
  return agglomerates;
}

LocalVectors SplineProblem::onSubdomains(LocalVectors loads) const {
  return agglomeration_ ? agglomeration_->sum(loads) : std::move(loads);
}

LocalVectors SplineProblem::onPatches(LocalVectors solutions) const {
  return agglomeration_ ? agglomeration_->copyToParts(solutions) : std::move(solutions);
}

LocalVectors SplineProblem::valuesOnSubdomains(LocalVectors solutions) const {
  if (!agglomeration_) return solutions;
  LocalVectors means = agglomeration_->sum(solutions);
  for (std::vector<double>& values : solutions) std::fill(values.begin(), values.end(), 1.0);
  divideEntries(agglomeration_->sum(solutions), means);
  return means;
}

const ErrorNorms& SplineProblem::errorNorms() const {
  if (agglomeratedNorms_) return *agglomeratedNorms_;
  return patchNorms_;
}

int SplineProblem::iterationBudget(const Strategy& current, const Strategy& stronger,
                                   int iterationLimit) const {
  return iterationBudgetOf(current, stronger, plan_, iterationLimit);
}

bool SplineProblem::factoringWouldHavePaid(const Strategy& current,
                                           const SolveCounts& counts) const {
  return Details::factoringWouldHavePaid(current, plan_, counts);
}

bool SplineProblem::fits(const Strategy& stronger, const Substructuring&) const {
  return plan_.fits(patches_.rank().discretization.domain, stronger);
}

void SplineProblem::reportFallback(const Strategy& strategy,
                                   const SolverConfiguration& configuration) {
  log_.line("Change", describeStrategy(strategy, configuration));
}

void SplineProblem::reportSetup(const SolverConfiguration& configuration,
                                const Substructuring& method) {
  std::string text = nameOf(configuration.method) + method.sizesText();
  if (const int compressed = patches_.forms().compressedCount(); compressed > 0)
    text += ", Kronecker products on " + counted(compressed, "patch", "patches");
  log_.line("Setup", text);
  addNew(method.fallbacks(), log_.warnings);
}

std::string describeStrategy(const Strategy& strategy, const SolverConfiguration& configuration) {
  std::string text = "local solver ";
  text += configuration.inexact() ? fastDiagonalizationName : configuration.sparseSolver;
  const std::string approximated = counted(strategy.approximatedCount(), "patch", "patches");
  if (strategy.mixed()) text += " on " + approximated + " and Cholesky on the rest";
  if (!strategy.groups.empty())
    text += ", patches agglomerated into " + counted(count(strategy.groups), "subdomain");
  if (strategy.coarseSplines) text += ", a coarse spline space";
  if (strategy.adaptive) text += ", adaptive constraints";
  return strategy.reason.empty() ? text : text + " (Auto; " + strategy.reason + ")";
}

}  // namespace Ieti::Details

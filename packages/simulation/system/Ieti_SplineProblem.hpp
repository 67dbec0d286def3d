#pragma once

#include "Ieti_AgglomeratedErrorNorms.hpp"
#include "Ieti_LinearProblem.hpp"
#include "Ieti_PatchErrorNorms.hpp"
#include "Ieti_Plan.hpp"
#include "Ieti_Results.hpp"

namespace Ieti::Details {

/// A discretization's patches as the problem of a LinearSolver. A subdomain is a patch, or the
/// agglomerate of a group of patches.
class SplineProblem final : public LinearProblem {
 public:
  /// Where its times, warnings and lines of the report go.
  struct Log {
    Results::Seconds& seconds;
    std::vector<std::string>& warnings;
    std::function<void(const std::string& label, const std::string& text)> line;
  };

  /// The plan has distributed the patches. Collective.
  SplineProblem(const Communicator& comm, const Discretization& discretization, Plan plan, Log log);

  PatchSystems& patches() { return patches_; }
  const PatchSystems& patches() const { return patches_; }
  const Plan& plan() const { return plan_; }

  /// Sums the patches' loads into those of the subdomains.
  LocalVectors onSubdomains(LocalVectors loads) const;
  /// Copies the subdomains' solutions to their patches.
  LocalVectors onPatches(LocalVectors solutions) const;
  /// The reverse of that.
  LocalVectors valuesOnSubdomains(LocalVectors solutions) const;

  ProblemTraits traits() const override;
  /// Assembles the patches' matrices, and their loads with them.
  std::vector<SubdomainData> subdomains(const Strategy& strategy,
                                        const SolverConfiguration& configuration,
                                        bool withStructure) override;
  bool bringsConstraints(const Strategy& strategy) const override {
    return strategy.groups.empty();
  }
  const ErrorNorms& errorNorms() const override;
  int iterationBudget(const Strategy& current, const Strategy& stronger,
                      int iterationLimit) const override;
  bool factoringWouldHavePaid(const Strategy& current, const SolveCounts& counts) const override;
  bool fits(const Strategy& stronger, const Substructuring&) const override;
  void reportFallback(const Strategy& strategy, const SolverConfiguration& configuration) override;
  void reportSetup(const SolverConfiguration& configuration, const Substructuring& method) override;

 private:
  /// Takes the values of the assembled patches.
  std::vector<SubdomainData> agglomerate(const std::vector<Group>& groups,
                                         std::vector<SubdomainData>& parts);

  const Plan plan_;
  Log log_;
  PatchSystems patches_;
  const PatchErrorNorms patchNorms_;
  /// These serve all methods, since a fallback keeps the groups.
  std::optional<Agglomeration> agglomeration_;
  std::optional<AgglomeratedErrorNorms> agglomeratedNorms_;
};

/// What a strategy has chosen and why, for the report.
std::string describeStrategy(const Strategy& strategy, const SolverConfiguration& configuration);

}  // namespace Ieti::Details

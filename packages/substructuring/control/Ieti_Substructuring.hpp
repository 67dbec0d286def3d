#pragma once

#include "Ieti_DecomposedSystem.hpp"
#include "Ieti_ErrorCriterion.hpp"

namespace Ieti::Details {

/// One configured method on one set of subdomains: IETI-DP, BDDC, inexact BDDC or Direct. It never
/// changes its method; LinearSolver replaces it instead. Every member is collective.
class Substructuring {
 public:
  /// The symbolic setup of an iterative method.
  Substructuring(const SolverConfiguration& configuration, Interface interface,
                 const std::vector<SubdomainData>& subdomains);
  /// The same for Direct, which needs no interface.
  Substructuring(const SolverConfiguration& configuration, const CommPtr& comm,
                 const std::vector<SubdomainData>& subdomains);

  /// The numerical setup. It takes the subdomains' matrices.
  void compute(std::vector<SubdomainData>& subdomains);
  /// Replaces loads by solutions.
  std::vector<SolveStatus> solve(std::vector<LoadCase>& cases, const ErrorNorms& errorNorms,
                                 const IterationBudget& budget, const Progress& progress) const;
  /// Replaces a block of loads by what the preconditioner makes of them. Only on the inexact path
  /// is that an approximate solution.
  void precondition(LocalVectors& block, int columns) const;

  Teuchos::RCP<const Operator> matrix() const;
  Teuchos::RCP<const Operator> preconditioner() const;
  Teuchos::RCP<MultiVector> rightHandSide(const std::vector<LocalVectors>& loads) const;
  std::vector<LocalVectors> recover(const std::vector<LocalVectors>& loads,
                                    const MultiVector& solution) const;
  /// BDDC for the assembled matrix on `map`. `ids` are the subdomains' unknowns in it, and its
  /// other entries become zero.
  BlockAction fullBddc(const MapPtr& map, const LocalIds& ids) const;

  /// Null for Direct.
  const Decomposition* decomposition() const { return decomposition_.get(); }
  std::optional<long long> multiplierCount() const;
  /// See Decomposition.
  std::vector<std::string> fallbacks() const;
  /// What follows the method's name in a report.
  std::string sizesText() const;

 private:
  const std::shared_ptr<DecomposedSystem>& system() const;

  double unitOf(const LocalVectors& loads) const;
  void solveDirectly(const std::vector<LocalVectors*>& columns) const;
  double subtractGuess(LoadCase& loadCase, const ErrorNorms& errorNorms) const;
  std::vector<SolveStatus> solveToResidual(std::vector<LoadCase>& cases,
                                           const ErrorNorms& errorNorms,
                                           const Progress& progress) const;
  std::vector<SolveStatus> refineDirectly(std::vector<LoadCase>& cases,
                                          const ErrorNorms& errorNorms) const;
  /// One step of iterative refinement for the `due` columns.
  void iterate(std::vector<StepColumn>& columns, const std::vector<int>& due,
               std::vector<ErrorCriterion>& criteria) const;

  CommPtr comm_;
  const SolverConfiguration configuration_;
  /// The order of magnitude of the matrices' diagonal entries.
  double stiffness_ = 1;
  std::shared_ptr<Decomposition> decomposition_;
  std::shared_ptr<DecomposedSystem> system_;
  std::unique_ptr<AssembledSolver> direct_;
};

}  // namespace Ieti::Details

#pragma once

#include "Ieti_ExportedOperators.hpp"
#include "Ieti_LinearProblem.hpp"

namespace Ieti::Details {

/// The life cycle of a solver, for splines and for applications' matrices alike.
///
/// initialize() does the symbolic setup and compute() the numerical one, which may be repeated for
/// new values. solve() then serves any number of loads. Where the options leave a choice, a method
/// that goes badly is replaced by a stronger one: that is a fallback. So is an inexact method
/// once its solves have cost as much as factoring would. Operators that the caller has
/// taken stay with their method even then. All members but the accessors are collective.
class LinearSolver {
 public:
  /// Wall time on this rank, without what the problem spends on its matrices.
  struct Seconds {
    double setup = 0, solve = 0;
  };

  /// The problem and the exported operators must outlive the solver.
  LinearSolver(CommPtr comm, SolverOptions options, LinearProblem& problem, Strategy strategy,
               ExportedOperators& exported);

  void initialize();
  /// Includes the symbolic setup if that is due.
  void compute();
  /// Notes that the problem's matrices have new values, so that compute() is due.
  void invalidate() { computed_ = false; }
  bool isComputed() const { return computed_; }

  /// Replaces loads by solutions. After a fallback, a status counts the iterations of all methods.
  std::vector<SolveStatus> solve(std::vector<LoadCase>& cases, const Progress& progress = {},
                                 bool mayFallBack = true);

  /// The method whose operators the caller gets. Every later compute() returns to it.
  const Substructuring& exportedMethod();
  /// One of those operators.
  Teuchos::RCP<const Operator> exportOperator(const ExportedOperators::Make& make);

  /// These three are those of the latest solve. The method is null before the symbolic setup.
  const Strategy& strategy() const { return current_.strategy; }
  const SolverConfiguration& configuration() const { return current_.configuration; }
  const Substructuring* method() const { return current_.method.get(); }
  /// A "Solver" list that repeats this run. It has Auto's choices where naming them changes
  /// nothing.
  ParameterList parametersToReplay() const;
  const Seconds& seconds() const { return seconds_; }

 private:
  struct Setup {
    Strategy strategy;
    SolverConfiguration configuration;
    bool isFallback = false;
    std::shared_ptr<Substructuring> method{};
  };

  void analyze(std::vector<SubdomainData>& subdomains);
  void setUp();
  /// The best of the stronger strategies that fits into memory.
  std::optional<Strategy> findFallback() const;
  void fallBack(Strategy next, const std::string& reason);
  void factorIfThatPays();
  IterationBudget iterationBudget(std::optional<Strategy>& fallback) const;
  /// Tries the present method on the `due` cases. Returns those that it has given up.
  std::vector<int> attempt(std::vector<LoadCase>& cases, const std::vector<int>& due,
                           const IterationBudget& budget, const Progress& progress,
                           std::vector<SolveStatus>& statuses);

  CommPtr comm_;
  const SolverOptions options_;
  LinearProblem& problem_;
  ExportedOperators& exported_;
  Setup current_;
  std::optional<Setup> exportedSetup_;
  /// The strategy that repeated solves have replaced. New values of the matrices return to it.
  std::optional<Strategy> replaced_;
  SolveCounts counts_;
  bool computed_ = false;
  Seconds seconds_;
};

}  // namespace Ieti::Details

#pragma once

#include "Ieti_Substructuring.hpp"

namespace Ieti::Details {

/// A rule of thumb: a new start with adaptive constraints costs as much as so many iterations with
/// plain ones.
constexpr int plainIterationBudget = 67;

/// What one numerical setup has served so far.
struct SolveCounts {
  long long solves = 0, iterations = 0;
};

/// The matrix that a LinearSolver solves with, as the sum of its subdomains' matrices.
/// SplineProblem and MatrixProblem are its two kinds. Members are collective, except traits() and
/// errorNorms().
class LinearProblem {
 public:
  virtual ~LinearProblem() = default;

  virtual ProblemTraits traits() const = 0;

  /// This rank's subdomains, with the present values of their matrices. Their ids and constraints
  /// are needed only `withStructure`.
  virtual std::vector<SubdomainData> subdomains(const Strategy& strategy,
                                                const SolverConfiguration& configuration,
                                                bool withStructure) = 0;
  /// Whether those come with primal constraints. If not, the solver derives them from the graphs.
  virtual bool bringsConstraints(const Strategy& strategy) const = 0;
  virtual const ErrorNorms& errorNorms() const = 0;

  /// The iterations of the current strategy that cost as much as a new start with a stronger one.
  virtual int iterationBudget(const Strategy& /*current*/, const Strategy& /*stronger*/,
                              int /*iterationLimit*/) const {
    return plainIterationBudget;
  }
  /// Whether the solves of an inexact strategy have cost more than factoring would have.
  virtual bool factoringWouldHavePaid(const Strategy& /*current*/, const SolveCounts&) const {
    return false;
  }
  /// Whether a stronger strategy would fit into memory beside the `current` method.
  virtual bool fits(const Strategy& stronger, const Substructuring& current) const = 0;

  /// These tell the user of a fallback before its setup, and of any setup after it.
  virtual void reportFallback(const Strategy& strategy,
                              const SolverConfiguration& configuration) = 0;
  virtual void reportSetup(const SolverConfiguration& configuration,
                           const Substructuring& method) = 0;
};

}  // namespace Ieti::Details

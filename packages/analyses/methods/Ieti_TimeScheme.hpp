#pragma once

#include <memory>
#include <optional>

#include "Ieti_Model.hpp"

namespace Ieti::Details {

/// A problem's state in time, and the rule that takes it from step to step. It is made at t = 0,
/// once the model's solver has been computed. Members are collective.
class TimeScheme {
 public:
  virtual ~TimeScheme() = default;

  /// Makes the step with this number, from 1. `status` sums up its solves. If that has not
  /// converged afterwards, the state is of no use.
  virtual void advance(int step, SolveStatus& status) = 0;
  /// The state, with its boundary totals.
  virtual Solution solution() const = 0;
  /// Its norms, if the scheme has them more cheaply than the Solution does.
  virtual std::optional<Solution::Norms> norms() const { return std::nullopt; }
  virtual std::optional<double> kineticEnergy() const { return std::nullopt; }
  virtual std::optional<int> nonlinearIterations() const { return std::nullopt; }
  /// About all steps so far.
  virtual std::vector<std::string> warnings() const { return {}; }
};

/// Backward differences for capacity du/dt + A(u) = f; and the factor of M in their matrix.
std::unique_ptr<TimeScheme> makeBackwardDifferences(Model& model);
double massFactorOfBackwardDifferences(const AnalysisOptions& options);

/// Newmark's method for M d2u/dt2 + C du/dt + K u = f; and the factor of M in its matrix.
std::unique_ptr<TimeScheme> makeNewmark(Model& model);
double massFactorOfNewmark(const AnalysisOptions& options, const Equation& equation);

}  // namespace Ieti::Details

#pragma once

#include <optional>

#include "Ieti_CrsMatrix.hpp"
#include "Ieti_SeparableSolver.hpp"

namespace Ieti::Details {

/// A SeparableSolver for a surrogate whose components are turned against the matrix's unknowns,
/// node by node. On a patch with an oblique or curved roller, one component follows the roller's
/// normal. The roller then fixes one layer of one component, as fast diagonalization needs it.
class TurnedSolver final : public LocalSolver {
 public:
  using LocalSolver::LocalSolver;

  void factor(const LocalMatrix& matrix, Array<double>& workspace) override;
  void condense(double* load, int columns) const override;
  void recover(double* solution, int columns) const override;
  PendingSolve beginNeumannSolve(double* interfaceValues, int columns) const override;
  void finishNeumannSolve(const PendingSolve& solve, double* interfaceValues,
                          int columns) const override;
  double lowestEigenvalueGuess() const override { return inner_->lowestEigenvalueGuess(); }

 private:
  enum class To { Surrogate, Unknowns };

  /// For each unknown, the component of its node that takes over its role.
  std::vector<int> matchRoles() const;
  void turnStructure();
  void turn(To target, double* values, int columns) const;
  void turnInterface(To target, double* values, int columns) const;

  int nodes_ = 0, components_ = 0;
  std::vector<NodeTurn> turns_;
  /// The turns as a matrix on the interface positions.
  CrsMatrix onInterface_;
  LocalStructure turned_;
  std::optional<SeparableSolver> inner_;
};

}  // namespace Ieti::Details

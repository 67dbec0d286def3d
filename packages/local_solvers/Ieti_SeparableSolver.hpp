#pragma once

#include <optional>

#include "Ieti_ConstrainedKroneckerSolver.hpp"
#include "Ieti_LocalSolver.hpp"

namespace Ieti::Details {

/// Solves the local problems, without any factorization, for a surrogate of the patch's matrix:
///
///     Q^T D P D Q,    Q = I - 1 m^T,
///
/// where P is its separable approximation and the diagonal D matches the two diagonals. Scaling
/// alone would move the kernel of a floating patch off the constants and ruin the coarse space;
/// Q, with m the mean over the interface, moves it back. On a patch with a Dirichlet side, Q = I.
class SeparableSolver final : public LocalSolver {
 public:
  using LocalSolver::LocalSolver;

  void factor(const LocalMatrix& matrix, Array<double>& workspace) override;
  void condense(double* load) const override;
  void recover(double* solution) const override;
  void solveConstrained(double* interfaceValues) const override;

  double lowestEigenvalueGuess() const override;

 private:
  /// D P D x; x is overwritten.
  Array<double> applyScaled(Array<double>& x) const;
  /// K_II^-1 of the surrogate applied to x_I.
  Array<double> solveInterior(const double* x) const;

  KroneckerSum sum_;
  std::vector<double> scaling_;
  std::vector<int> interior_;
  /// m, or nothing where Q = I.
  Functional mean_;
  std::optional<ConstrainedKroneckerSolver> dirichlet_, neumann_;
};

}  // namespace Ieti::Details

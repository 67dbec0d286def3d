#pragma once

#include <optional>

#include "Ieti_ConstrainedKroneckerSolver.hpp"
#include "Ieti_LocalSolver.hpp"

namespace Ieti::Details {

/// Solves the local problems, without any factorization, for a surrogate of the patch's matrix:
///
///     Q^T D P D Q + M E M^T,    Q = I - R M^T,
///
/// where P is its separable approximation and the diagonal D matches the two diagonals. D P D gives
/// energy to rotations and, through the scaling, to constants, which would ruin the coarse space.
/// Q takes these motions R out, by their least-squares fit M on the interface, and E gives them
/// what a weak reaction costs. Motions that a Dirichlet side stops are not in R.
class SeparableSolver final : public LocalSolver {
 public:
  using LocalSolver::LocalSolver;

  void factor(const LocalMatrix& matrix, Array<double>& workspace) override;
  void condense(double* load, int columns) const override;
  void recover(double* solution, int columns) const override;
  void solveConstrained(double* interfaceValues, int columns) const override;

  double lowestEigenvalueGuess() const override;

 private:
  void condenseColumn(double* load) const;
  void recoverColumn(double* solution) const;
  /// D P D x; x is overwritten.
  Array<double> applyScaled(Array<double>& x) const;
  /// K_II^-1 of the surrogate applied to x_I.
  Array<double> solveInterior(const double* x) const;

  void splitMotions(const Surrogate& surrogate, const std::vector<int>& active);

  std::vector<KroneckerSum> sums_;
  std::vector<double> scaling_;
  std::vector<int> interior_;
  MotionSplit split_;
  std::optional<ConstrainedKroneckerSolver> dirichlet_, neumann_;
};

}  // namespace Ieti::Details

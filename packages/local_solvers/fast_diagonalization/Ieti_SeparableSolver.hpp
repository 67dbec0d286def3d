#pragma once

#include <optional>

#include "Ieti_ConstrainedKroneckerSolver.hpp"
#include "Ieti_LocalSolver.hpp"

namespace Ieti::Details {

/// Solves the local problems, without any factorization, for a surrogate of the patch's matrix:
///
///     Q^T D P D Q + M E M^T,    Q = I - R M^T,
///
/// where P is its separable approximation, and the diagonal scaling D brings the diagonal of P near
/// that of the matrix. D P D gives energy to rotations and, through the scaling, to constants,
/// which would ruin the coarse space. Q takes these null modes R out, by their least-squares fit M
/// on the interface, and E gives them what a weak reaction costs. Null modes that a Dirichlet side
/// stops are not in R. The interface must lie on the faces of the grid. If there is none, the null
/// modes are fitted on the whole patch.
class SeparableSolver final : public LocalSolver {
 public:
  using LocalSolver::LocalSolver;

  void factor(const LocalMatrix& matrix, Array<double>&) override {
    factorSurrogate(*matrix.separableApproximation(), matrix.diagonal());
  }
  /// `diagonal` is that of the matrix.
  void factorSurrogate(const Surrogate& surrogate, std::vector<double> diagonal);
  void condense(double* load, int columns) const override;
  void recover(double* solution, int columns) const override;
  PendingSolve beginNeumannSolve(double* interfaceValues, int columns) const override;
  void finishNeumannSolve(const PendingSolve& solve, double* interfaceValues,
                          int columns) const override;

  double lowestEigenvalueGuess() const override;

 private:
  void condenseColumn(double* load) const;
  void recoverColumn(double* solution) const;
  /// D P D x
  std::vector<double> applyScaled(std::vector<double> x) const;

  void matchDiagonal(std::vector<double> diagonal);
  NullModeSplit splitNullModes(const Surrogate& surrogate, const std::vector<int>& active,
                               const std::vector<int>& fitted) const;

  std::vector<KroneckerSum> sums_;
  std::vector<double> scaling_;
  std::vector<int> interior_;
  Shell shell_;
  /// For each interface position, its position among the shells of all components.
  std::vector<int> onShell_;
  /// The columns of M, and those of D P D R on the interior.
  std::vector<Functional> means_;
  DenseMatrix nullModeLoads_;
  std::optional<ConstrainedKroneckerSolver> dirichlet_, neumann_;
  /// The coarse basis is never formed. These are its coefficients in the border's responses.
  DenseMatrix primalResponses_;
};

}  // namespace Ieti::Details

#include "Ieti_DenseSchurSolver.hpp"

#include "Ieti_Collective.hpp"

#include <algorithm>

namespace Ieti::Details {
namespace {

void copyLowerToUpper(const Block& lower, const Block& upper) {
  constexpr int tile = 32;
  for (int j0 = 0; j0 < lower.rows; j0 += tile)
    for (int i0 = j0; i0 < lower.rows; i0 += tile)
      for (int i = i0; i < std::min(i0 + tile, lower.rows); ++i)
        for (int j = j0; j < std::min(j0 + tile, i + 1); ++j) upper(j, i) = lower(i, j);
}

}  // namespace

void DenseSchurSolver::factorDirichlet(const LocalMatrix& matrix, Array<double>& workspace) {
  const int size = structure_.interfaceSize();
  triangles_.resize(static_cast<size_t>(size + 1) * (size + 1));
  cholesky_->setSchurComplement(neumannFactor());
  cholesky_->factor(matrix, workspace);
  copyLowerToUpper(neumannFactor(), schur());
}

void DenseSchurSolver::factorNeumann(const LocalMatrix& matrix, Array<double>&) {
  const std::vector<double> diagonal = matrix.diagonal();
  factorPenalized(structure_.interfacePart(diagonal.data()));

  DenseMatrix columns = structure_.constraintColumns();
  solveCholesky(neumannFactor(), columns.block());
  computeCoarseBasis(columns);
  multiplySymmetric(schur(), coarseBasis_.block(), columns.block());
  computeCoarseMatrix(columns, diagonal);
}

void DenseSchurSolver::factorPenalized(const std::vector<double>& stiffnessDiagonal) {
  const Block factor = neumannFactor();
  for (const Functional& constraint : structure_.constraints) {
    const auto& [indices, weights] = constraint;
    const double penalty = penaltyOf(constraint, stiffnessDiagonal);
    for (size_t b = 0; b < indices.size(); ++b) {
      double* column = factor.column(indices[b]);
      const double scaled = weights[b] * penalty;
      for (size_t a = 0; a < indices.size(); ++a)
        if (indices[a] >= indices[b]) column[indices[a]] += weights[a] * scaled;
    }
  }
  bool definite = factorCholesky(factor);
  for (int j = 0; definite && j < factor.rows; ++j)
    definite = isSoundPivot(factor(j, j), stiffnessDiagonal[j], count(structure_.roles));
  if (!definite) explainFailure(stiffnessDiagonal);
}

// A slight shift makes a semidefinite S definite, but not an indefinite one.
void DenseSchurSolver::explainFailure(const std::vector<double>& stiffnessDiagonal) {
  constexpr double shift = 1e-9;
  const Block factor = neumannFactor(), upper = schur();
  for (int j = 0; j < factor.rows; ++j) {
    for (int i = j; i < factor.rows; ++i) factor(i, j) = upper(j, i);
    factor(j, j) += shift * stiffnessDiagonal[j];
  }
  if (!factorCholesky(factor)) throwNotPositiveDefinite();
  throw SingularError("the matrix is singular: its primal constraints leave a null mode free");
}

void DenseSchurSolver::solveConstrained(double* interfaceValues, int columns) const {
  solveCholesky(neumannFactor(), asBlock(interfaceValues, structure_.interfaceSize(), columns));
  enforceConstraints(interfaceValues, columns);
}

void DenseSchurSolver::applySchur(const double* x, double* y, int columns) const {
  multiplySymmetric(schur(), asBlock(x, structure_.interfaceSize(), columns),
                    asBlock(y, structure_.interfaceSize(), columns));
}

DenseMatrix DenseSchurSolver::schurBlock(const std::vector<int>& positions) const {
  const Block upper = schur();
  return {count(positions), count(positions), [&](int i, int j) {
            return upper(std::min(positions[i], positions[j]),
                         std::max(positions[i], positions[j]));
          }};
}

}  // namespace Ieti::Details

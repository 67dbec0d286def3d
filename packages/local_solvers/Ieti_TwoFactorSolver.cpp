#include "Ieti_TwoFactorSolver.hpp"

#include <algorithm>

namespace Ieti::Details {
namespace {

/// A matrix with the diagonal entries of its primal vertices doubled.
class StiffenedMatrix final : public LocalMatrix {
 public:
  StiffenedMatrix(const LocalMatrix& matrix, const LocalStructure& structure)
      : matrix_(matrix), shift_(matrix.size(), 0.0) {
    const std::vector<double> original = matrix.diagonal();
    for (const Functional& constraint : structure.constraints)
      if (const int i = structure.interface[constraint.indices[0]]; constraint.indices.size() == 1)
        shift_[i] = original[i];
  }

  int size() const override { return matrix_.size(); }
  int longestRow() const override { return matrix_.longestRow(); }
  EliminationOrder eliminationOrder(const std::vector<Role>& roles) const override {
    return matrix_.eliminationOrder(roles);
  }
  int row(int i, int* columns, double* values) const override {
    const int length = matrix_.row(i, columns, values);
    if (values != nullptr && shift_[i] != 0)
      values[std::find(columns, columns + length, i) - columns] += shift_[i];
    return length;
  }
  void scatterRow(int i, const int* target, double* out) const override {
    matrix_.scatterRow(i, target, out);
    if (target[i] >= 0) out[target[i]] += shift_[i];
  }
  std::vector<double> diagonal() const override {
    std::vector<double> result = matrix_.diagonal();
    addVector(shift_.data(), result.data(), size());
    return result;
  }
  void apply(const double* x, double* y) const override {
    matrix_.apply(x, y);
    for (int i = 0; i < size(); ++i) y[i] += shift_[i] * x[i];
  }

 private:
  const LocalMatrix& matrix_;
  std::vector<double> shift_;
};

}  // namespace

CrsMatrix extractInterfaceRows(const LocalMatrix& matrix, const Splitting& splitting) {
  CrsMatrix rows;
  RowReader reader(matrix);
  for (int i : splitting.interface) {
    reader.entries(i, [&](int j, double value) {
      if (splitting.roles[j] != Role::Excluded) rows.add(j, value);
    });
    rows.closeRow();
  }
  return rows;
}

TwoFactorSolver::TwoFactorSolver(std::string type, const LocalMatrix& matrix,
                                 const LocalStructure& structure)
    : ExactLocalSolver(structure),
      type_(std::move(type)),
      dirichlet_(makeSparseSolver(type_, matrix, structure.roles)) {
  TwoFactorSolver::forgetConstraints(matrix);
}

void TwoFactorSolver::forgetConstraints(const LocalMatrix& matrix) {
  if (structure_.interface.empty()) return;
  std::vector<Role> roles = structure_.roles;
  std::replace(roles.begin(), roles.end(), Role::Interface, Role::Interior);
  if (usesSaddlePoint()) roles.insert(roles.end(), structure_.constraints.size(), Role::Interior);
  neumann_ = makeSparseSolver(type_, matrix, roles);
}

CrsMatrix TwoFactorSolver::saddlePointMatrix(const LocalMatrix& matrix) const {
  std::vector<std::vector<std::pair<int, double>>> transposed(matrix.size());
  for (int c = 0; c < structure_.primalSize(); ++c) {
    const auto& [indices, weights] = structure_.constraints[c];
    for (size_t k = 0; k < indices.size(); ++k)
      transposed[structure_.interface[indices[k]]].emplace_back(matrix.size() + c,
                                                                scale_ * weights[k]);
  }
  CrsMatrix result;
  RowReader reader(matrix);
  for (int i = 0; i < matrix.size(); ++i) {
    reader.entries(i, [&](int j, double value) { result.add(j, value); });
    for (const auto& [j, value] : transposed[i]) result.add(j, value);
    result.closeRow();
  }
  for (const auto& [indices, weights] : structure_.constraints) {
    for (size_t k = 0; k < indices.size(); ++k)
      result.add(structure_.interface[indices[k]], scale_ * weights[k]);
    result.closeRow();
  }
  return result;
}

CrsMatrix TwoFactorSolver::penalizedMatrix(const LocalMatrix& matrix,
                                           const std::vector<double>& interfaceDiagonal) const {
  std::vector<std::vector<std::pair<const Functional*, double>>> multiples(matrix.size());
  for (const Functional& constraint : structure_.constraints) {
    const double penalty = penaltyOf(constraint, interfaceDiagonal);
    for (size_t k = 0; k < constraint.indices.size(); ++k)
      multiples[structure_.interface[constraint.indices[k]]].emplace_back(
          &constraint, penalty * constraint.weights[k]);
  }
  CrsMatrix result;
  RowReader reader(matrix);
  for (int i = 0; i < matrix.size(); ++i) {
    reader.entries(i, [&](int j, double value) { result.add(j, value); });
    for (const auto& [constraint, factor] : multiples[i])
      for (size_t k = 0; k < constraint->indices.size(); ++k)
        result.add(structure_.interface[constraint->indices[k]], factor * constraint->weights[k]);
    result.closeRow();
  }
  return result;
}

void TwoFactorSolver::factorDirichlet(const LocalMatrix& matrix, Array<double>& workspace) {
  dirichlet_->factor(matrix, workspace);
  interfaceRows_ = extractInterfaceRows(matrix, structure_);
}

void TwoFactorSolver::factorNeumann(const LocalMatrix& matrix, Array<double>& workspace) {
  if (!neumann_) return;
  const std::vector<double> diagonal = interfacePart(matrix.diagonal().data());
  scale_ = *std::max_element(diagonal.begin(), diagonal.end());
  if (usesSaddlePoint())
    neumann_->factor(saddlePointMatrix(matrix), workspace);
  else if (type_ == choleskyName)
    neumann_->factor(StiffenedMatrix(matrix, structure_), workspace);
  else
    neumann_->factor(penalizedMatrix(matrix, diagonal), workspace);

  DenseMatrix columns(structure_.interfaceSize(), structure_.primalSize());
  for (int j = 0; j < columns.columns(); ++j) {
    if (!usesSaddlePoint()) structure_.constraints[j].addTo(columns.column(j), 1);
    solveNeumann(columns.column(j), usesSaddlePoint() ? j : -1);
  }
  if (usesSaddlePoint())
    coarseBasis_ = columns;
  else
    computeCoarseBasis(columns);
  for (int j = 0; j < columns.columns(); ++j) applySchur(coarseBasis_.column(j), columns.column(j));
  computeCoarseMatrix(columns, matrix.diagonal());
}

void TwoFactorSolver::solveNeumann(double* interfaceValues, int primal) const {
  std::vector<double> x(structure_.roles.size() + structure_.constraints.size(), 0.0);
  setInterfacePart(interfaceValues, x.data());
  if (primal >= 0) x[structure_.roles.size() + primal] = scale_;
  neumann_->solve(x.data());
  std::copy_n(interfacePart(x.data()).begin(), structure_.interfaceSize(), interfaceValues);
}

void TwoFactorSolver::solveConstrained(double* interfaceValues) const {
  if (!neumann_) return;
  solveNeumann(interfaceValues);
  enforceConstraints(interfaceValues);
}

std::vector<double> TwoFactorSolver::extendHarmonically(const double* x) const {
  std::vector<double> u(structure_.roles.size(), 0.0);
  interfaceRows_.addTransposed(-1, x, u.data());
  if (neumann_) dirichlet_->solve(u.data());
  setInterfacePart(x, u.data());
  return u;
}

void TwoFactorSolver::applySchur(const double* x, double* y) const {
  interfaceRows_.apply(extendHarmonically(x).data(), y);
}

void TwoFactorSolver::condense(double* load) const {
  std::vector<double> condensed = interfacePart(load), coupling(condensed.size(), 0.0);
  setInterfacePart(coupling.data(), load);
  dirichlet_->solve(load);
  interfaceRows_.apply(load, coupling.data());
  for (size_t k = 0; k < condensed.size(); ++k) condensed[k] -= coupling[k];
  setInterfacePart(condensed.data(), load);
}

void TwoFactorSolver::recover(double* solution) const {
  const std::vector<double> extension = extendHarmonically(interfacePart(solution).data());
  for (size_t i = 0; i < extension.size(); ++i)
    if (structure_.roles[i] == Role::Interior) solution[i] += extension[i];
}

DenseMatrix TwoFactorSolver::schurBlock(const std::vector<int>& positions) const {
  DenseMatrix block(count(positions), count(positions));
  std::vector<double> unit(structure_.interface.size(), 0.0), column(unit.size());
  for (int j = 0; j < block.rows(); ++j) {
    unit[positions[j]] = 1;
    applySchur(unit.data(), column.data());
    unit[positions[j]] = 0;
    for (int i = 0; i < block.rows(); ++i) block(i, j) = column[positions[i]];
  }
  return block;
}

}  // namespace Ieti::Details

#include "Ieti_TwoFactorSolver.hpp"

#include "Ieti_Collective.hpp"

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
  void appendColumns(const int* rows, int size, std::vector<int>& columns) const override {
    matrix_.appendColumns(rows, size, columns);
  }
  std::vector<double> diagonal() const override {
    std::vector<double> result = matrix_.diagonal();
    addScaled(1, shift_.data(), result.data(), size());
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

/// Adds a multiple of a constraint to the open row.
void addMultiple(double factor, const Functional& constraint, const LocalStructure& structure,
                 CrsMatrix& row) {
  for (size_t k = 0; k < constraint.indices.size(); ++k)
    row.add(structure.interface[constraint.indices[k]], factor * constraint.weights[k]);
}

/// A copy of the matrix. `addTerms(c, weight, copy)` adds to each row in which constraint c has a
/// weight.
template <class AddTerms>
CrsMatrix withConstraintTerms(const LocalMatrix& matrix, const LocalStructure& structure,
                              const AddTerms& addTerms) {
  std::vector<std::vector<std::pair<int, double>>> byRow(matrix.size());
  for (int c = 0; c < structure.primalSize(); ++c) {
    const auto& [indices, weights] = structure.constraints[c];
    for (size_t k = 0; k < indices.size(); ++k)
      byRow[structure.interface[indices[k]]].emplace_back(c, weights[k]);
  }
  CrsMatrix result;
  RowReader reader(matrix);
  for (int i = 0; i < matrix.size(); ++i, result.closeRow()) {
    reader.entries(i, [&](int j, double value) { result.add(j, value); });
    for (const auto& [c, weight] : byRow[i]) addTerms(c, weight, result);
  }
  return result;
}

}  // namespace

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
  CrsMatrix result = withConstraintTerms(
      matrix, structure_,
      [&](int c, double weight, CrsMatrix& row) { row.add(matrix.size() + c, scale_ * weight); });
  for (const Functional& constraint : structure_.constraints) {
    addMultiple(scale_, constraint, structure_, result);
    result.closeRow();
  }
  return result;
}

CrsMatrix TwoFactorSolver::penalizedMatrix(const LocalMatrix& matrix,
                                           const std::vector<double>& interfaceDiagonal) const {
  const auto penalties =
      mapped(structure_.constraints, [&](auto& c) { return penaltyOf(c, interfaceDiagonal); });
  return withConstraintTerms(matrix, structure_, [&](int c, double weight, CrsMatrix& row) {
    addMultiple(penalties[c] * weight, structure_.constraints[c], structure_, row);
  });
}

void TwoFactorSolver::factorDirichlet(const LocalMatrix& matrix, Array<double>& workspace) {
  dirichlet_->factor(matrix, workspace);
  interfaceRows_ = extractRows(matrix, structure_.interface,
                               [&](int j) { return structure_.roles[j] != Role::Excluded; });
}

void TwoFactorSolver::factorNeumann(const LocalMatrix& matrix, Array<double>& workspace) {
  if (!neumann_) return;
  const std::vector<double> diagonal = structure_.interfacePart(matrix.diagonal().data());
  scale_ = maxOf(diagonal);
  try {
    if (usesSaddlePoint())
      neumann_->factor(saddlePointMatrix(matrix), workspace);
    else if (type_ == choleskyName)
      neumann_->factor(StiffenedMatrix(matrix, structure_), workspace);
    else
      neumann_->factor(penalizedMatrix(matrix, diagonal), workspace);
  } catch (const Error& error) {  // the interior alone was regular
    throw SingularError(error.what());
  }

  DenseMatrix columns = structure_.constraintColumns();
  solveNeumann(columns.column(0), columns.columns(), usesSaddlePoint());
  if (usesSaddlePoint())
    coarseBasis_ = columns;
  else
    computeCoarseBasis(columns);
  applySchur(coarseBasis_.column(0), columns.column(0), columns.columns());
  computeCoarseMatrix(columns, matrix.diagonal());
}

void TwoFactorSolver::solveNeumann(double* interfaceValues, int columns,
                                   bool unitConstraints) const {
  if (columns == 0) return;
  const int size = count(structure_.roles);
  const Block values = asBlock(interfaceValues, structure_.interfaceSize(), columns);
  DenseMatrix x(size + (usesSaddlePoint() ? structure_.primalSize() : 0), columns);
  for (int j = 0; j < columns; ++j) {
    if (unitConstraints)
      x(size + j, j) = scale_;
    else
      structure_.setInterfacePart(values.column(j), x.column(j));
  }
  neumann_->solve(x.column(0), columns);
  for (int j = 0; j < columns; ++j)
    std::copy_n(structure_.interfacePart(x.column(j)).begin(), values.rows, values.column(j));
}

void TwoFactorSolver::solveConstrained(double* interfaceValues, int columns) const {
  if (!neumann_) return;
  solveNeumann(interfaceValues, columns);
  enforceConstraints(interfaceValues, columns);
}

void TwoFactorSolver::applyInterfaceRows(const double* u, double* y, int columns) const {
  for (int j = 0; j < columns; ++j)
    interfaceRows_.apply(u + j * structure_.roles.size(), y + j * structure_.interface.size());
}

std::vector<double> TwoFactorSolver::extendHarmonically(const double* x, int columns) const {
  std::vector<double> u(structure_.roles.size() * columns, 0.0);
  for (int j = 0; j < columns; ++j)
    interfaceRows_.addTransposed(-1, x + j * structure_.interface.size(),
                                 u.data() + j * structure_.roles.size());
  if (neumann_ && columns > 0) dirichlet_->solve(u.data(), columns);
  structure_.setInterfacePart(x, u.data(), columns);
  return u;
}

void TwoFactorSolver::applySchur(const double* x, double* y, int columns) const {
  applyInterfaceRows(extendHarmonically(x, columns).data(), y, columns);
}

void TwoFactorSolver::condense(double* load, int columns) const {
  std::vector<double> condensed = structure_.interfacePart(load, columns),
                      coupling(condensed.size(), 0.0);
  structure_.setInterfacePart(coupling.data(), load, columns);
  dirichlet_->solve(load, columns);
  applyInterfaceRows(load, coupling.data(), columns);
  addScaled(-1, coupling, condensed);
  structure_.setInterfacePart(condensed.data(), load, columns);
}

void TwoFactorSolver::recover(double* solution, int columns) const {
  const std::vector<double> extension =
      extendHarmonically(structure_.interfacePart(solution, columns).data(), columns);
  for (size_t first = 0; first < extension.size(); first += structure_.roles.size())
    for (size_t i = 0; i < structure_.roles.size(); ++i)
      if (structure_.roles[i] == Role::Interior) solution[first + i] += extension[first + i];
}

DenseMatrix TwoFactorSolver::schurBlock(const std::vector<int>& positions) const {
  constexpr int atOnce = 32;
  DenseMatrix block(count(positions), count(positions));
  for (int first = 0; first < block.rows(); first += atOnce) {
    DenseMatrix units(structure_.interfaceSize(), std::min(atOnce, block.rows() - first)),
        columns = units;
    for (int j = 0; j < units.columns(); ++j) units(positions[first + j], j) = 1;
    applySchur(units.column(0), columns.column(0), units.columns());
    for (int j = 0; j < units.columns(); ++j)
      for (int i = 0; i < block.rows(); ++i) block(i, first + j) = columns(positions[i], j);
  }
  return block;
}

}  // namespace Ieti::Details

#include "Ieti_LocalSolver.hpp"

#include "Ieti_DenseSchurSolver.hpp"
#include "Ieti_Errors.hpp"
#include "Ieti_TwoFactorSolver.hpp"

namespace Ieti::Details {

DenseMatrix LocalStructure::constraintColumns() const {
  DenseMatrix columns(interfaceSize(), primalSize());
  for (int j = 0; j < primalSize(); ++j) constraints[j].addTo(columns.column(j), 1);
  return columns;
}

std::vector<double> LocalStructure::interfacePart(const double* x, int columns) const {
  std::vector<double> values;
  values.reserve(interface.size() * columns);
  for (int j = 0; j < columns; ++j, x += roles.size())
    for (int i : interface) values.push_back(x[i]);
  return values;
}

void LocalStructure::setInterfacePart(const double* values, double* x, int columns) const {
  for (int j = 0; j < columns; ++j, x += roles.size())
    for (int i : interface) x[i] = *values++;
}

PendingSolve ExactLocalSolver::beginNeumannSolve(double* interfaceValues, int columns) const {
  PendingSolve solve{std::vector<double>(static_cast<size_t>(coarseBasis_.columns()) * columns)};
  multiply(1, coarseBasis_.block(), 'T', asBlock(interfaceValues, coarseBasis_.rows(), columns),
           'N', 0, asBlock(solve.primal.data(), coarseBasis_.columns(), columns));
  solveConstrained(interfaceValues, columns);
  return solve;
}

void ExactLocalSolver::finishNeumannSolve(const PendingSolve& solve, double* interfaceValues,
                                          int columns) const {
  multiply(1, coarseBasis_.block(), 'N',
           asBlock(solve.primal.data(), coarseBasis_.columns(), columns), 'N', 1,
           asBlock(interfaceValues, coarseBasis_.rows(), columns));
}

double ExactLocalSolver::penaltyOf(const Functional& constraint,
                                   const std::vector<double>& interfaceDiagonal) {
  double compliance = 0;
  for (size_t a = 0; a < constraint.indices.size(); ++a)
    compliance +=
        constraint.weights[a] * constraint.weights[a] / interfaceDiagonal[constraint.indices[a]];
  return 1 / compliance;
}

DenseMatrix ExactLocalSolver::constraintValues(const Block& w) const {
  return {structure_.primalSize(), w.columns,
          [&](int c, int j) { return structure_.constraints[c](w.column(j)); }};
}

void ExactLocalSolver::computeCoarseBasis(const DenseMatrix& z) {
  const int primal = structure_.primalSize();
  DenseMatrix product = constraintValues(z.block()),
              inverse(primal, primal, [](int i, int j) { return i == j ? 1 : 0; });
  const std::vector<double> diagonal = product.diagonal();
  bool independent = factorCholesky(product.block());
  for (int j = 0; independent && j < primal; ++j)
    independent = isSoundPivot(product(j, j), diagonal[j], z.rows());
  if (!independent)
    throw Error("the primal constraints are linearly dependent, or the matrix is indefinite");
  solveCholesky(product.block(), inverse.block());
  coarseBasis_ = DenseMatrix(z.rows(), primal);
  multiply(1, z.block(), 'N', inverse.block(), 'N', 0, coarseBasis_.block());

  // One step of refinement: whatever C Phi lacks of I shows up as jumps that no multiplier can
  // close.
  for (int j = 0; j < primal; ++j)
    for (int i = 0; i < primal; ++i)
      product(i, j) = (i == j ? 1 : 0) - structure_.constraints[i](coarseBasis_.column(j));
  const DenseMatrix unrefined = coarseBasis_;
  multiply(1, unrefined.block(), 'N', product.block(), 'N', 1, coarseBasis_.block());
}

void ExactLocalSolver::enforceConstraints(double* w, int columns) const {
  const Block values = asBlock(w, structure_.interfaceSize(), columns);
  multiply(-1, coarseBasis_.block(), 'N', constraintValues(values).block(), 'N', 1, values);
}

void ExactLocalSolver::computeCoarseMatrix(const DenseMatrix& schurTimesBasis,
                                           const std::vector<double>& diagonal) {
  const int primal = structure_.primalSize();
  coarseMatrix_ = DenseMatrix(primal, primal);
  if (primal == 0) return;
  // A stiff inclusion leaves its round-off in S, even if it lies far from the interface.
  const double diagonalScale = maxOf(diagonal);
  multiply(1, coarseBasis_.block(), 'T', schurTimesBasis.block(), 'N', 0, coarseMatrix_.block());
  DenseMatrix shifted = coarseMatrix_;
  for (int j = 0; j < primal; ++j)
    shifted(j, j) += 1e-9 * diagonalScale *
                     dot(coarseBasis_.column(j), coarseBasis_.column(j), coarseBasis_.rows());
  if (!factorCholesky(shifted.block())) throwNotPositiveDefinite();
}

std::unique_ptr<ExactLocalSolver> makeExactLocalSolver(const std::string& type,
                                                       const LocalMatrix& matrix,
                                                       const LocalStructure& structure,
                                                       bool needsDenseSchur) {
  if (type != choleskyName) return std::make_unique<TwoFactorSolver>(type, matrix, structure);
  auto cholesky = makeSchurCholesky(matrix, structure);
  // In flops. An entry that streams from memory is worth about 20, and a solve takes some 20
  // iterations, each with three passes over the dense triangles or four over a sparse factor.
  const FrontalTree& tree = cholesky->factorization().tree();
  const double size = structure.interfaceSize(), entries = static_cast<double>(tree.fullSize);
  const double dense = tree.flops + size * size * size / 3 + 20 * 20 * 1.5 * size * size;
  const double sparse = 2.2 * tree.interiorFlops + 20 * (20 + structure.primalSize()) * 4 * entries;
  const bool hasVertex =
      anyOf(structure.constraints, [](const Functional& c) { return c.indices.size() == 1; });
  if (sparse < dense && hasVertex && !needsDenseSchur)
    return std::make_unique<TwoFactorSolver>(type, matrix, structure);
  return std::make_unique<DenseSchurSolver>(structure, std::move(cholesky));
}

}  // namespace Ieti::Details

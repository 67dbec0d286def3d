#include "Ieti_TurnedSolver.hpp"

namespace Ieti::Details {
namespace {

// Only the sum of a node's diagonal entries is the same in every frame. It is shared out among the
// components as the surrogate would have it.
std::vector<double> diagonalFromTraces(const Surrogate& surrogate,
                                       const std::vector<double>& ofMatrix) {
  std::vector<double> diagonal;
  for (const KroneckerSum& sum : surrogate.components) append(diagonal, diagonalOf(sum));
  const size_t nodes = surrogate.components[0].unknowns();
  for (size_t node = 0; node < nodes; ++node) {
    double trace = 0, traceOfSums = 0;
    for (size_t i = node; i < diagonal.size(); i += nodes) {
      trace += ofMatrix[i];
      traceOfSums += diagonal[i];
    }
    for (size_t i = node; i < diagonal.size(); i += nodes) diagonal[i] *= trace / traceOfSums;
  }
  return diagonal;
}

}  // namespace

std::vector<int> TurnedSolver::matchRoles() const {
  std::vector<int> matches = indicesBelow(structure_.roles.size());
  for (const NodeTurn& each : turns_) {
    const std::vector<int> active = indicesWhere(components_, [&](int c) {
      return structure_.roles[c * nodes_ + each.node] != Role::Excluded;
    });
    const std::vector<int> reached = indicesWhere(components_, [&](int k) {
      return anyOf(active, [&](int c) { return each.rows[k][c] != 0; });
    });
    for (size_t a = 0; a < active.size(); ++a)
      matches[active[a] * nodes_ + each.node] = reached[a] * nodes_ + each.node;
  }
  return matches;
}

void TurnedSolver::turnStructure() {
  const std::vector<int> matches = matchRoles(),
                         positionOf = positionsIn(structure_.interface, matches.size());
  turned_.roles.assign(matches.size(), Role::Excluded);
  for (size_t i = 0; i < matches.size(); ++i)
    if (structure_.roles[i] != Role::Excluded) turned_.roles[matches[i]] = structure_.roles[i];
  turned_.interface = pick(matches, structure_.interface);

  const std::vector<int> turnOf =
      positionsIn(mapped(turns_, [](const NodeTurn& each) { return each.node; }), nodes_);
  onInterface_ = {};
  for (int i : turned_.interface) {
    const int node = i % nodes_;
    if (turnOf[node] < 0) onInterface_.add(positionOf[i], 1);
    for (int c = 0; turnOf[node] >= 0 && c < components_; ++c)
      if (const int position = positionOf[c * nodes_ + node]; position >= 0)
        onInterface_.add(position, turns_[turnOf[node]].rows[i / nodes_][c]);
    onInterface_.closeRow();
  }

  turned_.constraints = mapped(structure_.constraints, [&](const Functional& constraint) {
    std::vector<double> weights(structure_.interface.size(), 0.0);
    constraint.addTo(weights.data(), 1);
    turnInterface(To::Surrogate, weights.data(), 1);
    return Functional::nonZerosOf(weights);
  });
}

void TurnedSolver::factor(const LocalMatrix& matrix, Array<double>&) {
  const Surrogate& surrogate = *matrix.separableApproximation();
  nodes_ = surrogate.components[0].unknowns();
  components_ = count(surrogate.components);
  turns_ = surrogate.turns;
  turnStructure();
  inner_.emplace(turned_).factorSurrogate(
      surrogate, surrogate.diagonal.empty() ? diagonalFromTraces(surrogate, matrix.diagonal())
                                            : surrogate.diagonal);
  coarseMatrix_ = inner_->coarseMatrix();
}

void TurnedSolver::turn(To target, double* values, int columns) const {
  for (int j = 0; j < columns; ++j, values += structure_.roles.size())
    for (const auto& [node, rows] : turns_) {
      std::array<double, 3> x{};
      for (int c = 0; c < components_; ++c) x[c] = values[c * nodes_ + node];
      for (int k = 0; k < components_; ++k)
        values[k * nodes_ + node] = target == To::Surrogate
                                        ? rows[k][0] * x[0] + rows[k][1] * x[1] + rows[k][2] * x[2]
                                        : rows[0][k] * x[0] + rows[1][k] * x[1] + rows[2][k] * x[2];
    }
}

void TurnedSolver::turnInterface(To target, double* values, int columns) const {
  const size_t size = structure_.interface.size();
  for (int j = 0; j < columns; ++j, values += size) {
    const std::vector<double> given(values, values + size);
    std::fill_n(values, size, 0.0);
    if (target == To::Surrogate)
      onInterface_.apply(given.data(), values);
    else
      onInterface_.addTransposed(1, given.data(), values);
  }
}

void TurnedSolver::condense(double* load, int columns) const {
  turn(To::Surrogate, load, columns);
  inner_->condense(load, columns);
  turn(To::Unknowns, load, columns);
}

void TurnedSolver::recover(double* solution, int columns) const {
  turn(To::Surrogate, solution, columns);
  inner_->recover(solution, columns);
  turn(To::Unknowns, solution, columns);
}

PendingSolve TurnedSolver::beginNeumannSolve(double* interfaceValues, int columns) const {
  turnInterface(To::Surrogate, interfaceValues, columns);
  return inner_->beginNeumannSolve(interfaceValues, columns);
}

void TurnedSolver::finishNeumannSolve(const PendingSolve& solve, double* interfaceValues,
                                      int columns) const {
  inner_->finishNeumannSolve(solve, interfaceValues, columns);
  turnInterface(To::Unknowns, interfaceValues, columns);
}

}  // namespace Ieti::Details

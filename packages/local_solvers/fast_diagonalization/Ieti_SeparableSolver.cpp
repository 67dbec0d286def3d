#include "Ieti_SeparableSolver.hpp"

#include <algorithm>
#include <cmath>

namespace Ieti::Details {

// A function that is cheap in the matrix, such as the constant on a stiff inclusion or across a
// thin patch, can be expensive in the surrogate: by the range of D^2, and by the energy of D's own
// roughness.
double SeparableSolver::lowestEigenvalueGuess() const {
  const int size = sums_[0].unknowns();
  double lowest = 1;
  for (int c = 0; c < count(sums_); ++c) {
    const double* scaling = &scaling_[static_cast<size_t>(c) * size];
    const auto [least, most] = std::minmax_element(scaling, scaling + size);
    Array<double> variation(size), product(size);
    for (int i = 0; i < size; ++i) variation[i] = scaling[i] - *least;
    applyKroneckerSum(sums_[c], variation.data(), product.data());
    const double roughness =
        std::abs(dot(variation.data(), product.data(), size)) / sums_[c].minConductance();
    lowest = std::min(lowest, *least * *least / (*most * *most + roughness));
  }
  return lowest;
}

// The null modes are made orthonormal on the unknowns `fitted`, where they are then their own
// means.
NullModeSplit SeparableSolver::splitNullModes(const Surrogate& surrogate,
                                              const std::vector<int>& active,
                                              const std::vector<int>& fitted) const {
  const int size = sums_[0].unknowns(), fittedSize = count(fitted);
  std::vector<bool> inBox(scaling_.size());
  for (int c = 0; c < count(sums_); ++c)
    for (int i : boxAround(sums_[c], withinComponent(active, c, size))) inBox[c * size + i] = true;
  Vectors nullModes = vanishingOn(surrogate.nullModes,
                                  indicesWhere(count(inBox), [&](int i) { return !inBox[i]; }));
  for (std::vector<double>& nullMode : nullModes) {
    const std::vector<double> trace = pick(nullMode, fitted);
    nullMode.insert(nullMode.begin(), trace.begin(), trace.end());
  }
  NullModeSplit split;
  for (const std::vector<double>& both :
       pickIndependent(std::move(nullModes), std::sqrt(rankTolerance), fittedSize).basis) {
    split.means.push_back({fitted, {both.begin(), both.begin() + fittedSize}});
    split.nullModes.emplace_back(both.begin() + fittedSize, both.end());
  }
  split.energy = DenseMatrix(count(split.nullModes), count(split.nullModes));
  for (int a = 0; a < split.energy.rows(); ++a)
    for (int b = 0; b < split.energy.rows(); ++b)
      for (size_t i = 0; i < surrogate.reaction.size(); ++i)
        split.energy(a, b) += split.nullModes[a][i] * surrogate.reaction[i] * split.nullModes[b][i];
  return split;
}

// A scaling that varies gives energy to smooth functions, above all across thin patches. So slight
// differences between the diagonals are made up only by half, in the logarithm. Measured on the
// hook and on G+Smo's terrific.xml, that saves a tenth to a fifth of the iterations.
void SeparableSolver::matchDiagonal(std::vector<double> diagonal) {
  constexpr double slightRatio = 4;
  scaling_ = std::move(diagonal);
  std::vector<double> ofSums;
  for (const KroneckerSum& sum : sums_) append(ofSums, diagonalOf(sum));
  for (size_t i = 0; i < scaling_.size(); ++i) {
    const double ratio = scaling_[i] / ofSums[i];
    scaling_[i] = std::sqrt(ratio / std::sqrt(std::clamp(ratio, 1 / slightRatio, slightRatio)));
  }
}

void SeparableSolver::factorSurrogate(const Surrogate& surrogate, std::vector<double> diagonal) {
  using Support = FastDiagonalization::Support;

  sums_ = surrogate.components;
  matchDiagonal(std::move(diagonal));
  const std::vector<Role>& roles = structure_.roles;
  const auto active = indicesWhere(count(roles), [&](int i) { return roles[i] != Role::Excluded; });
  interior_ = indicesWhere(count(roles), [&](int i) { return roles[i] == Role::Interior; });
  interior_.shrink_to_fit();
  // Without an interface, the weak terms that the sums leave out may be all that holds the patch.
  const bool heldWeakly = structure_.interface.empty() && !surrogate.reaction.empty();
  dirichlet_.emplace(sums_, scaling_, interior_, interior_, Support::Box, std::vector<Functional>(),
                     heldWeakly ? splitNullModes(surrogate, active, active) : NullModeSplit());
  if (structure_.interface.empty()) return;

  const int nodes = sums_[0].unknowns();
  shell_ = Shell(sums_[0].dimension, sums_[0].size);
  const std::vector<int> positionOf = positionsIn(shell_.unknowns(), nodes);
  onShell_ = structure_.interface;
  for (int& i : onShell_) i = i / nodes * count(shell_.unknowns()) + positionOf[i % nodes];

  std::vector<Functional> constraints = structure_.constraints;
  for (Functional& row : constraints) row.indices = pick(structure_.interface, row.indices);
  NullModeSplit split = splitNullModes(surrogate, active, structure_.interface);
  neumann_.emplace(sums_, scaling_, active, structure_.interface, Support::Shell,
                   std::move(constraints), split);
  means_ = std::move(split.means);
  nullModeLoads_ = DenseMatrix(count(interior_), count(means_));
  for (int a = 0; a < count(means_); ++a) {
    const std::vector<double> load = applyScaled(std::move(split.nullModes[a]));
    for (int k = 0; k < count(interior_); ++k) nullModeLoads_(k, a) = load[interior_[k]];
  }
  const int primal = structure_.primalSize();
  primalResponses_ = neumann_->borderResponses(primal);
  coarseMatrix_ = {primal, primal, [&](int i, int j) { return primalResponses_(i, j); }};
}

std::vector<double> SeparableSolver::applyScaled(std::vector<double> x) const {
  for (size_t i = 0; i < x.size(); ++i) x[i] *= scaling_[i];
  for (size_t c = 0, size = sums_[0].unknowns(); c < sums_.size(); ++c)
    applyKroneckerSum(sums_[c], &x[c * size], &x[c * size]);
  for (size_t i = 0; i < x.size(); ++i) x[i] *= scaling_[i];
  return x;
}

void SeparableSolver::condenseColumn(double* load) const {
  Array<double> inside(interior_.size()), x(scaling_.size(), 0.0);
  for (size_t k = 0; k < inside.size(); ++k) inside[k] = load[interior_[k]];
  dirichlet_->solve(inside.data());
  for (size_t k = 0; k < inside.size(); ++k) {
    load[interior_[k]] = inside[k];
    x[interior_[k]] = scaling_[interior_[k]] * inside[k];
  }
  if (!neumann_) return;
  const size_t nodes = sums_[0].unknowns(), shellSize = shell_.unknowns().size();
  Array<double> response(sums_.size() * shellSize);
  for (size_t c = 0; c < sums_.size(); ++c)
    applyToShell(sums_[c], shell_, &x[c * nodes], &response[c * shellSize]);
  for (size_t k = 0; k < onShell_.size(); ++k)
    load[structure_.interface[k]] -= scaling_[structure_.interface[k]] * response[onShell_[k]];
  for (int a = 0; a < count(means_); ++a)
    means_[a].addTo(load, dot(nullModeLoads_.column(a), inside.data(), inside.size()));
}

void SeparableSolver::recoverColumn(double* solution) const {
  if (!neumann_) return;
  const size_t nodes = sums_[0].unknowns(), shellSize = shell_.unknowns().size();
  Array<double> trace(sums_.size() * shellSize, 0.0), response(scaling_.size(), 0.0),
      inside(interior_.size());
  for (size_t k = 0; k < onShell_.size(); ++k)
    trace[onShell_[k]] = scaling_[structure_.interface[k]] * solution[structure_.interface[k]];
  for (size_t c = 0; c < sums_.size(); ++c)
    addFromShell(sums_[c], shell_, &trace[c * shellSize], &response[c * nodes]);
  for (size_t k = 0; k < inside.size(); ++k)
    inside[k] = scaling_[interior_[k]] * response[interior_[k]];
  for (int a = 0; a < count(means_); ++a)
    addScaled(-means_[a](solution), nullModeLoads_.column(a), inside.data(), inside.size());
  dirichlet_->solve(inside.data());
  for (size_t k = 0; k < inside.size(); ++k) solution[interior_[k]] -= inside[k];
}

void SeparableSolver::condense(double* load, int columns) const {
  for (int j = 0; j < columns; ++j) condenseColumn(load + j * scaling_.size());
}

void SeparableSolver::recover(double* solution, int columns) const {
  for (int j = 0; j < columns; ++j) recoverColumn(solution + j * scaling_.size());
}

// The constraints' multipliers are the coarse load.
PendingSolve SeparableSolver::beginNeumannSolve(double* interfaceValues, int columns) const {
  PendingSolve solve;
  for (int j = 0; neumann_ && j < columns; ++j) {
    const std::vector<double> border =
        neumann_->beginSolve(interfaceValues + j * structure_.interface.size());
    append(solve.state, border);
    solve.primal.insert(solve.primal.end(), border.begin(),
                        border.begin() + structure_.primalSize());
  }
  return solve;
}

void SeparableSolver::finishNeumannSolve(const PendingSolve& solve, double* interfaceValues,
                                         int columns) const {
  const size_t size = primalResponses_.rows(), primal = primalResponses_.columns();
  for (size_t j = 0; neumann_ && j < static_cast<size_t>(columns); ++j) {
    std::vector<double> border(solve.state.data() + j * size, solve.state.data() + (j + 1) * size);
    for (int c = 0; c < primalResponses_.columns(); ++c)
      addScaled(-solve.primal[j * primal + c], primalResponses_.column(c), border.data(), size);
    neumann_->finishSolve(border, interfaceValues + j * structure_.interface.size());
  }
}

}  // namespace Ieti::Details

#include "Ieti_SeparableSolver.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

namespace Ieti::Details {

// A function that is cheap in the matrix, such as the constant on a stiff inclusion or across a
// thin patch, can be dear in the surrogate: by the range of D^2, and by the energy of D's own
// roughness.
double SeparableSolver::lowestEigenvalueGuess() const {
  // Bending, too, is cheaper than its components are apart; by about this on a compact patch.
  constexpr double bendingShare = 0.1;
  const int size = sums_[0].unknowns();
  double lowest = 1;
  for (int c = 0; c < count(sums_); ++c) {
    const double* scaling = &scaling_[static_cast<size_t>(c) * size];
    const auto [least, most] = std::minmax_element(scaling, scaling + size);
    Array<double> variation(size), product(size);
    for (int i = 0; i < size; ++i) variation[i] = scaling[i] - *least;
    applyKroneckerSum(sums_[c], variation.data(), product.data());
    const double roughness =
        std::abs(dot(variation.data(), product.data(), size)) / sums_[c].leastConductance();
    lowest = std::min(lowest, *least * *least / (*most * *most + roughness));
  }
  return count(sums_) > 1 ? bendingShare * lowest : lowest;
}

// The motions are made orthonormal on the interface, where they are then their own means.
void SeparableSolver::splitMotions(const Surrogate& surrogate, const std::vector<int>& active) {
  const int size = sums_[0].unknowns(), interfaceSize = structure_.interfaceSize();
  std::vector<bool> inBox(scaling_.size());
  for (int c = 0; c < count(sums_); ++c)
    for (int i : boxAround(sums_[c], withinComponent(active, c, size))) inBox[c * size + i] = true;
  std::vector<int> outside;
  for (int i = 0; i < count(inBox); ++i)
    if (!inBox[i]) outside.push_back(i);
  Vectors motions = vanishingOn(surrogate.motions, outside);
  for (std::vector<double>& motion : motions) {
    const std::vector<double> trace = interfacePart(motion.data());
    motion.insert(motion.begin(), trace.begin(), trace.end());
  }
  split_ = {};
  for (const std::vector<double>& both :
       pickIndependent(std::move(motions), std::sqrt(rankTolerance), interfaceSize).basis) {
    split_.means.push_back({structure_.interface, {both.begin(), both.begin() + interfaceSize}});
    split_.motions.emplace_back(both.begin() + interfaceSize, both.end());
  }
  split_.energy = DenseMatrix(count(split_.motions), count(split_.motions));
  for (int a = 0; a < split_.energy.rows(); ++a)
    for (int b = 0; b < split_.energy.rows(); ++b)
      for (size_t i = 0; i < surrogate.absorption.size(); ++i)
        split_.energy(a, b) +=
            split_.motions[a][i] * surrogate.absorption[i] * split_.motions[b][i];
}

void SeparableSolver::factor(const LocalMatrix& matrix, Array<double>&) {
  const Surrogate& surrogate = *matrix.separableApproximation();
  sums_ = surrogate.components;
  scaling_ = matrix.diagonal();
  size_t next = 0;
  for (const KroneckerSum& sum : sums_)
    for (double entry : diagonalOf(sum)) {
      scaling_[next] = std::sqrt(scaling_[next] / entry);
      ++next;
    }
  std::vector<int> active;
  interior_.clear();
  for (int i = 0; i < count(scaling_); ++i) {
    if (structure_.roles[i] == Role::Interior) interior_.push_back(i);
    if (structure_.roles[i] != Role::Excluded) active.push_back(i);
  }
  dirichlet_.emplace(sums_, scaling_, interior_, interior_, std::vector<Functional>(),
                     MotionSplit());
  const int size = structure_.interfaceSize(), primal = structure_.primalSize();
  if (size == 0) return;

  std::vector<Functional> constraints = structure_.constraints;
  for (Functional& constraint : constraints)
    for (int& i : constraint.indices) i = structure_.interface[i];
  splitMotions(surrogate, active);
  neumann_.emplace(sums_, scaling_, active, structure_.interface, std::move(constraints), split_);
  coarseBasis_ = DenseMatrix(size, primal);
  coarseMatrix_ = DenseMatrix(primal, primal);
  for (int j = 0; j < primal; ++j) {
    const std::vector<double> multipliers = neumann_->solve(coarseBasis_.column(j), j);
    for (int i = 0; i < primal; ++i) coarseMatrix_(i, j) = -multipliers[i];
  }
}

Array<double> SeparableSolver::applyScaled(Array<double>& x) const {
  Array<double> y(x.size());
  for (size_t i = 0; i < x.size(); ++i) x[i] *= scaling_[i];
  for (size_t c = 0, size = sums_[0].unknowns(); c < sums_.size(); ++c)
    applyKroneckerSum(sums_[c], &x[c * size], &y[c * size]);
  for (size_t i = 0; i < x.size(); ++i) y[i] *= scaling_[i];
  return y;
}

Array<double> SeparableSolver::solveInterior(const double* x) const {
  Array<double> values(interior_.size());
  for (size_t k = 0; k < values.size(); ++k) values[k] = x[interior_[k]];
  dirichlet_->solve(values.data());
  return values;
}

void SeparableSolver::condenseColumn(double* load) const {
  const Array<double> inside = solveInterior(load);
  Array<double> x(scaling_.size(), 0.0);
  for (size_t k = 0; k < inside.size(); ++k) x[interior_[k]] = load[interior_[k]] = inside[k];
  if (!neumann_) return;
  const Array<double> response = applyScaled(x);
  for (int i : structure_.interface) load[i] -= response[i];
  for (size_t a = 0; a < split_.means.size(); ++a)
    split_.means[a].addTo(load, dot(split_.motions[a].data(), response.data(), response.size()));
}

void SeparableSolver::recoverColumn(double* solution) const {
  if (!neumann_) return;
  Array<double> x(scaling_.size(), 0.0);
  for (size_t a = 0; a < split_.means.size(); ++a) {
    const double mean = split_.means[a](solution), *motion = split_.motions[a].data();
    for (size_t i = 0; i < x.size(); ++i) x[i] -= mean * motion[i];
  }
  for (int i : structure_.interface) x[i] += solution[i];
  const Array<double> correction = solveInterior(applyScaled(x).data());
  for (size_t k = 0; k < correction.size(); ++k) solution[interior_[k]] -= correction[k];
}

void SeparableSolver::condense(double* load, int columns) const {
  for (int j = 0; j < columns; ++j) condenseColumn(load + j * scaling_.size());
}

void SeparableSolver::recover(double* solution, int columns) const {
  for (int j = 0; j < columns; ++j) recoverColumn(solution + j * scaling_.size());
}

void SeparableSolver::solveConstrained(double* interfaceValues, int columns) const {
  for (int j = 0; neumann_ && j < columns; ++j)
    neumann_->solve(interfaceValues + j * structure_.interface.size());
}

}  // namespace Ieti::Details

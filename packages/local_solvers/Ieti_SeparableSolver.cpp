#include "Ieti_SeparableSolver.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

namespace Ieti::Details {

namespace {

// About the energy of the cheapest function that rises from 0 to 1 across the patch: the 1D
// stiffnesses in series, times the masses of the other directions.
double leastConductance(const KroneckerSum& sum) {
  double least = HUGE_VAL;
  for (int k = 0; k < sum.dimension; ++k) {
    double resistance = 0, mass = 1;
    for (size_t i = 0; i < sum.stiffness[k].size(); i += sum.size[k] + 1)
      resistance += 1 / sum.stiffness[k][i];
    for (int l = 0; l < sum.dimension; ++l)
      if (l != k) mass *= std::accumulate(sum.mass[l].begin(), sum.mass[l].end(), 0.0);
    least = std::min(least, mass / resistance);
  }
  return least;
}

}  // namespace

// A function that is cheap in the matrix, such as the constant on a stiff inclusion or across a
// thin patch, can be dear in the surrogate: by the range of D^2, and by the energy of D's own
// roughness.
double SeparableSolver::lowestEigenvalueGuess() const {
  const auto [least, most] = std::minmax_element(scaling_.begin(), scaling_.end());
  Array<double> variation(scaling_.size()), product(scaling_.size());
  for (size_t i = 0; i < variation.size(); ++i) variation[i] = scaling_[i] - *least;
  applyKroneckerSum(sum_, variation.data(), product.data());
  const double roughness =
      std::abs(dot(variation.data(), product.data(), product.size())) / leastConductance(sum_);
  return *least * *least / (*most * *most + roughness);
}

void SeparableSolver::factor(const LocalMatrix& matrix, Array<double>&) {
  sum_ = *matrix.separableApproximation();
  scaling_ = matrix.diagonal();
  const std::vector<double> separableDiagonal = diagonalOf(sum_);
  std::vector<int> active;
  interior_.clear();
  for (int i = 0; i < count(scaling_); ++i) {
    scaling_[i] = std::sqrt(scaling_[i] / separableDiagonal[i]);
    if (structure_.roles[i] == Role::Interior) interior_.push_back(i);
    if (structure_.roles[i] != Role::Excluded) active.push_back(i);
  }
  dirichlet_.emplace(sum_, scaling_, interior_, interior_, std::vector<Functional>(), nullptr);
  const int size = structure_.interfaceSize(), primal = structure_.primalSize();
  if (size == 0) return;

  std::vector<Functional> constraints = structure_.constraints;
  for (Functional& constraint : constraints)
    for (int& i : constraint.indices) i = structure_.interface[i];
  if (spansWholeGrid(sum_, active))
    mean_ = {structure_.interface, std::vector<double>(size, 1.0 / size)};
  neumann_.emplace(sum_, scaling_, active, structure_.interface, std::move(constraints),
                   mean_.indices.empty() ? nullptr : &mean_);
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
  applyKroneckerSum(sum_, x.data(), y.data());
  for (size_t i = 0; i < x.size(); ++i) y[i] *= scaling_[i];
  return y;
}

Array<double> SeparableSolver::solveInterior(const double* x) const {
  Array<double> values(interior_.size());
  for (size_t k = 0; k < values.size(); ++k) values[k] = x[interior_[k]];
  dirichlet_->solve(values.data());
  return values;
}

void SeparableSolver::condense(double* load) const {
  const Array<double> inside = solveInterior(load);
  Array<double> x(scaling_.size(), 0.0);
  for (size_t k = 0; k < inside.size(); ++k) x[interior_[k]] = load[interior_[k]] = inside[k];
  if (!neumann_) return;
  const Array<double> response = applyScaled(x);
  for (int i : structure_.interface) load[i] -= response[i];
  double total = 0;
  for (double value : response) total += value;
  mean_.addTo(load, total);
}

void SeparableSolver::recover(double* solution) const {
  if (!neumann_) return;
  const double mean = mean_(solution);
  Array<double> x(scaling_.size(), -mean);
  for (int i : structure_.interface) x[i] += solution[i];
  const Array<double> correction = solveInterior(applyScaled(x).data());
  for (size_t k = 0; k < correction.size(); ++k) solution[interior_[k]] -= correction[k];
}

void SeparableSolver::solveConstrained(double* interfaceValues) const {
  if (neumann_) neumann_->solve(interfaceValues);
}

}  // namespace Ieti::Details

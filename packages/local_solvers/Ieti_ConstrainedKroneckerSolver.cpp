#include "Ieti_ConstrainedKroneckerSolver.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "Ieti_Multifrontal.hpp"

namespace Ieti::Details {

ConstrainedKroneckerSolver::ConstrainedKroneckerSolver(
    const KroneckerSum& sum, const std::vector<double>& scaling, const std::vector<int>& active,
    const std::vector<int>& ports, std::vector<Functional> constraints, const Functional* mean)
    : inverse_(sum, active), constraints_(std::move(constraints)), hasConstant_(mean != nullptr) {
  std::vector<int> inBox(scaling.size(), -1);
  std::vector<bool> isActive(scaling.size());
  for (int i : active) isActive[i] = true;
  for (int i : inverse_.box()) {
    inBox[i] = count(inverseScaling_);
    inverseScaling_.push_back(1 / scaling[i]);
    if (!isActive[i]) constraints_.push_back({{i}, {1.0}});
  }
  if (hasConstant_) constraints_.push_back(*mean);
  for (Functional& constraint : constraints_)
    for (int& i : constraint.indices) i = inBox[i];
  for (int i : ports) ports_.push_back(inBox[i]);
  factorBorder();
}

void ConstrainedKroneckerSolver::solveScaled(double* x) const {
  for (size_t i = 0; i < inverseScaling_.size(); ++i) x[i] *= inverseScaling_[i];
  inverse_.solve(x);
  for (size_t i = 0; i < inverseScaling_.size(); ++i) x[i] *= inverseScaling_[i];
}

// With A = D P D, its kernel v = D^-1 1, and z = A^+ (f - C^T mu) + a v, the border reads
//   [ C A^+ C^T  -C v  -C 1 ] [ mu ]   [ C A^+ f - e ]
//   [ -(C v)^T     0     0  ] [ a  ] = [   -v^T f    ]
//   [ -(C 1)^T     0     0  ] [ c  ]   [   -1^T f    ]
// where the mean is a last row of C that does not see the constant.
void ConstrainedKroneckerSolver::factorBorder() {
  const int constraints = count(constraints_),
            size = constraints + (inverse_.singular() ? 1 : 0) + (hasConstant_ ? 1 : 0);
  DenseMatrix border(size, size);
  responses_ = DenseMatrix(count(ports_), size);
  std::vector<double> response;
  double scale = 0;
  for (int j = 0; j < size; ++j) {
    const bool isConstant = hasConstant_ && j + 1 == size;
    response.assign(inverseScaling_.size(), isConstant ? 1.0 : 0.0);
    if (j < constraints) {
      constraints_[j].addTo(response.data(), -1);
      solveScaled(response.data());
    } else if (!isConstant) {
      response = inverseScaling_;
    }
    // The last columns get the scale of the first, whose round-off would otherwise serve as pivots.
    if (j < constraints) scale = std::max(scale, std::abs(constraints_[j](response.data())));
    for (size_t i = 0; j >= constraints && scale > 0 && i < response.size(); ++i)
      response[i] *= scale;
    for (int i = 0; i < constraints - (isConstant ? 1 : 0); ++i) {
      border(i, j) = -constraints_[i](response.data());
      if (j >= constraints) border(j, i) = border(i, j);
    }
    for (int k = 0; k < count(ports_); ++k) responses_(k, j) = response[ports_[k]];
  }
  if (!border_.factor(std::move(border))) throwNotPositiveDefinite();
}

std::vector<double> ConstrainedKroneckerSolver::solve(double* values, int unit) const {
  Array<double> x(inverseScaling_.size(), 0.0);
  std::vector<double> border(responses_.columns(), 0.0);
  const int ports = count(ports_), constraints = count(constraints_);
  for (int k = 0; k < ports; ++k) x[ports_[k]] = values[k];
  for (int j = constraints; j < count(border); ++j)
    border[j] = -std::inner_product(values, values + ports, responses_.column(j), 0.0);
  solveScaled(x.data());
  for (int j = 0; j < constraints; ++j) border[j] = constraints_[j](x.data()) - (j == unit ? 1 : 0);
  border_.solve(asBlock(border.data(), count(border)));
  for (int k = 0; k < ports; ++k) values[k] = x[ports_[k]];
  multiply(1, responses_.block(), 'N', asBlock(border.data(), count(border)), 'N', 1,
           asBlock(values, ports));
  return border;
}

}  // namespace Ieti::Details

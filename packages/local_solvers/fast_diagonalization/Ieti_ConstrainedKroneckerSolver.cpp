#include "Ieti_ConstrainedKroneckerSolver.hpp"

#include <algorithm>
#include <cmath>

#include "Ieti_Multifrontal.hpp"

namespace Ieti::Details {

std::vector<int> withinComponent(const std::vector<int>& unknowns, int component, int size) {
  std::vector<int> within;
  within.reserve(std::min(count(unknowns), size));
  for (int i : unknowns)
    if (const int j = i - component * size; j >= 0 && j < size) within.push_back(j);
  return within;
}

ConstrainedKroneckerSolver::ConstrainedKroneckerSolver(const std::vector<KroneckerSum>& sums,
                                                       const std::vector<double>& scaling,
                                                       const std::vector<int>& active,
                                                       const std::vector<int>& ports,
                                                       FastDiagonalization::Support support,
                                                       std::vector<Functional> constraints,
                                                       const NullModeSplit& split)
    : constraints_(std::move(constraints)) {
  std::vector<int> box;
  for (int c = 0, size = sums[0].unknowns(); c < count(sums); ++c)
    for (int i :
         inverses_.emplace_back(sums[c], withinComponent(active, c, size), support).support())
      box.push_back(c * size + i);
  const std::vector<int> inBox = positionsIn(box, scaling.size()),
                         amongActive = positionsIn(active, scaling.size());
  inverseScaling_ = mapped(box, [&](int i) { return 1 / scaling[i]; });
  for (int i : box)
    if (amongActive[i] < 0) constraints_.push_back({{i}, {1.0}});
  append(constraints_, split.means);
  for (Functional& constraint : constraints_) constraint.indices = pick(inBox, constraint.indices);
  ports_ = pick(inBox, ports);
  portsAreAll_ = ports == box;
  factorBorder(freeModes(box, split), split.energy);
}

void ConstrainedKroneckerSolver::solveScaled(double* x) const {
  const double* factors = inverseScaling_.data();
  for (const FastDiagonalization& inverse : inverses_) {
    const size_t size = inverse.support().size();
    if (std::any_of(x, x + size, [](double value) { return value != 0; })) {
      for (size_t i = 0; i < size; ++i) x[i] *= factors[i];
      inverse.solve(x);
      for (size_t i = 0; i < size; ++i) x[i] *= factors[i];
    }
    x += size;
    factors += size;
  }
}

Vectors ConstrainedKroneckerSolver::freeModes(const std::vector<int>& box,
                                              const NullModeSplit& split) const {
  Vectors modes;
  size_t first = 0;
  for (const FastDiagonalization& inverse : inverses_) {
    if (inverse.singular())
      std::copy_n(&inverseScaling_[first], inverse.support().size(),
                  &modes.emplace_back(box.size(), 0.0)[first]);
    first += inverse.support().size();
  }
  for (const std::vector<double>& nullMode : split.nullModes) modes.push_back(pick(nullMode, box));
  return modes;
}

// With A = D P D, its null space V, and z = A^+ (f - C^T mu) + V a, the border reads
//   [ C A^+ C^T  -C V  -C R ] [ mu ]   [ C A^+ f - e ]
//   [ -(C V)^T     0     0  ] [ a  ] = [   -V^T f    ]
//   [ -(C R)^T     0    -E  ] [ c  ]   [   -R^T f    ]
// where the means are last rows of C that do not see the null modes.
void ConstrainedKroneckerSolver::factorBorder(const Vectors& modes, const DenseMatrix& energy) {
  const int constraints = count(constraints_), size = constraints + count(modes),
            nullModes = energy.rows(), firstNullMode = size - nullModes;
  DenseMatrix border(size, size);
  responses_ = DenseMatrix(count(ports_), size);
  std::vector<double> response;
  double scale = 0;
  for (int j = 0; j < size; ++j) {
    if (j < constraints) {
      response.assign(inverseScaling_.size(), 0.0);
      constraints_[j].addTo(response.data(), -1);
      solveScaled(response.data());
      scale = std::max(scale, std::abs(constraints_[j](response.data())));
    } else {
      // The last columns get the scale of the first, whose round-off would otherwise serve as
      // pivots.
      response = times(scale > 0 ? scale : 1, modes[j - constraints]);
    }
    const int rows = std::min(j + 1, constraints - (j >= firstNullMode ? nullModes : 0));
    for (int i = 0; i < rows; ++i) border(j, i) = border(i, j) = -constraints_[i](response.data());
    for (int a = 0; j >= firstNullMode && a < nullModes; ++a)
      border(firstNullMode + a, j) = -scale * (scale * energy(a, j - firstNullMode));
    for (int k = 0; k < count(ports_); ++k) responses_(k, j) = response[ports_[k]];
  }
  if (!border_.factor(std::move(border))) throwNotPositiveDefinite();
}

std::vector<double> ConstrainedKroneckerSolver::beginSolve(double* values) const {
  std::vector<double> border(responses_.columns(), 0.0);
  const int ports = count(ports_), constraints = count(constraints_);
  for (int j = constraints; j < count(border); ++j)
    border[j] = -dot(values, responses_.column(j), ports);
  const auto solveAndEvaluate = [&](double* x) {
    solveScaled(x);
    for (int j = 0; j < constraints; ++j) border[j] = constraints_[j](x);
  };
  if (portsAreAll_) {
    solveAndEvaluate(values);
  } else {
    Array<double> x(inverseScaling_.size(), 0.0);
    for (int k = 0; k < ports; ++k) x[ports_[k]] = values[k];
    solveAndEvaluate(x.data());
    for (int k = 0; k < ports; ++k) values[k] = x[ports_[k]];
  }
  if (!border.empty()) border_.solve(asBlock(border.data(), count(border)));
  return border;
}

void ConstrainedKroneckerSolver::finishSolve(const std::vector<double>& border,
                                             double* values) const {
  if (border.empty()) return;
  multiply(1, responses_.block(), 'N', asBlock(border.data(), count(border)), 'N', 1,
           asBlock(values, count(ports_)));
}

void ConstrainedKroneckerSolver::solve(double* values) const {
  finishSolve(beginSolve(values), values);
}

DenseMatrix ConstrainedKroneckerSolver::borderResponses(int constraints) const {
  DenseMatrix columns(responses_.columns(), constraints,
                      [](int i, int j) { return i == j ? 1 : 0; });
  if (constraints > 0) border_.solve(columns.block());
  return columns;
}

}  // namespace Ieti::Details

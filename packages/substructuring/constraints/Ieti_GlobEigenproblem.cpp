#include "Ieti_GlobEigenproblem.hpp"

#include <algorithm>
#include <cmath>

#include "Ieti_Errors.hpp"

namespace Ieti::Details {
namespace {

using Vector = std::vector<double>;

DenseMatrix inverseOf(DenseMatrix a) {
  auto inverse = inverseOfDefinite(std::move(a));
  if (!inverse)
    throw Error(
        "adaptive constraints: a Schur complement is singular or indefinite on an edge or face");
  return std::move(*inverse);
}

// From the compliances of the sharers' values to that of the jumps: blocks C_0 + delta_ab C_a.
DenseMatrix complianceOfJumps(const std::vector<DenseMatrix>& ofSharer) {
  const int n = ofSharer[0].rows(), jumps = count(ofSharer) - 1;
  DenseMatrix result(jumps * n, jumps * n);
  for (int b = 0; b < jumps; ++b)
    for (int j = 0; j < n; ++j) {
      for (int a = 0; a < jumps; ++a)
        std::copy_n(ofSharer[0].column(j), n, &result(a * n, b * n + j));
      addScaled(1, ofSharer[b + 1].column(j), &result(b * n, b * n + j), n);
    }
  return result;
}

// B. The average leaves sharer t with y_t - sum of D_a y_a; Deluxe makes that the least possible.
DenseMatrix averagingCompliance(std::vector<GlobSharer>& sharers) {
  if (sharers[0].weights.empty())
    return complianceOfJumps(tabulated(
        sharers.size(), [&](int t) { return inverseOf(std::move(sharers[t].stiffness)); }));
  const int n = sharers[0].stiffness.rows(), size = (count(sharers) - 1) * n;
  DenseMatrix energy(size, size);
  Vector weight(size);
  for (int t = 0; t < count(sharers); ++t) {
    for (int i = 0; i < size; ++i)
      weight[i] = (i / n + 1 == t ? 1 : 0) - sharers[i / n + 1].weights[i % n];
    for (int j = 0; j < size; ++j)
      for (int i = j; i < size; ++i)
        energy(i, j) += weight[i] * sharers[t].stiffness(i % n, j % n) * weight[j];
  }
  return inverseOf(std::move(energy));
}

/// N, for the jumps that the primal constraints leave free.
class JumpCompliance {
 public:
  explicit JumpCompliance(std::vector<GlobSharer>& sharers)
      : unknowns_(sharers[0].stiffness.rows()),
        stride_(sharers[0].compliance.rows()),
        jumps_(count(sharers) - 1) {
    matrix_ = complianceOfJumps(
        tabulated(sharers.size(), [&](int t) { return std::move(sharers[t].compliance); }));
    firstDiagonal_ = matrix_.diagonal();
    for (int c = unknowns_; c < stride_; ++c) forbid({1.0}, c);
  }

  /// Makes the functional with these weights, which start at entry `first`, vanish on every jump.
  void forbid(const Vector& weights, int first = 0) {
    constexpr double negligiblePivot = 1e-14;
    const int size = matrix_.rows(), length = count(weights);
    Vector response(size);
    const Block column = asBlock(response.data(), size);
    for (int start = first; start < size; start += stride_) {
      multiply(1, matrix_.block().part(0, start, size, length), 'N',
               asBlock(weights.data(), length), 'N', 0, column);
      const double pivot = dot(weights.data(), &response[start], length);
      double before = 0;
      for (int k = 0; k < length; ++k)
        before += weights[k] * weights[k] * firstDiagonal_[start + k];
      if (!(pivot > negligiblePivot * before)) continue;  // it vanishes already
      for (double& value : response) value /= std::sqrt(pivot);
      multiply(-1, column, 'N', column, 'T', 1, matrix_.block());
    }
  }

  DenseMatrix onUnknowns() const {
    DenseMatrix result(jumps_ * unknowns_, jumps_ * unknowns_);
    for (int j = 0; j < result.columns(); ++j)
      for (int a = 0; a < jumps_; ++a)
        std::copy_n(matrix_.column(j / unknowns_ * stride_ + j % unknowns_) + a * stride_,
                    unknowns_, &result(a * unknowns_, j));
    return result;
  }

 private:
  int unknowns_, stride_, jumps_;
  DenseMatrix matrix_;
  Vector firstDiagonal_;
};

/// Constraints that are orthogonal where soft unknowns count more than stiff ones, as the local
/// solvers see them.
class ConstraintBasis {
 public:
  ConstraintBasis(const DenseMatrix& averaging, int unknowns) : metric_(unknowns, 0.0) {
    for (int i = 0; i < averaging.rows(); ++i) metric_[i % unknowns] += averaging(i, i);
  }

  /// False if it depends on the others.
  bool add(Vector weights) {
    constexpr double minSine = 1e-5;
    normalize(weights);
    const double before = product(weights, weights);
    for (int sweep = 0; sweep < 2; ++sweep)
      for (const Vector& other : vectors)
        addScaled(-product(other, weights) / product(other, other), other, weights);
    if (!(product(weights, weights) > minSine * minSine * before)) return false;
    normalize(weights);
    vectors.push_back(std::move(weights));
    return true;
  }

  std::vector<Vector> vectors;

 private:
  double product(const Vector& a, const Vector& b) const {
    double sum = 0;
    for (size_t k = 0; k < a.size(); ++k) sum += a[k] * metric_[k] * b[k];
    return sum;
  }
  static void normalize(Vector& weights) {
    const double largest = std::max(maxOf(weights), -minOf(weights));
    for (double& weight : weights) weight /= largest;
  }

  Vector metric_;
};

// An eigenvector has weights for each jump, but a constraint is the same for all sharers. So it is
// taken from the jump that adds most to phi^T B phi.
Vector dominantPart(const double* phi, const DenseMatrix& averaging, int unknowns) {
  Vector jumps(averaging.rows());
  multiply(1, averaging.block(), 'N', asBlock(phi, count(jumps)), 'N', 0,
           asBlock(jumps.data(), count(jumps)));
  const auto energyOf = [&](int t) {
    return dot(phi + t * unknowns, &jumps[t * unknowns], unknowns);
  };
  const int best = unknowns * bestOf(indicesBelow(count(jumps) / unknowns), energyOf);
  return {phi + best, phi + best + unknowns};
}

}  // namespace

std::vector<Vector> findGlobConstraints(std::vector<GlobSharer> sharers,
                                        std::vector<Vector> present, double threshold) {
  // Sharer 0 enters every block, where a soft one would drown the others.
  std::swap(sharers[0],
            bestOf(sharers, [](auto& sharer) { return sumOf(sharer.stiffness.diagonal()); }));
  const int unknowns = sharers[0].stiffness.rows(), jumps = count(sharers) - 1;
  JumpCompliance compliance(sharers);
  const DenseMatrix averaging = averagingCompliance(sharers);
  ConstraintBasis basis(averaging, unknowns);
  for (Vector& weights : present) basis.add(std::move(weights));
  const int old = count(basis.vectors);

  // A constraint removes up to `jumps` eigenvalues. With two sharers one round does it all.
  for (bool again = true; again;) {
    const DenseMatrix vectors = eigenvectorsAbove(threshold, compliance.onUnknowns(), averaging);
    again = false;
    for (int k = 0; k * jumps < vectors.columns(); ++k)
      if (basis.add(dominantPart(vectors.column(k), averaging, unknowns)) && jumps > 1) {
        compliance.forbid(basis.vectors.back());
        again = true;
      }
  }
  return {basis.vectors.begin() + old, basis.vectors.end()};
}

}  // namespace Ieti::Details

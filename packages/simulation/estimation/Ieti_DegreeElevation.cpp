#include "Ieti_DegreeElevation.hpp"

#include "Ieti_Quadrature.hpp"

namespace Ieti::Details {
namespace {

// A polynomial of degree p that is taken for one of degree n has a blossom with n arguments. That
// is the mean of its own blossom over all choices of p of them. Any span of the function's support
// gives these; the longest is the best conditioned.
LineMap elevationBetween(const KnotVector& lower, const KnotVector& higher) {
  const int p = lower.degree, n = higher.degree;
  LineMap map{p + 1, lower.size()};
  std::vector<int> isChosen(n, 0);
  std::fill_n(isChosen.begin(), p, 1);
  for (int i = 0; i < higher.size(); ++i) {
    const double* support = &higher.knots[i];
    const int span =
        bestOf(indicesBelow(n + 1), [&](int j) { return support[j + 1] - support[j]; });
    const int first =
        map.first.emplace_back(lower.firstActive((support[span] + support[span + 1]) / 2));
    BasisValues sums{}, arguments{}, row;
    int choices = 0;
    do {
      for (int j = 0, next = 0; j < n; ++j)
        if (isChosen[j] != 0) arguments[next++] = support[j + 1];
      blossomRow(lower, first, arguments.data(), row);
      addScaled(1, row.data(), sums.data(), map.width);
      ++choices;
    } while (std::prev_permutation(isChosen.begin(), isChosen.end()));
    for (int a = 0; a <= p; ++a) map.weights.push_back(sums[a] / choices);
  }
  return map;
}

void scaleEntries(const std::vector<double>& weights, bool divides, std::vector<double>& values) {
  for (size_t start = 0; !weights.empty() && start < values.size(); start += weights.size())
    for (size_t i = 0; i < weights.size(); ++i)
      values[start + i] *= divides ? 1 / weights[i] : weights[i];
}

}  // namespace

// P keeps the values at both ends, and projects the derivative in L2. At degree 1 that would be
// interpolation, which does not keep means, so there it projects the function itself.
DegreeElevation::Line DegreeElevation::lineBetween(const KnotVector& lower,
                                                   const KnotVector& higher) {
  const int p = lower.degree, last = lower.size() - 1, derivative = p > 1 ? 1 : 0;
  // A lower B-spline overlaps at most this many higher ones. The first bound is for one degree
  // more, and the second for a C0 basis with any number more.
  const int band = std::max(3 * p + 2, 2 * higher.degree + 1);
  const Rule rule = compositeRule(lower, p + 1);
  const BasisTable low(lower, rule), high(higher, rule);
  Line line{elevationBetween(lower, higher),
            {std::min(higher.size(), band), higher.size()},
            {lower.size(), p}};
  LineMap& b = line.b;
  b.first = tabulated(
      lower.size(), [&](int i) { return std::min(high.first[low.begin[i]], b.columns - b.width); });
  b.weights.assign(b.first.size() * b.width, 0.0);
  for (int q = 0; q < count(rule.nodes); ++q)
    for (int i = std::max(1, low.first[q]); i < std::min(last, low.first[q] + low.width); ++i) {
      const double *ofLow = &low.table[derivative][static_cast<size_t>(q) * low.width],
                   *ofHigh = &high.table[derivative][static_cast<size_t>(q) * high.width];
      const double test = rule.weights[q] * ofLow[i - low.first[q]];
      for (int a = 0; a < low.width; ++a) line.transposedA(low.first[q] + a, i) += test * ofLow[a];
      addScaled(test, ofHigh,
                &b.weights[static_cast<size_t>(i) * b.width + high.first[q] - b.first[i]],
                high.width);
    }
  line.transposedA(0, 0) = line.transposedA(last, last) = b.weights.front() = b.weights.back() = 1;
  line.transposedA.factor();
  return line;
}

DegreeElevation::DegreeElevation(const PatchSpace& lower, const PatchSpace& higher)
    : lower_(lower),
      higher_(higher),
      weights_(higher.weights()),
      lines_(tabulated(lower.dimension(),
                       [&](int k) { return lineBetween(lower.basis[k], higher.basis[k]); })) {}

std::vector<double> DegreeElevation::elevated(const std::vector<double>& coefficients) const {
  GridValues x{lower_.size(), lower_.weighted(coefficients)};
  for (int k = 0; k < count(lines_); ++k) x = lines_[k].elevation.apply(k, x);
  scaleEntries(weights_, true, x.values);
  return std::move(x.values);
}

// Direction 0 is the slowest to work on, and so has the smallest grid.
void DegreeElevation::removeLowerPart(std::vector<double>& load) const {
  scaleEntries(weights_, true, load);
  GridValues x{higher_.size(), std::move(load)}, part;
  for (int k = count(lines_) - 1; k >= 0; --k)
    part = lines_[k].elevation.applyTransposed(k, part.values.empty() ? x : part);
  for (int k = 0; k < count(lines_); ++k) {
    const int stride = strideOf(part.size, k);
    lines_[k].transposedA.solve(part.values.data(), stride,
                                count(part.values) / (stride * part.size[k]));
  }
  for (int k = 0; k < count(lines_); ++k) part = lines_[k].b.applyTransposed(k, part);
  addScaled(-1, part.values, load = std::move(x.values));
  scaleEntries(weights_, false, load);
}

}  // namespace Ieti::Details

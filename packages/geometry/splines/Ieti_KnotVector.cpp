#include "Ieti_KnotVector.hpp"

#include <numeric>

#include "Ieti_Array.hpp"
#include "Ieti_BandedLu.hpp"

namespace Ieti::Details {
namespace {

// One step of the Cox-de Boor recursion, from degree - 1 to degree on the span that starts at
// `span`.
void raiseDegree(const double* span, int degree, double t, double* values, double* derivatives) {
  double carried = 0, previous = 0;
  for (int a = 0; a < degree; ++a) {
    const double left = span[a + 1 - degree], right = span[a + 1];
    const double scaled = values[a] / (right - left);
    values[a] = carried + (right - t) * scaled;
    carried = (t - left) * scaled;
    if (derivatives != nullptr) derivatives[a] = degree * (previous - scaled);
    previous = scaled;
  }
  values[degree] = carried;
  if (derivatives != nullptr) derivatives[degree] = degree * previous;
}

void evaluateSpan(const double* span, int degree, double t, double* __restrict values,
                  double* __restrict derivatives) {
  values[0] = 1;
  derivatives[0] = 0;
#pragma GCC unroll 4
  for (int k = 1; k <= degree; ++k)
    raiseDegree(span, k, t, values, k == degree ? derivatives : nullptr);
}

// With a known degree, the recursion stays in registers.
template <int Degree>
[[gnu::flatten]] void evaluateUnrolled(const double* span, double t, BasisValues& values,
                                       BasisValues& derivatives) {
  evaluateSpan(span, Degree, t, values.data(), derivatives.data());
}

// The B-splines at their Greville points. The matrix is totally positive, and so needs no pivoting.
BandedLu collocationOf(const KnotVector& basis) {
  BandedLu matrix(basis.size(), basis.degree);
  BasisValues row, unused;
  for (int i = 0; i < basis.size(); ++i) {
    const int first = basis.evaluate(basis.greville(i), row, unused);
    for (int a = 0; a <= basis.degree; ++a) matrix(i, first + a) = row[a];
  }
  matrix.factor();
  return matrix;
}

int raisedMultiplicity(int multiplicity, int degree, int newDegree) {
  return std::max(1, multiplicity + newDegree - degree);
}

}  // namespace

int KnotVector::firstActive(double t) const {
  const auto inner = knots.begin() + degree + 1;
  return static_cast<int>(std::upper_bound(inner, knots.begin() + size(), t) - inner);
}

void KnotVector::evaluateOn(int first, double t, BasisValues& values,
                            BasisValues& derivatives) const {
  const double* span = &knots[first + degree];
  if (degree == 1) return evaluateUnrolled<1>(span, t, values, derivatives);
  if (degree == 2) return evaluateUnrolled<2>(span, t, values, derivatives);
  if (degree == 3) return evaluateUnrolled<3>(span, t, values, derivatives);
  if (degree == 4) return evaluateUnrolled<4>(span, t, values, derivatives);
  evaluateSpan(span, degree, t, values.data(), derivatives.data());
}

int KnotVector::evaluate(double t, BasisValues& values, BasisValues& derivatives) const {
  const int first = firstActive(t);
  evaluateOn(first, t, values, derivatives);
  return first;
}

std::vector<double> KnotVector::breaks() const {
  std::vector<double> result = knots;
  result.erase(std::unique(result.begin(), result.end()), result.end());
  return result;
}

int KnotVector::multiplicity(double t) const {
  const auto range = std::equal_range(knots.begin(), knots.end(), t);
  return static_cast<int>(range.second - range.first);
}

double KnotVector::greville(int i) const {
  return degree == 0 ? 0.0 : std::accumulate(&knots[i + 1], &knots[i + 1] + degree, 0.0) / degree;
}

std::vector<double> KnotVector::steps(int parts, int most) const {
  const std::vector<double> ends = breaks();
  const long long all = static_cast<long long>(count(ends) - 1) * parts;
  const long long taken = std::min<long long>(all, most);
  return tabulated(taken + 1, [&](long long s) {
    const long long step = s * all / taken, span = step / parts;
    if (s == taken) return ends.back();
    return ends[span] + (ends[span + 1] - ends[span]) * static_cast<double>(step % parts) / parts;
  });
}

KnotVector KnotVector::refined(int newDegree, const std::vector<int>& parts,
                               bool subdivideFirst) const {
  const std::vector<double> old = breaks();
  const int inserted = subdivideFirst ? raisedMultiplicity(1, degree, newDegree) : 1;
  KnotVector result{newDegree, {}};
  for (int b = 0; b < count(old); ++b) {
    for (int part = 1; b > 0 && part < parts[b - 1]; ++part)
      result.knots.insert(result.knots.end(), inserted,
                          old[b - 1] + (old[b] - old[b - 1]) * part / parts[b - 1]);
    result.knots.insert(result.knots.end(),
                        raisedMultiplicity(multiplicity(old[b]), degree, newDegree), old[b]);
  }
  return result;
}

double KnotVector::refinedSize(int newDegree, const std::vector<int>& parts,
                               bool subdivideFirst) const {
  const double inserted = subdivideFirst ? raisedMultiplicity(1, degree, newDegree) : 1;
  return refined(newDegree, 1, false).size() + inserted * (sumOf(parts) - spans());
}

void KnotVector::interpolate(double* values, int stride, int blocks) const {
  collocationOf(*this).solve(values, stride, blocks);
}

void blossomRow(const KnotVector& basis, int first, const double* arguments, BasisValues& weights) {
  weights[0] = 1;
  for (int k = 1; k <= basis.degree; ++k)
    raiseDegree(&basis.knots[first + basis.degree], k, arguments[k - 1], weights.data(), nullptr);
}

int refinementRow(const KnotVector& source, const KnotVector& target, int i, BasisValues& weights) {
  const int first = source.firstActive(target.knots[i]);
  blossomRow(source, first, &target.knots[i + 1], weights);
  return first;
}

}  // namespace Ieti::Details

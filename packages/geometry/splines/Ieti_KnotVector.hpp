#pragma once

#include <algorithm>
#include <array>
#include <vector>

namespace Ieti::Details {

constexpr int maxDegree = 32;
using BasisValues = std::array<double, maxDegree + 1>;

/// The B-splines of one direction. The default is the constant of an unused direction.
struct KnotVector {
  int degree = 0;
  std::vector<double> knots{0.0, 1.0};

  int size() const { return static_cast<int>(knots.size()) - degree - 1; }
  /// The first of the degree + 1 functions that live on the span of t.
  int firstActive(double t) const;
  /// Their values and derivatives at t. Returns firstActive(t).
  int evaluate(double t, BasisValues& values, BasisValues& derivatives) const;
  /// The same for the polynomials of the span with this first function, wherever t is.
  void evaluateOn(int first, double t, BasisValues& values, BasisValues& derivatives) const;
  /// The distinct knots.
  std::vector<double> breaks() const;
  int spans() const { return static_cast<int>(breaks().size()) - 1; }
  int multiplicity(double t) const;
  double greville(int i) const;
  /// Parameters from 0 to 1, with `parts` equal steps in each span, thinned out to `most` steps in
  /// all.
  std::vector<double> steps(int parts, int most) const;

  /// Cuts span s into parts[s] equal ones and changes the degree, keeping the smoothness at the old
  /// knots. New knots are simple, unless `subdivideFirst` raises them with the degree.
  KnotVector refined(int newDegree, const std::vector<int>& parts, bool subdivideFirst) const;
  /// The same with as many parts in every span.
  KnotVector refined(int newDegree, int parts, bool subdivideFirst) const {
    return refined(newDegree, std::vector<int>(spans(), parts), subdivideFirst);
  }
  /// The size of refined(), without building it.
  double refinedSize(int newDegree, const std::vector<int>& parts, bool subdivideFirst) const;

  /// Replaces values at the Greville points, `stride` apart, by the interpolant's coefficients:
  /// `stride` adjacent lines at a time, in `blocks` consecutive blocks.
  void interpolate(double* values, int stride, int blocks) const;
};

/// Writes the blossom of one polynomial piece, at `degree` arguments, as a combination of the
/// coefficients from `first` on. The piece is the span on which those are active.
void blossomRow(const KnotVector& basis, int first, const double* arguments, BasisValues& weights);

/// Coefficient i on `target` as a combination of coefficients from the returned index on, for a
/// target of the same degree that refines part of `source` (the Oslo algorithm).
int refinementRow(const KnotVector& source, const KnotVector& target, int i, BasisValues& weights);

/// The interval between `breaks` that holds t, or the nearest.
inline int spanOf(const std::vector<double>& breaks, double t) {
  const auto inner = breaks.begin() + 1;
  return static_cast<int>(std::upper_bound(inner, breaks.end() - 1, t) - inner);
}

}  // namespace Ieti::Details

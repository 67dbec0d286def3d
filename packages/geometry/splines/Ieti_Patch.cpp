#include "Ieti_Patch.hpp"

#include "Ieti_Array.hpp"
#include "Ieti_Text.hpp"

namespace Ieti::Details {
namespace {

/// A point times its weight, and the weight.
struct Homogeneous {
  double entries[4] = {};

  void add(double factor, const Homogeneous& other) {
#pragma omp simd
    for (int i = 0; i < 4; ++i) entries[i] += factor * other.entries[i];
  }
  Point point() const { return {entries[0], entries[1], entries[2]}; }
};

void checkKnots(const Patch& patch, int k) {
  const KnotVector& basis = patch.basis[k];
  const auto fail = [&](const auto&... cause) {
    refuse(patch.place, ": direction ", k + 1, ": ", cause...);
  };
  if (basis.degree < 1 || basis.degree > maxDegree)
    fail("degree ", basis.degree, " is outside the range from 1 to ", maxDegree);
  if (basis.size() <= basis.degree)
    fail(basis.knots.size(), " knots are too few for degree ", basis.degree);
  if (!std::is_sorted(basis.knots.begin(), basis.knots.end())) fail("the knots decrease");
  const double length = basis.knots[basis.size()] - basis.knots[basis.degree];
  if (!(length > 1e-100 &&
        basis.knots.back() - basis.knots.front() < 1e12 * std::min(length, 1e100)))
    fail("the knots span no usable interval");
}

// Knots that differ by round-off alone are one knot.
void mergeCloseKnots(KnotVector& basis) {
  const double tolerance = 1e-11 * (basis.knots[basis.size()] - basis.knots[basis.degree]);
  for (int i = 1; i < count(basis.knots); ++i)
    if (basis.knots[i] - basis.knots[i - 1] <= tolerance) basis.knots[i] = basis.knots[i - 1];
}

// A knot of multiplicity degree + 1 separates two layers of control points, which must coincide.
void checkContinuity(const Patch& patch, int k) {
  const KnotVector& basis = patch.basis[k];
  const Index size = patch.size();
  const double tolerance = 1e-5 * patch.boundingBox().diameter();
  for (double t : basis.breaks()) {
    const int repeats = basis.multiplicity(t);
    if (repeats > basis.degree + 1)
      refuse(patch.place, ": direction ", k + 1, ": knot ", t,
             " is repeated more than degree + 1 times");
    if (repeats <= basis.degree || t <= basis.knots[basis.degree] || t >= basis.knots[basis.size()])
      continue;
    for (Index i : indicesIn(size).layer(k, basis.firstActive(t))) {
      const int after = flatten(i, size);
      --i[k];
      const int before = flatten(i, size);
      if (norm(patch.points[after] - patch.points[before]) > tolerance ||
          (patch.rational() && std::abs(patch.weights[after] / patch.weights[before] - 1) > 1e-5))
        refuse(patch.place, ": direction ", k + 1, ": the patch is discontinuous at knot ", t);
    }
  }
}

}  // namespace

Point MappedPoint::gradient(const Point& parametric) const {
  Point sum{};
  for (int k = 0; k < 3; ++k) sum = sum + parametric[k] * cofactor(k);
  return (1 / jacobian()) * sum;
}

// The sums run one direction at a time, in homogeneous coordinates.
MappedPoint Patch::map(const Point& u) const {
  std::array<BasisValues, 3> values, slopes;
  Index first{};
  for (int k = 0; k < 3; ++k) first[k] = basis[k].evaluate(u[k], values[k], slopes[k]);
  const Point& origin = points[0];  // differences keep their digits far from (0, 0, 0)
  const Index extent = size();
  Homogeneous sum, derivative[3];
  for (int a2 = 0; a2 <= basis[2].degree; ++a2) {
    Homogeneous plane, plane0, plane1;
    for (int a1 = 0; a1 <= basis[1].degree; ++a1) {
      Homogeneous line, line0;
      const int start = flatten({first[0], first[1] + a1, first[2] + a2}, extent);
      for (int a0 = 0; a0 <= basis[0].degree; ++a0) {
        const Point x = points[start + a0] - origin;
        const double w = rational() ? weights[start + a0] : 1.0;
        const Homogeneous point{{w * x[0], w * x[1], w * x[2], w}};
        line.add(values[0][a0], point);
        line0.add(slopes[0][a0], point);
      }
      plane.add(values[1][a1], line);
      plane0.add(values[1][a1], line0);
      plane1.add(slopes[1][a1], line);
    }
    sum.add(values[2][a2], plane);
    derivative[0].add(values[2][a2], plane0);
    derivative[1].add(values[2][a2], plane1);
    derivative[2].add(slopes[2][a2], plane);
  }
  MappedPoint at{sum.point(), {}, sum.entries[3]};
  for (int k = 0; k < dimension; ++k) {
    at.tangent[k] = derivative[k].point();
    at.weightGradient[k] = derivative[k].entries[3];
  }
  at.x = (1 / at.weight) * at.x;
  for (int k = 0; k < dimension; ++k)
    at.tangent[k] = (1 / at.weight) * (at.tangent[k] - at.weightGradient[k] * at.x);
  at.x = at.x + origin;
  if (dimension == 2)
    at.tangent[2] = surface ? unit(cross(at.tangent[0], at.tangent[1])) : Point{0, 0, 1};
  return at;
}

Patch Patch::restricted(int direction, double from, double to) const {
  const KnotVector& source = basis[direction];
  Patch result{dimension, basis, {}, {}, place, surface, precision, axisymmetric};
  KnotVector& target = result.basis[direction];
  target.knots.assign(source.degree + 1, from);
  for (double t : source.breaks())
    if (from < t && t < to)
      target.knots.insert(target.knots.end(), std::min(source.degree, source.multiplicity(t)), t);
  target.knots.insert(target.knots.end(), source.degree + 1, to);

  if (target.knots == source.knots) {
    result.points = points;
    result.weights = weights;
  } else {
    const Index oldSize = size();
    for (Index i : indicesIn(result.size())) {
      BasisValues row;
      i[direction] = refinementRow(source, target, i[direction], row);
      Point sum{};
      double weight = 0;
      for (int a = 0; a <= source.degree; ++a, ++i[direction]) {
        const double factor = row[a] * (rational() ? weights[flatten(i, oldSize)] : 1.0);
        sum = sum + factor * points[flatten(i, oldSize)];
        weight += factor;
      }
      result.points.push_back((1 / weight) * sum);
      if (rational()) result.weights.push_back(weight);
    }
  }
  for (double& t : target.knots) t = (t - from) / (to - from);
  return result;
}

Patch Patch::extruded(double height) const {
  Patch result = *this;
  result.dimension = 3;
  result.basis[2] = {1, {0, 0, 1, 1}};
  for (const Point& point : points) result.points.push_back(point + Point{0, 0, height});
  append(result.weights, weights);
  return result;
}

Point Patch::project(const Point& x, const Box& range, Point u, double accuracy) const {
  for (int iteration = 0; iteration < 50; ++iteration) {
    const MappedPoint at = map(u);
    std::array<Point, 3> normal{};
    Point right{};
    double scale = 0;
    for (int k = 0; k < dimension; ++k) scale += dot(at.tangent[k], at.tangent[k]);
    if (!(scale > 0)) break;
    const auto isFree = [&](int k) { return range.lower[k] < range.upper[k]; };
    for (int k = 0; k < 3; ++k) {
      for (int l = 0; l < 3; ++l)
        normal[k][l] = isFree(k) && isFree(l) ? dot(at.tangent[k], at.tangent[l]) / scale : 0.0;
      normal[k][k] += isFree(k) ? 1e-15 : 1.0;  // keeps collapsed sides solvable
      right[k] = isFree(k) ? dot(at.tangent[k], x - at.x) / scale : 0.0;
    }
    const Point step = MappedPoint{{}, normal}.gradient(right);
    if (!std::isfinite(norm(step))) break;
    const Point previous = u;
    for (int k = 0; k < 3; ++k)
      u[k] = std::clamp(u[k] + std::clamp(step[k], -0.25, 0.25), range.lower[k], range.upper[k]);
    if (norm(u - previous) < accuracy) break;
  }
  return u;
}

Point Patch::nearestParameter(const Point& x) const {
  const Box range = parameterRange(dimension);
  auto starts = mapped(ParameterGrid::overSpans(*this, dimension == 2 ? 48 : 12).points(),
                       [&](const Point& u) { return std::pair(norm(map(u).x - x), u); });
  const int tries = std::min(4, count(starts));
  std::partial_sort(starts.begin(), starts.begin() + tries, starts.end());
  auto best = starts[0];
  const double exact = 1e-13 * (norm(x) + norm(points.back() - points.front()));
  for (int s = 0; s < tries && best.first > exact; ++s) {
    // Starting off the boundary avoids the singular Jacobians of collapsed sides.
    const Point u = project(x, range, 0.99 * starts[s].second + 0.01 * range.centre(), 1e-14);
    best = std::min(best, {norm(map(u).x - x), u});
  }
  return best.second;
}

std::optional<Point> Patch::parameterOf(const Point& x, const std::optional<Point>& start) const {
  constexpr double lastStep = 1e-8;  // Newton's error is then about its square
  const Point u =
      start ? project(x, parameterRange(dimension), *start, lastStep) : nearestParameter(x);
  if (norm(map(u).x - x) > onPatchTolerance * boundingBox().diameter()) return std::nullopt;
  return u;
}

Box paddedBox(const Patch& patch) {
  return patch.boundingBox().padded(onPatchTolerance * patch.boundingBox().diameter());
}

Patch normalized(Patch patch) {
  double expected = 1;
  for (int k = 0; k < patch.dimension; ++k) {
    checkKnots(patch, k);
    mergeCloseKnots(patch.basis[k]);
    expected *= patch.basis[k].size();
  }
  if (count(patch.points) != expected)
    refuse(patch.place, ": ", patch.points.size(),
           " control points, but the knots and degrees need ", expected);
  if (patch.rational() && count(patch.weights) != expected)
    refuse(patch.place, ": ", patch.weights.size(), " weights, but the knots and degrees need ",
           expected);
  for (int i = 0; i < count(patch.points); ++i) {
    if (patch.rational() && !(patch.weights[i] > 1e-50 && patch.weights[i] < 1e50))
      refuse(patch.place, ": weight ", i + 1, " is ", patch.weights[i],
             ", but weights must be positive (1e-50 to 1e50)");
    if (!(norm(patch.points[i]) < 1e50))
      refuse(patch.place, ": control point ", i + 1, " is not finite or beyond 1e50");
  }
  if (allOf(patch.weights, [&](double w) { return w == patch.weights[0]; })) patch.weights.clear();
  for (int k = 0; k < patch.dimension; ++k) {
    checkContinuity(patch, k);
    const KnotVector& basis = patch.basis[k];
    patch = patch.restricted(k, basis.knots[basis.degree], basis.knots[basis.size()]);
  }
  return patch;
}

Box parameterRange(int dimension) { return {{0, 0, 0}, {1, 1, dimension == 3 ? 1.0 : 0.0}}; }

ParameterGrid ParameterGrid::overSpans(const Patch& patch, int most) {
  ParameterGrid grid;
  for (int k = 0; k < patch.dimension; ++k)
    grid.values[k] = patch.basis[k].steps(2 * patch.basis[k].degree, most);
  return grid;
}

}  // namespace Ieti::Details

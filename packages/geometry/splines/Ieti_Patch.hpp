#pragma once

#include <optional>
#include <string>
#include <vector>

#include "Ieti_KnotVector.hpp"
#include "Ieti_Point.hpp"

namespace Ieti::Details {

using TensorBasis = std::array<KnotVector, 3>;
inline Index sizeOf(const TensorBasis& basis) {
  return {basis[0].size(), basis[1].size(), basis[2].size()};
}
inline int highestDegreeOf(const TensorBasis& basis) {
  return std::max({basis[0].degree, basis[1].degree, basis[2].degree});
}

/// Visits (flat index, value, parametric gradient) of the functions that live at parameter u.
template <class Visit>
void forEachActive(const TensorBasis& basis, const Point& u, const Visit& visit) {
  std::array<BasisValues, 3> v, d;
  Index first{}, width{};
  for (int k = 0; k < 3; ++k) {
    first[k] = basis[k].evaluate(u[k], v[k], d[k]);
    width[k] = basis[k].degree + 1;
  }
  const Index size = sizeOf(basis);
  const int corner = flatten(first, size);
  for (const Index& a : indicesIn(width)) {
    const double x = v[0][a[0]], y = v[1][a[1]], z = v[2][a[2]];
    visit(corner + flatten(a, size), x * y * z,
          Point{d[0][a[0]] * y * z, x * d[1][a[1]] * z, x * y * d[2][a[2]]});
  }
}

/// The geometry map at one parameter. In 2D the third tangent is the unit normal: the z axis,
/// unless the patch is a surface.
struct MappedPoint {
  Point x{};
  std::array<Point, 3> tangent{};
  double weight = 1;
  Point weightGradient{};

  double jacobian() const { return dot(tangent[0], cross(tangent[1], tangent[2])); }
  /// The Jacobian times the gradient in space of parameter k.
  Point cofactor(int k) const { return cross(tangent[(k + 1) % 3], tangent[(k + 2) % 3]); }
  /// The gradient in space of a function with this parametric gradient.
  Point gradient(const Point& parametric) const;
};

/// What is known of the rounding errors in a model's control points.
struct Precision {
  /// The unit of the last of five significant digits, relative to the number.
  static constexpr double fiveDigits = 1e-4;

  /// The same for the digits that the model's file has.
  double lastDigit = fiveDigits;
  /// The diameter of the whole model.
  double modelSize = Box::far;
};

/// A B-spline or NURBS map of the unit square or cube, with clamped knots.
struct Patch {
  int dimension = 0;
  TensorBasis basis;
  /// Cartesian control points, first index fastest.
  std::vector<Point> points;
  /// Empty for a B-spline.
  std::vector<double> weights;
  /// Where it came from, such as "domain.xml:12", for messages.
  std::string place;
  /// Whether it has two parameters and three coordinates.
  bool surface = false;
  Precision precision{};
  /// Whether it is the section of a body of revolution, with x as the radius and y as the axis.
  bool axisymmetric = false;

  int coordinates() const { return surface ? 3 : dimension; }
  /// The weight of a point in every integral: the length of its circle in a body of revolution,
  /// and otherwise 1.
  double circumferenceAt(const Point& x) const { return axisymmetric ? 2 * pi * x[0] : 1; }
  Point greville(const Index& i) const {
    return {basis[0].greville(i[0]), basis[1].greville(i[1]), basis[2].greville(i[2])};
  }
  Index size() const { return sizeOf(basis); }
  bool rational() const { return !weights.empty(); }
  const Point& point(const Index& i) const { return points[flatten(i, size())]; }
  MappedPoint map(const Point& u) const;
  Box boundingBox() const { return boxOf(points); }

  /// The part with from <= u[direction] <= to, reparametrized to [0, 1].
  Patch restricted(int direction, double from, double to) const;
  Patch extruded(double height) const;

  /// The parameter whose image is nearest to x, by Gauss-Newton from sampled starts.
  Point nearestParameter(const Point& x) const;
  /// The same within `range`, from the start `u` alone, until a step is shorter than `accuracy`.
  Point project(const Point& x, const Box& range, Point u, double accuracy) const;
  double distanceTo(const Point& x) const { return norm(map(nearestParameter(x)).x - x); }
  /// The parameter whose image is x, or nothing if x is not on the patch. With a `start`, it is
  /// sought only from there.
  std::optional<Point> parameterOf(const Point& x, const std::optional<Point>& start = {}) const;
};

/// A point this near to a patch, relative to its diameter, lies on it.
constexpr double onPatchTolerance = 1e-7;
/// A box around all the points that parameterOf() accepts.
Box paddedBox(const Patch& patch);

/// Checks a patch as a file gives it, and makes its knots clamped, continuous and span [0, 1].
Patch normalized(Patch patch);

/// The whole parameter domain.
Box parameterRange(int dimension);

/// A tensor grid of parameters.
struct ParameterGrid {
  /// Twice the degree in steps per knot span, thinned out to `most` per direction.
  static ParameterGrid overSpans(const Patch& patch, int most);

  Index size() const { return {count(values[0]), count(values[1]), count(values[2])}; }
  Point at(const Index& i) const { return {values[0][i[0]], values[1][i[1]], values[2][i[2]]}; }
  std::vector<Point> points() const {
    return mapped(indicesIn(size()), [&](const Index& i) { return at(i); });
  }

  std::array<std::vector<double>, 3> values{{{0.0}, {0.0}, {0.0}}};
};

}  // namespace Ieti::Details

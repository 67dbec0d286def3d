#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <limits>

#include "Ieti_IndexBox.hpp"

namespace Ieti::Details {

/// Planar points and parameters leave the last entry 0.
using Point = std::array<double, 3>;

constexpr double pi = 3.14159265358979323846;

inline Point operator+(const Point& a, const Point& b) {
  return {a[0] + b[0], a[1] + b[1], a[2] + b[2]};
}
inline Point operator-(const Point& a, const Point& b) {
  return {a[0] - b[0], a[1] - b[1], a[2] - b[2]};
}
inline Point& operator+=(Point& a, const Point& b) { return a = a + b; }
inline Point operator*(double s, const Point& a) { return {s * a[0], s * a[1], s * a[2]}; }
inline Point operator/(const Point& a, double s) { return {a[0] / s, a[1] / s, a[2] / s}; }
inline double dot(const Point& a, const Point& b) {
  return a[0] * b[0] + a[1] * b[1] + a[2] * b[2];
}
inline double norm(const Point& a) { return std::sqrt(dot(a, a)); }
inline Point cross(const Point& a, const Point& b) {
  return {a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0]};
}

inline Point unit(const Point& a) { return norm(a) > 0 ? (1 / norm(a)) * a : a; }
/// The angle between two unit vectors.
inline double angleBetween(const Point& a, const Point& b) {
  return std::acos(std::clamp(dot(a, b), -1.0, 1.0));
}

inline Point unitVector(int k) {
  return {k == 0 ? 1.0 : 0.0, k == 1 ? 1.0 : 0.0, k == 2 ? 1.0 : 0.0};
}

/// A 3 x 3 matrix, row by row.
using Tensor = std::array<Point, 3>;
constexpr Tensor identityTensor{{{1, 0, 0}, {0, 1, 0}, {0, 0, 1}}};

inline Tensor transposeOf(const Tensor& a) {
  return {{{a[0][0], a[1][0], a[2][0]}, {a[0][1], a[1][1], a[2][1]}, {a[0][2], a[1][2], a[2][2]}}};
}
inline Tensor outerProduct(const Point& a, const Point& b) {
  return {a[0] * b, a[1] * b, a[2] * b};
}
inline Tensor operator+(const Tensor& a, const Tensor& b) {
  return {a[0] + b[0], a[1] + b[1], a[2] + b[2]};
}
inline Tensor operator-(const Tensor& a, const Tensor& b) {
  return {a[0] - b[0], a[1] - b[1], a[2] - b[2]};
}
inline Tensor operator*(double s, const Tensor& a) { return {s * a[0], s * a[1], s * a[2]}; }
inline Point operator*(const Tensor& a, const Point& x) {
  return {dot(a[0], x), dot(a[1], x), dot(a[2], x)};
}
inline Tensor operator*(const Tensor& a, const Tensor& b) {
  const Tensor columns = transposeOf(b);
  return {columns * a[0], columns * a[1], columns * a[2]};
}

struct Box {
  static constexpr double far = std::numeric_limits<double>::max();
  Point lower{far, far, far}, upper{-far, -far, -far};

  static Box around(const Point& x, double margin = 0) { return Box{x, x}.padded(margin); }
  Box padded(double margin) const {
    return {lower - Point{margin, margin, margin}, upper + Point{margin, margin, margin}};
  }
  void include(const Point& x) { include(Box{x, x}); }
  void include(const Box& other) {
    for (int k = 0; k < 3; ++k) {
      lower[k] = std::min(lower[k], other.lower[k]);
      upper[k] = std::max(upper[k], other.upper[k]);
    }
  }
  bool overlaps(const Box& other) const {
    for (int k = 0; k < 3; ++k)
      if (lower[k] > other.upper[k] || upper[k] < other.lower[k]) return false;
    return true;
  }
  bool contains(const Point& x) const { return overlaps({x, x}); }
  Point centre() const { return 0.5 * (lower + upper); }
  /// The point at these fractions of its extents.
  Point at(const Point& t) const {
    return lower + Point{t[0] * extent()[0], t[1] * extent()[1], t[2] * extent()[2]};
  }
  Point extent() const { return upper - lower; }
  double diameter() const { return norm(extent()); }
};

/// The smallest box around points, or boxes.
template <class Range>
Box boxOf(const Range& range) {
  Box box;
  for (const auto& entry : range) box.include(entry);
  return box;
}

}  // namespace Ieti::Details

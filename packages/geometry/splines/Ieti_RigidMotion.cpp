#include "Ieti_RigidMotion.hpp"

#include "Ieti_Text.hpp"

namespace Ieti::Details {
namespace {

std::array<Point, 3> frameOf(const Point& first, const Point& second) {
  const Point x = unit(first), z = unit(cross(x, second));
  return {x, cross(z, x), z};
}

template <class Measure>
size_t farthest(const std::vector<Point>& points, const Measure& measure) {
  return &bestOf(points, [&](const Point& x) { return measure(x - points[0]); }) - points.data();
}

}  // namespace

RigidMotion RigidMotion::through(const std::vector<Point>& points, const std::vector<Point>& images,
                                 const Point& direction, const Point& directionImage, bool forced) {
  const size_t second = farthest(points, [](const Point& d) { return norm(d); });
  const Point line = points[second] - points[0];
  const size_t third = farthest(points, [&](const Point& d) { return norm(cross(d, line)); });
  constexpr double straight = 1e-3;
  forced = forced || norm(cross(points[third] - points[0], line)) < straight * dot(line, line);
  const auto before = frameOf(line, forced ? direction : points[third] - points[0]),
             after = frameOf(images[second] - images[0],
                             forced ? directionImage : images[third] - images[0]);
  RigidMotion motion{points[0], images[0], {}};
  for (int i = 0; i < 3; ++i)
    for (int k = 0; k < 3; ++k) motion.rows[i] += after[k][i] * before[k];
  return motion;
}

double RigidMotion::angle() const {
  return std::acos(std::clamp((rows[0][0] + rows[1][1] + rows[2][2] - 1) / 2, -1.0, 1.0));
}

// The symmetric part of R, less the cosine on its diagonal, is a multiple of axis times axis.
Point RigidMotion::axis() const {
  const int k = bestOf(Index{0, 1, 2}, [&](int l) { return rows[l][l]; });
  Point column = rows[k] + Point{rows[0][k], rows[1][k], rows[2][k]};
  column[k] -= 2 * std::cos(angle());
  return unit(column);
}

double RigidMotion::slide() const { return angle() == 0 ? 0 : std::abs(dot(axis(), to - from)); }

std::string RigidMotion::describe(int coordinates) const {
  if (angle() == 0) return "a translation by " + pointText(to - from, coordinates);
  return concat("a rotation by ", angle() * 180 / pi, " degrees",
                coordinates == 3 ? " about the direction " + pointText(axis(), 3) : "");
}

std::string pointText(const Point& x, int coordinates) {
  const auto word = [&](int k) { return concat(std::abs(x[k]) <= 1e-8 * norm(x) ? 0.0 : x[k]); };
  return "(" + join(tabulated(coordinates, word)) + ")";
}

}  // namespace Ieti::Details

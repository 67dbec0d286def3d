#include "Ieti_ChartCutter.hpp"

#include <utility>

#include "Ieti_Array.hpp"

namespace Ieti::Details {
namespace {

// In parameters: what round-off leaves of a projection.
constexpr double projectionError = 1e-10;
// Parameters stay this far within a chart, whose border may be a kink or collapse to a point.
constexpr double inset = 1e-12;

/// A convex polygon, cut where a function of its corners changes sign.
struct Halves {
  template <class Function, class Crossing>
  Halves(const Polygon& polygon, double snap, const Function& f, const Crossing& crossing) {
    const auto signOf = [&](const Corner& c) { return f(c) > snap ? 1 : f(c) < -snap ? -1 : 0; };
    for (const Corner& corner : polygon)
      if (const int sign = signOf(corner); sign != 0) reached[(sign + 1) / 2] = true;
    if (!isCut()) return;
    for (size_t i = 0; i < polygon.size(); ++i) {
      const Corner &a = polygon[i], &b = polygon[(i + 1) % polygon.size()];
      const int sign = signOf(a);
      if (sign <= 0) parts[0].push_back(a);
      if (sign >= 0) parts[1].push_back(a);
      if (sign == 0) chord.push_back(a);
      if (sign * signOf(b) >= 0) continue;
      chord.push_back(crossing(a, b));
      for (Polygon& part : parts) part.push_back(chord.back());
    }
  }
  bool isCut() const { return reached[0] && reached[1]; }

  /// Whether there are corners below and above.
  std::array<bool, 2> reached{};
  std::array<Polygon, 2> parts;
  std::vector<Corner> chord;
};

Point clamped(Point v, const Box& box, const std::array<int, 2>& directions) {
  for (int k : directions) v[k] = std::clamp(v[k], box.lower[k] + inset, box.upper[k] - inset);
  return v;
}

}  // namespace

Polygon polygonOf(const Side& side, const Box& parameters) {
  const auto [k, l] = directionsAlong(side);
  Polygon polygon(4, {parameters.lower});
  polygon[1].u[k] = polygon[2].u[k] = parameters.upper[k];
  polygon[2].u[l] = polygon[3].u[l] = parameters.upper[l];
  return polygon;
}

Corner middleOf(const Polygon& polygon) {
  Corner sum;
  for (const Corner& corner : polygon) sum = {sum.u + corner.u, sum.v + corner.v};
  return {sum.u / count(polygon), sum.v / count(polygon)};
}

double areaOf(const Polygon& polygon, const Side& side, Point Corner::*which) {
  double twice = 0;
  for (size_t i = 2; i < polygon.size(); ++i)
    twice += cross(polygon[i - 1].*which - polygon[0].*which,
                   polygon[i].*which - polygon[0].*which)[side.direction()];
  return std::abs(twice) / 2;
}

Box boxOf(const Polygon& polygon, Point Corner::*which) {
  Box box;
  for (const Corner& corner : polygon) box.include(corner.*which);
  return box;
}

std::array<Polygon, 2> splitAtParameter(const Polygon& polygon, int direction, double value) {
  const auto f = [&](const Corner& corner) { return corner.u[direction] - value; };
  Halves halves(polygon, projectionError, f, [&](const Corner& a, const Corner& b) {
    Corner corner = mix(a, b, f(a) / (f(a) - f(b)));
    corner.u[direction] = value;
    return corner;
  });
  if (!halves.isCut()) halves.parts[halves.reached[1] ? 1 : 0] = polygon;
  return std::move(halves.parts);
}

ChartCutter::ChartCutter(const std::vector<Patch>& patches, const Side& side, const Touch& touch,
                         double outlineAccuracy)
    : own_(patches[side.patch]),
      other_(patches[touch.other.patch]),
      side_(side),
      touch_(touch),
      outlineAccuracy_(outlineAccuracy),
      along_(directionsAlong(touch.other)),
      directions_(own_.dimension - 1) {}

// A point of a collapsed edge stands for the line of parameters that leads to it.
Point ChartCutter::pointAt(Point u) const {
  constexpr double collapsed = 1e-4, stepInwards = 1e-5;
  const MappedPoint at = own_.map(u);
  const auto [k, l] = directionsAlong(side_);
  for (const auto& [radial, around] : {std::pair(k, l), {l, k}})
    if (directions_ == 2 && std::min(u[radial], 1 - u[radial]) < stepInwards &&
        norm(at.tangent[around]) < collapsed * norm(at.tangent[radial])) {
      u[radial] = std::clamp(u[radial], stepInwards, 1 - stepInwards);
      return own_.map(u).x;
    }
  return at.x;
}

// Gauss-Newton to the nearest point of the chart, and from there one step that may leave it.
ChartCutter::Foot ChartCutter::project(const Point& u, Point v) const {
  constexpr int maxSteps = 20;
  constexpr double lastStep = 1e-8, regularization = 1e-16;
  if (touch_.orientation) return {(*touch_.orientation)(u), 0, 0};
  const Point x = pointAt(u);
  const auto [k, l] = along_;
  v[touch_.other.direction()] = touch_.chart.lower[touch_.other.direction()];
  if (directions_ == 1) v[2] = u[2];
  Foot foot{};
  Point start = clamped(v, touch_.chart, along_);
  for (int step = 0; step < maxSteps; ++step) {
    const MappedPoint at = other_.map(start);
    const Point &a = at.tangent[k], b = directions_ == 2 ? at.tangent[l] : Point{},
                offset = x - at.x;
    const double small = regularization * (dot(a, a) + dot(b, b)), aa = dot(a, a) + small,
                 bb = dot(b, b) + small, ab = dot(a, b), determinant = aa * bb - ab * ab;
    foot = {start, norm(offset), norm(offset)};
    if (!(determinant > 0)) break;
    const double s = (bb * dot(a, offset) - ab * dot(b, offset)) / determinant,
                 t = (aa * dot(b, offset) - ab * dot(a, offset)) / determinant;
    foot.v[k] += s;
    foot.v[l] += t;
    foot.distance = norm(offset - s * a - t * b);
    Point next = clamped(foot.v, touch_.chart, along_);
    if (next[k] != foot.v[k])
      next[l] = start[l] + (dot(b, offset) - ab * (next[k] - start[k])) / bb;
    next = clamped(next, touch_.chart, along_);
    if (next[l] != foot.v[l])
      next[k] = start[k] + (dot(a, offset) - ab * (next[l] - start[l])) / aa;
    next = clamped(next, touch_.chart, along_);
    if (norm(next - start) < lastStep) break;
    start = next;
  }
  if (directions_ == 1) foot.v[2] = u[2];
  return foot;
}

// Not if it is far from the chart, where projections mean little; nor near a pole, where a tiny
// polygon has all angles.
bool ChartCutter::isWorthHalving(const Polygon& polygon, const Level& level) const {
  const Corner middle = middleOf(polygon);
  const Point x = own_.map(middle.u).x;
  const double radius =
      maxOver(polygon, [&](const Corner& c) { return norm(own_.map(c.u).x - x); });
  const MappedPoint there = other_.map(touch_.v);
  const double least =
      level.shortest / 2 * std::min(norm(there.tangent[along_[0]]), norm(there.tangent[along_[1]]));
  return radius > least && project(middle.u, middle.v).toChart <= radius + 2 * touch_.gap;
}

bool ChartCutter::isOnChart(const Point& v) const {
  return norm(clamped(v, touch_.chart, along_) - v) <= projectionError;
}

Corner ChartCutter::between(const Corner& a, const Corner& b, double t) const {
  const auto [u, v] = mix(a, b, t);
  return {u, project(u, v).v};
}

// Regula falsi, which is exact at once for an affine map, with every third step a bisection.
Corner ChartCutter::crossing(Corner a, Corner b, const Level& level) const {
  constexpr int maxSteps = 120;
  constexpr double reached = 1e-14;
  Corner corner = a;
  for (int step = 0; step < maxSteps && norm(a.u - b.u) > reached; ++step) {
    corner = between(a, b, step % 3 == 2 ? 0.5 : level.at(a) / (level.at(a) - level.at(b)));
    if (std::abs(level.at(corner)) <= reached) break;
    (level.at(corner) * level.at(a) > 0 ? a : b) = corner;
  }
  corner.v[level.direction] = level.value;
  return corner;
}

// Whether the level enters and leaves through one edge, by the parabola along each edge near it.
bool ChartCutter::bulgesAcross(const Polygon& polygon, const Level& level, double sign) const {
  for (size_t i = 0; i < polygon.size(); ++i) {
    const Corner &a = polygon[i], &b = polygon[(i + 1) % polygon.size()];
    const double first = sign * level.at(a), last = sign * level.at(b);
    if (std::min(first, last) > norm(a.v - b.v) / 2) continue;
    const double bend = 2 * (first + last) - 4 * sign * level.at(between(a, b, 0.5)),
                 slope = last - first - bend;
    if (bend > 0 && slope < 0 && -slope < 2 * bend &&
        first - slope * slope / (4 * bend) < -level.accuracy)
      return true;
  }
  return false;
}

std::array<Polygon, 2> ChartCutter::halve(const Polygon& polygon) const {
  const Box box = boxOf(polygon);
  const int k = indexOf(box.extent(), maxOf(box.extent()));
  std::array<Polygon, 2> halves = splitAtParameter(polygon, k, box.centre()[k]);
  for (Polygon& half : halves)
    for (Corner& corner : half)
      if (corner.u[k] == box.centre()[k]) corner.v = project(corner.u, corner.v).v;
  return halves;
}

void ChartCutter::split(Polygon polygon, const Level& level, Parts& parts, int depth) const {
  constexpr int maxHalvings = 24;
  Halves halves(
      polygon, level.snap, [&](const Corner& corner) { return level.at(corner); },
      [&](const Corner& a, const Corner& b) { return crossing(a, b, level); });
  const bool mayCurve = directions_ == 2 && !touch_.orientation && depth < maxHalvings &&
                        boxOf(polygon, &Corner::v).diameter() > level.shortest;
  const int whole = halves.reached[1] ? 1 : 0;
  const auto isCurved = [&] {
    if (!halves.isCut()) return bulgesAcross(polygon, level, 2 * whole - 1);
    return halves.chord.size() != 2 ||
           std::abs(level.at(between(halves.chord[0], halves.chord[1], 1.0 / 3))) +
                   std::abs(level.at(between(halves.chord[0], halves.chord[1], 2.0 / 3))) >
               2 * level.accuracy;
  };
  if (mayCurve && isCurved() && isWorthHalving(polygon, level)) {
    for (Polygon& half : halve(polygon))
      if (!half.empty()) split(std::move(half), level, parts, depth + 1);
  } else if (halves.isCut() && halves.chord.size() == 2) {
    for (int k : {0, 1}) parts[k].push_back(std::move(halves.parts[k]));
  } else {
    parts[halves.isCut() ? static_cast<int>(level.at(middleOf(polygon)) > 0) : whole].push_back(
        std::move(polygon));
  }
}

std::vector<Polygon> ChartCutter::clip(Polygon polygon, std::vector<Polygon>& outside) const {
  // The functions are continuous across a border within the side, so a rougher chord will do.
  constexpr double borderAccuracy = 1e-4;
  for (Corner& corner : polygon) corner.v = project(corner.u, touch_.v).v;
  std::vector<Polygon> inside{std::move(polygon)};
  for (int border = 0; border < 2 * directions_; ++border) {
    const int k = along_[border / 2], beyond = border % 2;
    const double value = beyond == 1 ? touch_.chart.upper[k] : touch_.chart.lower[k];
    const double accuracy =
        value == 0 || value == 1 ? outlineAccuracy_ : std::max(outlineAccuracy_, borderAccuracy);
    Parts parts;
    for (Polygon& part : inside)
      split(std::move(part), {k, value, projectionError, accuracy, std::sqrt(accuracy) / 4}, parts);
    std::move(parts[beyond].begin(), parts[beyond].end(), std::back_inserter(outside));
    inside = std::move(parts[1 - beyond]);
  }
  return inside;
}

void ChartCutter::cutAtBreaks(Polygon polygon, const Breaks& breaks,
                              std::vector<Polygon>& pieces) const {
  // These are fractions of an element's width. Snapping makes up for rounded knots.
  constexpr double snap = 1e-4, accuracy = 1e-3, shortest = 0.25;
  std::vector<Polygon> parts{std::move(polygon)}, finer;
  for (int j = 0; j < directions_; ++j, parts = std::exchange(finer, {})) {
    const int k = along_[j];
    const std::vector<double>& ends = breaks[k];
    for (Polygon& part : parts) {
      const Box box = boxOf(part, &Corner::v);
      Parts halves{{{}, {std::move(part)}}};
      for (auto knot = std::upper_bound(ends.begin() + 1, ends.end() - 1, box.lower[k]);
           knot < ends.end() - 1 && *knot < box.upper[k]; ++knot) {
        const double size = std::min(knot[1] - knot[0], knot[0] - knot[-1]);
        for (Polygon& rest : std::exchange(halves[1], {}))
          split(std::move(rest), {k, *knot, snap * size, accuracy * size, shortest * size}, halves);
      }
      for (auto& half : halves) std::move(half.begin(), half.end(), std::back_inserter(finer));
    }
  }
  std::move(parts.begin(), parts.end(), std::back_inserter(pieces));
}

}  // namespace Ieti::Details

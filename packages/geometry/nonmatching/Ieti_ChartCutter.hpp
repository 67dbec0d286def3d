#pragma once

#include "Ieti_NonmatchingInterface.hpp"

namespace Ieti::Details {

/// A point of a side, with its parameters there and on a neighbour.
struct Corner {
  Point u{}, v{};
};

/// The point at the fraction t of the way from a to b.
inline Corner mix(const Corner& a, const Corner& b, double t) {
  return {a.u + t * (b.u - a.u), a.v + t * (b.v - a.v)};
}

/// A polygon that is convex in the parameters u.
using Polygon = std::vector<Corner>;

Polygon polygonOf(const Side& side, const Box& parameters);
/// The mean of the corners.
Corner middleOf(const Polygon& polygon);
/// These two measure the polygon in the parameters `which` of its corners, which belong to `side`.
double areaOf(const Polygon& polygon, const Side& side, Point Corner::*which = &Corner::u);
Box boxOf(const Polygon& polygon, Point Corner::*which = &Corner::u);
/// The parts below and above u[direction] = value, without their v; either may be empty.
std::array<Polygon, 2> splitAtParameter(const Polygon& polygon, int direction, double value);

/// Cuts polygons of one side along the parameter lines of a chart that touches it. Lines that are
/// curved in the side's parameters are followed by halving the polygons.
class ChartCutter {
 public:
  /// The chords for the outline of the other side may be `outlineAccuracy` off, in its parameters.
  ChartCutter(const std::vector<Patch>& patches, const Side& side, const Touch& touch,
              double outlineAccuracy);

  struct Foot {
    /// The parameters of the foot point. Beyond the chart, the surface is continued along its
    /// tangents.
    Point v;
    /// The distances from that continuation, and from the chart itself.
    double distance, toChart;
  };
  /// The projection of the point with the parameter u onto the chart, from a guess of v.
  Foot project(const Point& u, Point v) const;
  bool isOnChart(const Point& v) const;

  /// Returns the parts over the chart, and adds the others to `outside`.
  std::vector<Polygon> clip(Polygon polygon, std::vector<Polygon>& outside) const;
  /// Adds the parts between the other side's `breaks` to `pieces`.
  void cutAtBreaks(Polygon polygon, const Breaks& breaks, std::vector<Polygon>& pieces) const;

 private:
  /// The line v[direction] = value. Corners within `snap` lie on it. Polygons are halved until
  /// their chord is within `accuracy`, or they are `shortest` across in v.
  struct Level {
    int direction;
    double value, snap, accuracy, shortest;

    double at(const Corner& corner) const { return corner.v[direction] - value; }
  };
  /// Below and above.
  using Parts = std::array<std::vector<Polygon>, 2>;

  Point pointAt(Point u) const;
  Corner between(const Corner& a, const Corner& b, double t) const;
  Corner crossing(Corner a, Corner b, const Level& level) const;
  bool isWorthHalving(const Polygon& polygon, const Level& level) const;
  bool bulgesAcross(const Polygon& polygon, const Level& level, double sign) const;
  std::array<Polygon, 2> halve(const Polygon& polygon) const;
  void split(Polygon polygon, const Level& level, Parts& parts, int depth = 0) const;

  const Patch &own_, &other_;
  const Side side_;
  const Touch& touch_;
  const double outlineAccuracy_;
  /// The other side's real directions are the first `directions_` of `along_`.
  const std::array<int, 2> along_;
  const int directions_;
};

}  // namespace Ieti::Details

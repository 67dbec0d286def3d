#include "Ieti_SidePieces.hpp"

#include <tuple>
#include <utility>

#include "Ieti_BoxTree.hpp"

namespace Ieti::Details {
namespace {

std::vector<double> merged(const std::vector<double>& a, const std::vector<double>& b) {
  constexpr double sameParameter = 1e-12;
  std::vector<double> all(a.size() + b.size());
  std::merge(a.begin(), a.end(), b.begin(), b.end(), all.begin());
  all.erase(
      std::unique(all.begin(), all.end(), [](double s, double t) { return t - s < sameParameter; }),
      all.end());
  return all;
}

class PieceFinder {
 public:
  PieceFinder(const std::vector<Patch>& patches, const Side& side,
              const NonmatchingSide& nonmatchingSide, const BreaksOnOther& breaksOnOther,
              double outlineAccuracy)
      : patch_(patches[side.patch]),
        side_(side),
        nonmatchingSide_(nonmatchingSide),
        breaksOnOther_(breaksOnOther),
        tree_(mapped(nonmatchingSide.touches, [](const Touch& touch) { return touch.footprint; })) {
    cutters_.reserve(nonmatchingSide.touches.size());
    for (const Touch& touch : nonmatchingSide.touches)
      cutters_.emplace_back(patches, side, touch, outlineAccuracy);
  }

  /// The cell must lie within one chart of the side.
  void cut(const Box& cell) {
    constexpr double within = 1e-9;
    const Point margin = within * cell.extent();
    const std::vector<int> touches = tree_.overlapping({cell.lower + margin, cell.upper - margin});
    if (halveCrowded(cell, touches)) return;
    std::vector<Polygon> rest{polygonOf(side_, cell)};
    for (int t : touches)
      for (Polygon& polygon : std::exchange(rest, {})) claim(std::move(polygon), t, rest);
    for (Polygon& polygon : rest) settle(std::move(polygon));
  }

  std::vector<SidePiece> pieces;

 private:
  // Every touch is tried on all that the earlier ones left, so a cell should have few of them.
  bool halveCrowded(const Box& cell, const std::vector<int>& touches) {
    constexpr int crowded = 16;
    if (count(touches) < crowded) return false;
    int fewest = count(touches), direction = -1;
    double place = 0;
    for (int k : directionsAlong(side_)) {
      auto middles = mapped(touches, [&](int t) { return nonmatchingSide_.touches[t].u[k]; });
      const auto median = middles.begin() + count(middles) / 2;
      std::nth_element(middles.begin(), median, middles.end());
      int below = 0, above = 0;
      for (int t : touches) {
        below += nonmatchingSide_.touches[t].footprint.lower[k] <= *median ? 1 : 0;
        above += nonmatchingSide_.touches[t].footprint.upper[k] >= *median ? 1 : 0;
      }
      if (std::max(below, above) < fewest && cell.lower[k] < *median && *median < cell.upper[k])
        std::tie(fewest, direction, place) = std::tuple(std::max(below, above), k, *median);
    }
    if (direction < 0) return false;
    Box lower = cell, upper = cell;
    lower.upper[direction] = upper.lower[direction] = place;
    cut(lower);
    cut(upper);
    return true;
  }

  // Projections are good only near a chart, so what lies far from it is cut off first.
  Polygon nearFootprint(Polygon polygon, const Box& footprint, std::vector<Polygon>& rest) const {
    constexpr double far = 4;
    for (int k : directionsAlong(side_))
      for (int beyond : {0, 1}) {
        if (polygon.empty() || boxOf(polygon).extent()[k] < far * footprint.extent()[k]) continue;
        auto parts =
            splitAtParameter(polygon, k, beyond == 1 ? footprint.upper[k] : footprint.lower[k]);
        if (!parts[beyond].empty()) rest.push_back(std::move(parts[beyond]));
        polygon = std::move(parts[1 - beyond]);
      }
    return polygon;
  }

  void claim(Polygon polygon, int t, std::vector<Polygon>& rest) {
    const Touch& touch = nonmatchingSide_.touches[t];
    std::vector<Polygon> outside, inside;
    if (boxOf(polygon).overlaps(touch.footprint))
      if (Polygon near = nearFootprint(polygon, touch.footprint, outside); !near.empty())
        inside = cutters_[t].clip(std::move(near), outside);
    if (inside.empty()) return rest.push_back(std::move(polygon));
    std::move(outside.begin(), outside.end(), std::back_inserter(rest));
    for (Polygon& part : inside) {
      const Corner middle = middleOf(part);
      if (isClose(cutters_[t].project(middle.u, middle.v), touch))
        add(std::move(part), t);
      else
        rest.push_back(std::move(part));
    }
  }

  // The gap was sampled, and may be somewhat wider in between.
  bool isClose(const ChartCutter::Foot& foot, const Touch& touch) const {
    return foot.distance <= 2 * touch.gap + nonmatchingSide_.tolerance;
  }

  void add(Polygon polygon, int t) {
    const Breaks* breaks = breaksOnOther_ ? breaksOnOther_(nonmatchingSide_.touches[t]) : nullptr;
    if (breaks == nullptr) return pieces.push_back({std::move(polygon), t});
    std::vector<Polygon> parts;
    cutters_[t].cutAtBreaks(std::move(polygon), *breaks, parts);
    for (Polygon& part : parts) pieces.push_back({std::move(part), t});
  }

  int touchAt(const Point& u) const {
    for (int t : tree_.overlapping({u, u})) {
      const ChartCutter::Foot foot = cutters_[t].project(u, nonmatchingSide_.touches[t].v);
      if (cutters_[t].isOnChart(foot.v) && isClose(foot, nonmatchingSide_.touches[t])) return t;
    }
    return -1;
  }

  // Whether there is a neighbour, or the side's own end, within a crack's width in both senses of
  // some direction.
  bool isInCrack(const Point& u) const {
    const MappedPoint at = patch_.map(u);
    for (int j = 0; j + 1 < patch_.dimension; ++j) {
      const int k = directionsAlong(side_)[j];
      int touching = 0, beyond = 0;
      for (double sign : {-1.0, 1.0}) {
        Point probe = u;
        probe[k] += sign * nonmatchingSide_.widestCrack / norm(at.tangent[k]);
        if (!(probe[k] > 0 && probe[k] < 1))
          ++beyond;
        else if (touchAt(probe) >= 0)
          ++touching;
      }
      if (touching > 0 && touching + beyond == 2) return true;
    }
    return false;
  }

  // What no chart has claimed may yet be a sliver between the chords of two.
  void settle(Polygon polygon) {
    const Point u = middleOf(polygon).u;
    if (const int t = touchAt(u); t >= 0) {
      for (Corner& corner : polygon)
        corner.v = cutters_[t].project(corner.u, nonmatchingSide_.touches[t].v).v;
      add(std::move(polygon), t);
    } else if (!isInCrack(u)) {
      pieces.push_back({std::move(polygon), -1});
    }
  }

  const Patch& patch_;
  const Side side_;
  const NonmatchingSide& nonmatchingSide_;
  const BreaksOnOther& breaksOnOther_;
  const BoxTree tree_;
  std::vector<ChartCutter> cutters_;
};

}  // namespace

std::vector<SidePiece> cutIntoPieces(const std::vector<Patch>& patches, const Side& side,
                                     const NonmatchingSide& nonmatchingSide, double outlineAccuracy,
                                     const Breaks& breaks, const BreaksOnOther& breaksOnOther) {
  PieceFinder finder(patches, side, nonmatchingSide, breaksOnOther, outlineAccuracy);
  const auto [k, l] = directionsAlong(side);
  const std::vector<double> first = merged(breaks[k], nonmatchingSide.borders[k]),
                            second = merged(breaks[l], nonmatchingSide.borders[l]);
  Box cell = side.range(3);
  for (size_t j = 1; j < second.size(); ++j)
    for (size_t i = 1; i < first.size(); ++i) {
      std::tie(cell.lower[k], cell.upper[k]) = std::pair(first[i - 1], first[i]);
      std::tie(cell.lower[l], cell.upper[l]) = std::pair(second[j - 1], second[j]);
      finder.cut(cell);
    }
  return std::move(finder.pieces);
}

double densityOn(const Patch& patch, const Side& side, const MappedPoint& at) {
  const auto [k, l] = directionsAlong(side);
  return norm(patch.dimension == 2 ? at.tangent[k] : cross(at.tangent[k], at.tangent[l]));
}

}  // namespace Ieti::Details

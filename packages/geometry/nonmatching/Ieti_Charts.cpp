#include "Ieti_Charts.hpp"

#include <tuple>

#include "Ieti_Array.hpp"
#include "Ieti_SidePieces.hpp"

namespace Ieti::Details {
namespace {

using Chart = ChartedSide::Chart;

// Between the tangents of one chart; between the normals in the middles of two that may touch, and
// at a point where they do; and where they are parallel.
constexpr double flatCosine = 0.9, facingCosine = -0.3, touchingCosine = -0.9,
                 parallelCosine = 0.995;

bool turnsMuch(const SideShape& shape, int k, double from, double to) {
  const Patch& patch = shape.patch();
  const std::array<int, 2> along = directionsAlong(shape.side());
  for (double across : {0.5, 0.1, 0.9}) {
    Point u = shape.range().centre();
    u[along[0] + along[1] - k] = across;
    u[k] = (from + to) / 2;
    const MappedPoint middle = patch.map(u);
    for (double t : {0.01, 0.25, 0.75, 0.99}) {
      u[k] = from + t * (to - from);
      const MappedPoint at = patch.map(u);
      for (int j = 0; j + 1 < patch.dimension; ++j)
        if (dot(unit(at.tangent[along[j]]), unit(middle.tangent[along[j]])) < (1 + flatCosine) / 2)
          return true;
    }
    if (patch.dimension == 2) break;
  }
  return false;
}

void addBorders(const SideShape& shape, int k, double to, std::vector<double>& borders,
                int halvings = 0) {
  constexpr int maxHalvings = 4;
  const double from = borders.back();
  if (halvings == maxHalvings || !turnsMuch(shape, k, from, to)) return borders.push_back(to);
  addBorders(shape, k, (from + to) / 2, borders, halvings + 1);
  addBorders(shape, k, to, borders, halvings + 1);
}

Chart chartOf(const SideShape& shape, const Box& parameters) {
  const Patch& patch = shape.patch();
  const MappedPoint at = patch.map(parameters.centre());
  Chart chart{parameters, {}, shape.outwardNormal(at), 0};
  // Between the samples of so flat a piece, it strays less than this from their box.
  constexpr double straying = 0.02;
  Box samples;
  const Point extent = parameters.extent();
  Index grid{};
  for (int k = 0; k < 3; ++k) grid[k] = k < patch.dimension && extent[k] > 0 ? 4 : 1;
  for (const Index& i : indicesIn(grid))
    samples.include(patch.map(parameters.at({i[0] / 3.0, i[1] / 3.0, i[2] / 3.0})).x);
  chart.hull = samples.padded(straying * samples.diameter());
  for (int k = 0; k < patch.dimension; ++k) chart.size += norm(at.tangent[k]) * extent[k];
  return chart;
}

// With room for the rough chords that it was found with.
Box footprintOf(Box found, const Box& chart) {
  constexpr double room = 0.1;
  const Point extent = found.extent();
  for (int k = 0; k < 3; ++k) {
    found.lower[k] = std::max(chart.lower[k], found.lower[k] - room * extent[k]);
    found.upper[k] = std::min(chart.upper[k], found.upper[k] + room * extent[k]);
  }
  return found;
}

// Two sides of a surface may meet at any angle, so there it is that of the tangents.
double cosineAt(const SideShape& a, const SideShape& b, const Corner& corner) {
  const MappedPoint first = a.patch().map(corner.u), second = b.patch().map(corner.v);
  if (!a.patch().surface) return dot(a.outwardNormal(first), b.outwardNormal(second));
  return -std::abs(dot(unit(first.tangent[directionsAlong(a.side())[0]]),
                       unit(second.tangent[directionsAlong(b.side())[0]])));
}

void sampleGaps(const SideShape& a, const SideShape& b, const ChartCutter& cutter,
                const Polygon& polygon, ChartPair& pair) {
  const Corner middle = middleOf(polygon);
  // The corners themselves may be singular points.
  for (size_t i = 0; i < polygon.size(); ++i)
    for (const Corner& outer :
         {polygon[i], mix(polygon[i], polygon[(i + 1) % polygon.size()], 0.5)})
      for (double t : {1e-3, 0.5}) {
        const Corner sample = mix(outer, middle, t);
        const ChartCutter::Foot foot = cutter.project(sample.u, sample.v);
        pair.views[0].gap = std::max(pair.gap(), foot.distance);
        if (foot.distance >= pair.minGap) continue;
        pair.minGap = foot.distance;
        pair.tangential = cosineAt(a, b, {sample.u, foot.v}) < -parallelCosine;
      }
}

// Chart `a` should be the smaller one, so that it is projected onto `b` from nearby.
std::optional<ChartPair> compare(const std::vector<Patch>& patches, const SideShape& first,
                                 const Chart& a, const SideShape& second, const Chart& b) {
  constexpr double accuracy = 1e-3;
  ChartPair pair{{Touch{second.side(), b.parameters}, Touch{first.side(), a.parameters}}};
  auto& [view, back] = pair.views;
  view.v = b.parameters.centre();
  const ChartCutter cutter(patches, first.side(), view, accuracy);
  std::vector<Polygon> outside;
  double largest = 0;
  Corner inside;
  for (const Polygon& polygon : cutter.clip(polygonOf(first.side(), a.parameters), outside)) {
    const Extent extent = extentOf(first.patch(), first.side(), polygon);
    if (extent.measure > largest)
      std::tie(largest, inside) = std::pair(extent.measure, middleOf(polygon));
    pair.extent.include(extent);
    view.footprint.include(boxOf(polygon));
    back.footprint.include(boxOf(polygon, &Corner::v));
    sampleGaps(first, second, cutter, polygon, pair);
  }
  if (largest == 0) return std::nullopt;
  inside.v = cutter.project(inside.u, inside.v).v;
  if (cosineAt(first, second, inside) > touchingCosine) return std::nullopt;
  view.footprint = footprintOf(view.footprint, a.parameters);
  back.footprint = footprintOf(back.footprint, b.parameters);
  view.u = back.v = inside.u;
  view.v = back.u = inside.v;
  back.gap = view.gap;
  return pair;
}

}  // namespace

ChartedSide::ChartedSide(const SideShape& side) : shape(&side) {
  const Patch& patch = side.patch();
  for (int k = 0; k < 3; ++k) {
    borders[k] = {0, 1};
    if (k == side.side().direction() || k >= patch.dimension) continue;
    borders[k].pop_back();
    for (double knot : patch.basis[k].breaks())
      if (knot > 0) addBorders(side, k, knot, borders[k]);
  }
  std::vector<Box> boxes;
  for (const Index& i :
       indicesIn({count(borders[0]) - 1, count(borders[1]) - 1, count(borders[2]) - 1})) {
    Box parameters = side.side().range(3);
    for (int k : directionsAlong(side.side())) {
      parameters.lower[k] = borders[k][i[k]];
      parameters.upper[k] = borders[k][i[k] + 1];
    }
    boxes.push_back(charts.emplace_back(chartOf(side, parameters)).hull);
  }
  hulls.emplace(std::move(boxes));
}

Extent extentOf(const Patch& patch, const Side& side, const Polygon& polygon) {
  Extent extent;
  extent.measure = areaOf(polygon, side) * densityOn(patch, side, patch.map(middleOf(polygon).u));
  for (const Corner& corner : polygon) extent.box.include(patch.map(corner.u).x);
  return extent;
}

std::vector<ChartPair> facingCharts(const std::vector<Patch>& patches, const ChartedSide& a,
                                    const ChartedSide& b, double reach) {
  std::vector<ChartPair> pairs;
  for (int i = 0; i < count(a.charts); ++i)
    for (int j : b.hulls->overlapping(a.charts[i].hull.padded(reach))) {
      const Chart &first = a.charts[i], &second = b.charts[j];
      if ((&a == &b && j <= i) ||
          (!a.shape->patch().surface && dot(first.normal, second.normal) > facingCosine))
        continue;
      const bool swapped = first.size > second.size;
      auto pair = swapped ? compare(patches, *b.shape, second, *a.shape, first)
                          : compare(patches, *a.shape, first, *b.shape, second);
      if (!pair) continue;
      if (swapped) std::swap(pair->views[0], pair->views[1]);
      pair->views[0].leads = true;
      pairs.push_back(*pair);
    }
  return pairs;
}

}  // namespace Ieti::Details

#include "Ieti_ExposedParts.hpp"

#include <algorithm>
#include <map>

#include "Ieti_Array.hpp"
#include "Ieti_BoxTree.hpp"
#include "Ieti_Charts.hpp"
#include "Ieti_DisjointSets.hpp"
#include "Ieti_SidePieces.hpp"

namespace Ieti::Details {
namespace {

constexpr double sameParameter = 1e-9;

double distanceToPolygon(const Polygon& polygon, const Side& side, const Point& u) {
  double distance = Box::far;
  bool onLeft = false, onRight = false;
  for (size_t i = 0; i < polygon.size(); ++i) {
    const Point &from = polygon[i].u, edge = polygon[(i + 1) % polygon.size()].u - from;
    if (norm(edge) == 0) continue;
    const double t = std::clamp(dot(u - from, edge) / dot(edge, edge), 0.0, 1.0);
    distance = std::min(distance, norm(u - from - t * edge));
    (cross(edge, u - from)[side.direction()] > 0 ? onLeft : onRight) = true;
  }
  return onLeft && onRight ? distance : 0;
}

// Whether they have a stretch of their outlines in common, and not just a corner.
bool areAdjacent(const Polygon& a, const Polygon& b, const Side& side) {
  Box common;
  for (const auto& [one, other] : {std::pair(&a, &b), std::pair(&b, &a)})
    for (const Corner& corner : *one)
      if (distanceToPolygon(*other, side, corner.u) <= sameParameter) common.include(corner.u);
  return common.lower[0] <= common.upper[0] && common.diameter() > 2 * sameParameter;
}

DisjointSets connect(const std::vector<Polygon>& polygons, const Side& side) {
  const auto boxes = mapped(polygons, [](auto& each) { return boxOf(each).padded(sameParameter); });
  const BoxTree tree(boxes);
  DisjointSets sets(polygons.size());
  for (int a = 0; a < count(polygons); ++a)
    for (int b : tree.overlapping(boxes[a]))
      if (b > a && areAdjacent(polygons[a], polygons[b], side)) sets.unite(a, b);
  return sets;
}

}  // namespace

std::vector<Polygon> polygonsOf(const Domain& domain, const Side& side, bool covered,
                                double outlineAccuracy, const Breaks& breaks) {
  std::vector<Polygon> polygons;
  for (SidePiece& piece :
       cutIntoPieces(domain.geometry.patches, side, domain.topology.nonmatchingSides.at(side.id()),
                     outlineAccuracy, breaks))
    if ((piece.touch >= 0) == covered) polygons.push_back(std::move(piece.polygon));
  return polygons;
}

double ExposedPart::distanceTo(const Side& side, const Point& u) const {
  double distance = Box::far;
  for (const Polygon& polygon : polygons)
    distance = std::min(distance, distanceToPolygon(polygon, side, u));
  return distance;
}

ExposedPart ExposedPart::seenFrom(const Side& side, const Box& range) const {
  const auto convert = [&](Point& u) {
    for (int k : directionsAlong(side))
      if (range.lower[k] < range.upper[k])
        u[k] = (u[k] - range.lower[k]) / (range.upper[k] - range.lower[k]);
  };
  ExposedPart result = *this;
  convert(result.middle);
  for (Polygon& polygon : result.polygons)
    for (Corner& corner : polygon) convert(corner.u);
  return result;
}

std::vector<ExposedPart> exposedParts(const Domain& domain, const Side& side) {
  if (domain.topology.kind(side) != SideKind::Partial)
    return {{{polygonOf(side, side.range(3))}, domain.middleOfBoundary(side)}};
  constexpr double outlineAccuracy = 1e-4;
  const std::vector<Polygon> polygons = polygonsOf(domain, side, false, outlineAccuracy);
  DisjointSets sets = connect(polygons, side);
  std::vector<ExposedPart> parts;
  std::vector<double> largest;
  std::map<int, size_t> partOfSet;
  for (int a = 0; a < count(polygons); ++a) {
    const size_t part = partOfSet.try_emplace(sets.find(a), parts.size()).first->second;
    parts.resize(partOfSet.size());
    largest.resize(partOfSet.size(), -1);
    parts[part].polygons.push_back(polygons[a]);
    const double measure = extentOf(domain.patch(side.patch), side, polygons[a]).measure;
    if (measure <= largest[part]) continue;
    largest[part] = measure;
    parts[part].middle = middleOf(polygons[a]).u;
    if (domain.dimension() == 2) parts[part].middle[2] = 0;
  }
  return parts;
}

}  // namespace Ieti::Details

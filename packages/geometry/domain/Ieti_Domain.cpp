#include "Ieti_Domain.hpp"

#include "Ieti_DisjointSets.hpp"
#include "Ieti_Periodicity.hpp"
#include "Ieti_TopologyFinder.hpp"

namespace Ieti::Details {

Domain::Domain(Multipatch patches, double joinWithin, double foldLimit, const ParallelLoop& loop)
    : geometry(std::move(patches)),
      tolerance(joinWithin),
      topology(findTopology(geometry, joinWithin, foldLimit, loop)),
      parent(indicesBelow(geometry.patches.size())) {}

std::vector<Side> Domain::boundarySides() const {
  std::vector<Side> sides;
  for (int p = 0; p < size(); ++p)
    for (int s = 0; s < 2 * dimension(); ++s)
      if (topology.exposed({p, s})) sides.push_back({p, s});
  return sides;
}

Point Domain::middleOfBoundary(const Side& side) const {
  Point u = side.range(dimension()).centre();
  if (const auto* record = lookUp(topology.nonmatchingSides, side.id()))
    u = record->exposedAt.value_or(u);
  if (dimension() == 2) u[2] = 0;
  return u;
}

Box Domain::boundingBox() const {
  return boxOf(mapped(geometry.patches, [](const Patch& part) { return part.boundingBox(); }));
}

std::vector<int> Domain::connectedComponents() const {
  DisjointSets sets(size());
  topology.forEachNeighbours([&](const Side& a, const Side& b) { sets.unite(a.patch, b.patch); });
  return sets.representatives();
}

int Domain::connectedComponentCount() const {
  const std::vector<int> first = connectedComponents();
  return count(indicesWhere(size(), [&](int p) { return first[p] == p; }));
}

bool Domain::joinPeriodically(const std::vector<Side>& sides, const std::vector<Side>& partners,
                              int condition) {
  const auto shapesOf = [&](const std::vector<Side>& list) {
    return mapped(list, [&](const Side& side) {
      return SideShape(patch(side.patch), side, topology.jacobians[side.patch].sign, tolerance);
    });
  };
  const auto periodicity = findPeriodicity(shapesOf(sides), shapesOf(partners));
  if (periodicity) addPeriodicity(*periodicity, coordinates(), condition, topology);
  return periodicity.has_value();
}

Domain Domain::withoutPatches() const {
  Domain result;
  result.geometry.dimension = dimension();
  result.geometry.source = geometry.source;
  result.tolerance = tolerance;
  result.topology.foldLimit = topology.foldLimit;
  result.topology.periodicPairs = topology.periodicPairs;

  return result;
}

Domain Domain::extruded(double height) const {
  Domain solid = withoutPatches();
  solid.geometry.dimension = 3;
  solid.geometry.namedBoundaries = geometry.namedBoundaries;
  solid.topology = topology;
  solid.parent = parent;
  for (int p = 0; p < size(); ++p) {
    solid.geometry.patches.push_back(patch(p).extruded(height));
    solid.topology.jacobians[p].least *= height;
    solid.topology.jacobians[p].greatest *= height;
    refuseIfDegenerate(solid.patch(p), p, solid.topology.jacobians[p]);
    for (int s : {4, 5}) solid.topology.kinds[Side{p, s}.id()] = SideKind::Boundary;
  }
  return solid;
}

}  // namespace Ieti::Details

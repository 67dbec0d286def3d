#include "Ieti_Domain.hpp"

#include <numeric>

#include "Ieti_Array.hpp"
#include "Ieti_DisjointSets.hpp"
#include "Ieti_Periodicity.hpp"

namespace Ieti::Details {
namespace {

// A knot that is the middle but for rounding is cut at, rather than leaving a sliver beside it.
double middleOf(const KnotVector& basis) {
  for (double t : basis.knots)
    if (std::abs(t - 0.5) < 1e-4) return t;
  return 0.5;
}

Patch halfOf(Patch patch, const Index& half) {
  for (int k = 0; k < patch.dimension; ++k) {
    const double middle = middleOf(patch.basis[k]);
    patch = half[k] == 0 ? patch.restricted(k, 0, middle) : patch.restricted(k, middle, 1);
  }
  return patch;
}

// Piece `half` of patch p has the number p * volume(halves) + flatten(half, halves).
std::vector<PatchInterface> interfacesOfHalves(const Domain& whole, const Index& halves) {
  const auto piece = [&](int p, const Index& half) {
    return p * volume(halves) + flatten(half, halves);
  };
  std::vector<PatchInterface> interfaces;
  forEachIndex(halves, [&](const Index& half) {
    for (const auto& [a, b, orientation] : whole.topology.interfaces)
      if ((half[a.direction()] == 1) == a.upper())
        interfaces.push_back({{piece(a.patch, half), a.side},
                              {piece(b.patch, orientation(half, halves)), b.side},
                              orientation});
    for (int k = 0; k < whole.dimension(); ++k)
      for (int p = 0; half[k] == 0 && p < whole.size(); ++p)
        interfaces.push_back({{piece(p, half), 2 * k + 1},
                              {piece(p, Orientation::mirror(k)(half, halves)), 2 * k},
                              Orientation::mirror(k)});
  });
  return interfaces;
}

}  // namespace

Domain::Domain(Multipatch patches, double joinWithin)
    : geometry(std::move(patches)),
      tolerance(joinWithin),
      topology(findTopology(geometry, joinWithin)),
      parent(geometry.patches.size()) {
  std::iota(parent.begin(), parent.end(), 0);
}

std::vector<Side> Domain::boundarySides() const {
  std::vector<Side> sides;
  for (int p = 0; p < size(); ++p)
    for (int s = 0; s < 2 * dimension(); ++s)
      if (topology.kind({p, s}) == SideKind::Boundary) sides.push_back({p, s});
  return sides;
}

Box Domain::boundingBox() const {
  Box box;
  for (const Patch& part : geometry.patches) box.include(part.boundingBox());
  return box;
}

std::vector<int> Domain::pieces() const {
  DisjointSets sets(size());
  for (const PatchInterface& interface : topology.interfaces)
    sets.unite(interface.first.patch, interface.second.patch);
  std::vector<int> first(size());
  for (int p = 0; p < size(); ++p) first[p] = sets.find(p);
  return first;
}

int Domain::pieceCount() const {
  const std::vector<int> first = pieces();
  int total = 0;
  for (int p = 0; p < size(); ++p) total += first[p] == p ? 1 : 0;
  return total;
}

bool Domain::joinPeriodically(const std::vector<Side>& sides, const std::vector<Side>& partners) {
  const auto shapesOf = [&](const std::vector<Side>& list) {
    std::vector<SideShape> shapes;
    shapes.reserve(list.size());
    for (const Side& side : list)
      shapes.emplace_back(patch(side.patch), side, topology.jacobians[side.patch].sign, tolerance);
    return shapes;
  };
  const auto periodicity = findPeriodicity(shapesOf(sides), shapesOf(partners));
  if (periodicity) addPeriodicity(*periodicity, coordinates(), topology);
  return periodicity.has_value();
}

Domain Domain::withoutPatches() const {
  Domain result;
  result.geometry.dimension = dimension();
  result.geometry.source = geometry.source;
  result.tolerance = tolerance;
  result.topology.periodicPairs = topology.periodicPairs;
  result.topology.turnsPeriodicSides = topology.turnsPeriodicSides;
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

Domain Domain::split() const {
  const Index halves{2, 2, dimension() == 3 ? 2 : 1};
  Domain result = withoutPatches();
  std::vector<SideKind>& kinds = result.topology.kinds;
  for (int p = 0; p < size(); ++p)
    forEachIndex(halves, [&](const Index& half) {
      const Patch& piece = result.geometry.patches.emplace_back(halfOf(patch(p), half));
      result.parent.push_back(parent[p]);
      result.topology.jacobians.push_back(topology.jacobians[p]);
      for (int s = 0; s < 6; ++s)
        kinds.push_back(s >= 2 * dimension() || isCollapsed(piece, Side{0, s}) ? SideKind::Collapsed
                        : half[s / 2] == s % 2 ? topology.kind({p, s})
                                               : SideKind::Interface);
    });
  for (const PatchInterface& interface : interfacesOfHalves(*this, halves))
    if (result.topology.joined(interface.first) && result.topology.joined(interface.second))
      result.topology.interfaces.push_back(interface);
  return result;
}

}  // namespace Ieti::Details

#include "Ieti_Domain.hpp"

#include <numeric>

#include "Ieti_Array.hpp"
#include "Ieti_DisjointSets.hpp"
#include "Ieti_Periodicity.hpp"
#include "Ieti_SeamSearch.hpp"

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

// Halves may match where the whole sides did not, as in a brick wall.
void joinMatchingSeams(const std::map<int, SideShape>& shapes, Topology& topology) {
  std::map<int, int> partners;
  for (const Seam& seam : topology.seams)
    for (const Side& side : {seam.first, seam.second}) ++partners[side.id()];
  for (const Seam& seam : std::exchange(topology.seams, {})) {
    const SideShape &a = shapes.at(seam.first.id()), &b = shapes.at(seam.second.id());
    const auto match = partners[seam.first.id()] + partners[seam.second.id()] == 2
                           ? a.match(b, std::min(a.rounding(), b.rounding()))
                           : std::nullopt;
    if (!match) {
      topology.seams.push_back(seam);
      continue;
    }
    topology.interfaces.push_back({seam.first, seam.second, match->orientation});
    for (const Side& side : {seam.first, seam.second}) {
      topology.kinds[side.id()] = SideKind::Interface;
      topology.seamSides.erase(side.id());
    }
  }
}

void findSeamsOfHalves(const Domain& whole, Domain& halves) {
  std::map<std::pair<int, int>, SeamRule> rules;
  for (const Seam& seam : whole.topology.seams)
    rules.emplace(idsOf(seam.first, seam.second), SeamRule{seam.tolerance, seam.reach, true});
  if (rules.empty()) return;
  Topology& topology = halves.topology;
  std::map<int, SideShape> shapes;
  std::vector<OpenSide> sides;
  for (int id = 0; id < count(topology.kinds); ++id) {
    if (topology.kinds[id] != SideKind::Seam && topology.kinds[id] != SideKind::Partial) continue;
    topology.kinds[id] = SideKind::Boundary;
    const Side side = sideWithId(id);
    sides.emplace_back(shapes
                           .try_emplace(id, halves.patch(side.patch), side,
                                        topology.jacobians[side.patch].sign, whole.tolerance)
                           .first->second);
  }
  const auto wholeOf = [&](const SideShape& half) {
    return Side{half.side().patch / (halves.size() / whole.size()), half.side().side};
  };
  findSeams(
      halves.geometry, sides,
      [&](const SideShape& a, const SideShape& b) {
        const auto rule = rules.find(idsOf(wholeOf(a), wholeOf(b)));
        return rule == rules.end() ? std::nullopt : std::optional(rule->second);
      },
      topology);
  joinMatchingSeams(shapes, topology);
}

}  // namespace

Domain::Domain(Multipatch patches, double joinWithin, const WorkShare& share)
    : geometry(std::move(patches)),
      tolerance(joinWithin),
      topology(findTopology(geometry, joinWithin, share)),
      parent(geometry.patches.size()) {
  std::iota(parent.begin(), parent.end(), 0);
}

std::vector<Side> Domain::boundarySides() const {
  std::vector<Side> sides;
  for (int p = 0; p < size(); ++p)
    for (int s = 0; s < 2 * dimension(); ++s)
      if (topology.exposed({p, s})) sides.push_back({p, s});
  return sides;
}

Point Domain::middleOfBoundary(const Side& side) const {
  Point u = side.range(dimension()).centre();
  if (const auto found = topology.seamSides.find(side.id()); found != topology.seamSides.end())
    u = found->second.exposedAt.value_or(u);
  if (dimension() == 2) u[2] = 0;
  return u;
}

Box Domain::boundingBox() const {
  Box box;
  for (const Patch& part : geometry.patches) box.include(part.boundingBox());
  return box;
}

std::vector<int> Domain::pieces() const {
  DisjointSets sets(size());
  topology.forEachNeighbours([&](const Side& a, const Side& b) { sets.unite(a.patch, b.patch); });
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
  findSeamsOfHalves(*this, result);
  return result;
}

}  // namespace Ieti::Details

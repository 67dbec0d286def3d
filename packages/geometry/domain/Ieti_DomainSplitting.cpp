// Domain::split, which derives the topology of the halves from that of the whole patches.
#include <algorithm>
#include <map>

#include "Ieti_Domain.hpp"
#include "Ieti_NonmatchingSearch.hpp"

namespace Ieti::Details {
namespace {

// A knot that is the middle but for rounding is cut at, rather than leaving a sliver beside it.
double middleOf(const KnotVector& basis) {
  for (double t : basis.knots)
    if (std::abs(t - 0.5) < 1e-4) return t;
  return 0.5;
}

// The parameters of a half.
Box rangeOf(const Patch& patch, const Index& half) {
  Box range = parameterRange(patch.dimension);
  for (int k = 0; k < patch.dimension; ++k)
    (half[k] == 0 ? range.upper : range.lower)[k] = middleOf(patch.basis[k]);
  return range;
}

Patch restricted(Patch patch, const Box& range) {
  for (int k = 0; k < patch.dimension; ++k)
    patch = patch.restricted(k, range.lower[k], range.upper[k]);
  return patch;
}

// Piece `half` of patch p has the number p * volume(halves) + flatten(half, halves).
std::vector<PatchInterface> interfacesOfHalves(const Domain& whole, const Index& halves) {
  const auto piece = [&](int p, const Index& half) {
    return p * volume(halves) + flatten(half, halves);
  };
  std::vector<PatchInterface> interfaces;
  for (const Index& half : indicesIn(halves)) {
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
  }
  return interfaces;
}

/// Finds how the halves of the sides that had non-matching interfaces touch each other.
class NonmatchingHalves {
 public:
  NonmatchingHalves(const Domain& whole, Domain& halves)
      : whole_(whole), halves_(halves), topology_(halves.topology) {
    for (const NonmatchingInterface& contact : whole.topology.nonmatching)
      nonmatching_[idsOf(contact.first, contact.second)] = &contact;
    for (int id = 0; id < count(topology_.kinds); ++id) {
      SideKind& kind = topology_.kinds[id];
      if (kind != SideKind::Nonmatching && kind != SideKind::Partial) continue;
      kind = SideKind::Boundary;
      const Side side = sideWithId(id);
      shapes_[wholeOf(side).id()].emplace_back(
          halves.patch(side.patch), side, topology_.jacobians[side.patch].sign, whole.tolerance);
    }
  }

  void find() {
    for (const NonmatchingInterface& contact : whole_.topology.nonmatching)
      for (const SideShape& a : shapes_[contact.first.id()])
        for (const SideShape& b : shapes_[contact.second.id()]) joinIfMatching(a, b);
    std::vector<const SideShape*> open;
    for (const auto& [id, shapes] : shapes_)
      for (const SideShape& shape : shapes)
        if (isOpen(shape)) open.push_back(&shape);
    if (open.empty()) return;
    sortBy(open, [](const SideShape* shape) { return shape->side(); });
    const auto sides = mapped(open, [](const SideShape* shape) { return OpenSide(*shape); });
    findNonmatchingInterfaces(
        halves_.geometry, sides,
        [&](const SideShape& a, const SideShape& b) { return ruleFor(a, b); }, topology_);
  }

 private:
  /// What the projections from one side onto another resolve.
  static double resolutionOf(const SideShape& shape) {
    constexpr double ofSize = 1e-8, ofCoordinates = 1e-13;
    return ofSize * shape.box().diameter() + ofCoordinates * norm(shape.centre());
  }
  Side wholeOf(const Side& half) const {
    return {half.patch / (halves_.size() / whole_.size()), half.side};
  }
  bool isOpen(const SideShape& shape) const {
    return topology_.kind(shape.side()) == SideKind::Boundary;
  }

  // Halves may match where the whole sides did not, as in a brick wall.
  void joinIfMatching(const SideShape& a, const SideShape& b) {
    if (&a == &b || !isOpen(a) || !isOpen(b)) return;
    const auto match = a.match(b, std::min(a.rounding(), b.rounding()));
    if (!match) return;
    topology_.interfaces.push_back({a.side(), b.side(), match->orientation});
    topology_.kinds[a.side().id()] = topology_.kinds[b.side().id()] = SideKind::Interface;
    madeCracks_ = madeCracks_ || match->distance > resolutionOf(a);
  }

  // A cut may leave a contact or a strip of boundary of any width, and that is no rounding error.
  // Only where the whole side had cracks does a narrow strip still count as one.
  std::optional<NonmatchingRule> ruleFor(const SideShape& a, const SideShape& b) const {
    const auto found = nonmatching_.find(idsOf(wholeOf(a.side()), wholeOf(b.side())));
    if (found == nonmatching_.end()) return std::nullopt;
    const NonmatchingInterface& contact = *found->second;
    const double narrowest =
        std::min(contact.tolerance, contact.gap + std::max(resolutionOf(a), resolutionOf(b)));
    const auto widestCrack = [&](const SideShape& half) {
      const NonmatchingSide& side = whole_.topology.nonmatchingSides.at(wholeOf(half.side()).id());
      return side.exposedAt && !side.hasCracks && !madeCracks_ ? narrowest : contact.tolerance;
    };
    return NonmatchingRule{
        contact.tolerance, contact.reach, true, narrowest, {widestCrack(a), widestCrack(b)}};
  }

  const Domain &whole_, &halves_;
  Topology& topology_;
  std::map<std::pair<int, int>, const NonmatchingInterface*> nonmatching_;
  /// By the id of a whole side, its halves.
  std::map<int, std::vector<SideShape>> shapes_;
  /// Whether halves were joined that match only up to rounding.
  bool madeCracks_ = false;
};

}  // namespace

Domain Domain::split() const {
  const Index halves{2, 2, dimension() == 3 ? 2 : 1};
  Domain result = withoutPatches();
  std::vector<SideKind>& kinds = result.topology.kinds;
  for (int p = 0; p < size(); ++p)
    for (const Index& half : indicesIn(halves)) {
      const Box range = rangeOf(patch(p), half);
      const Patch& piece = result.geometry.patches.emplace_back(restricted(patch(p), range));
      const Box whole = rangeInParent.empty() ? parameterRange(dimension()) : rangeInParent[p];
      result.rangeInParent.push_back({whole.at(range.lower), whole.at(range.upper)});
      result.parent.push_back(parent[p]);
      result.topology.jacobians.push_back(topology.jacobians[p]);
      for (int s = 0; s < 6; ++s)
        kinds.push_back(s >= 2 * dimension() || isCollapsed(piece, Side{0, s}) ? SideKind::Collapsed
                        : half[s / 2] == s % 2 ? topology.kind({p, s})
                                               : SideKind::Interface);
    }
  for (const PatchInterface& interface : interfacesOfHalves(*this, halves))
    if (result.topology.joined(interface.first) && result.topology.joined(interface.second))
      result.topology.interfaces.push_back(interface);
  for (const auto& [id, periodic] : topology.periodicSides)
    for (int half = 0; half < volume(halves); ++half)
      if (const Side side{sideWithId(id).patch * volume(halves) + half, sideWithId(id).side};
          result.topology.kind(side) == SideKind::Periodic)
        result.topology.periodicSides[side.id()] = periodic;
  NonmatchingHalves(*this, result).find();
  return result;
}

}  // namespace Ieti::Details

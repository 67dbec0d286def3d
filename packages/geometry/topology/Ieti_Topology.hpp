#pragma once

#include "Ieti_Jacobian.hpp"
#include "Ieti_NonmatchingInterface.hpp"
#include "Ieti_ParallelLoop.hpp"
#include "Ieti_SideShape.hpp"

namespace Ieti::Details {

/// How a side relates to others. A collapsed side has no measure, and is neither boundary nor
/// interface. A periodic side has an interface with a side elsewhere. A Nonmatching side is wholly
/// covered by non-matching interfaces, and a Partial one has some boundary left.
enum class SideKind : char { Boundary, Interface, Periodic, Collapsed, Nonmatching, Partial };

struct PatchInterface {
  Side first, second;
  /// It maps the first patch's parameters to the second's, and takes side onto side.
  Orientation orientation;
};

/// One end of a periodic interface.
struct PeriodicSide {
  /// It takes the first side of the pair onto its partner.
  RigidMotion motion;
  bool isPartner = false;
  /// The boundary condition that has joined them, or -1 if the geometry's file has.
  int condition = -1;
};

/// How the patches really meet, found from the geometry.
struct Topology {
  /// Where more than two patches of a surface share a side, only enough interfaces to connect them
  /// are listed.
  std::vector<PatchInterface> interfaces;
  std::vector<NonmatchingInterface> nonmatching;
  /// By Side::id().
  std::map<int, NonmatchingSide> nonmatchingSides;
  std::vector<SideKind> kinds;
  std::vector<JacobianStatistics> jacobians;
  double foldLimit = defaultFoldLimit;
  /// How many periodic pairs each motion joins, by its description.
  std::map<std::string, int> periodicPairs;
  /// By Side::id().
  std::map<int, PeriodicSide> periodicSides;
  std::vector<std::string> warnings;

  SideKind kind(const Side& side) const { return kinds[side.id()]; }
  /// Whether all of it has a neighbour.
  bool joined(const Side& side) const {
    return kind(side) == SideKind::Interface || kind(side) == SideKind::Periodic ||
           kind(side) == SideKind::Nonmatching;
  }
  /// Whether some or all of it is boundary.
  bool exposed(const Side& side) const {
    return kind(side) == SideKind::Boundary || kind(side) == SideKind::Partial;
  }
  /// Whether the side has no non-matching interface, so that any neighbour shares all of it.
  bool isWhole(const Side& side) const { return nonmatchingSides.count(side.id()) == 0; }
  /// Visits the two sides of every interface, whether it matches or not.
  template <class Visit>
  void forEachNeighbours(const Visit& visit) const {
    for (const PatchInterface& interface : interfaces) visit(interface.first, interface.second);
    for (const NonmatchingInterface& contact : nonmatching) visit(contact.first, contact.second);
  }
};

struct SideLink {
  int patch;
  Orientation orientation;
};
/// By Side::id(), the patches across that side.
inline auto linksBySide(size_t patches, const std::vector<PatchInterface>& interfaces) {
  std::vector<std::vector<SideLink>> links(6 * patches);
  for (const auto& [a, b, orientation] : interfaces) {
    links[a.id()].push_back({b.patch, orientation});
    links[b.id()].push_back({a.patch, orientation.inverse()});
  }
  return links;
}

}  // namespace Ieti::Details

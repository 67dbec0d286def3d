#pragma once

#include "Ieti_Multipatch.hpp"

namespace Ieti::Details {

/// A vertex, edge, face or the inside of a patch: per direction 0 at the lower end, 1 along the
/// direction, 2 at the upper end. Unused directions have 0.
using Entity = Index;
inline Index entityGrid(int dimension) { return {3, 3, dimension == 3 ? 3 : 1}; }
inline int dimensionOf(const Entity& entity) {
  return static_cast<int>(std::count(entity.begin(), entity.end(), 1));
}
Entity entityOf(const Side& side, int dimension);

/// The indices of an entity's closure in a tensor of `size`, as [begin, end).
std::pair<Index, Index> closureOf(const Entity& entity, const Index& size);

/// Whether the entity has no extent in `direction`, which must run along it.
bool isCollapsed(const Patch& patch, const Entity& entity, int direction);

/// A collapsed side has no measure, and is neither boundary nor interface.
enum class SideKind : char { Boundary, Interface, Collapsed };

struct PatchInterface {
  Side first, second;
  /// From the first patch to the second, taking side onto side.
  Orientation orientation;
};

/// How the patches really meet, found from the geometry.
struct Topology {
  std::vector<PatchInterface> interfaces;
  std::vector<SideKind> kinds;
  std::vector<JacobianRange> jacobians;
  std::vector<std::string> warnings;

  SideKind kind(const Side& side) const { return kinds[side.id()]; }
};

/// Glues coincident sides unless both are declared as boundary. Refuses folded or overlapping
/// patches, declared interfaces that do not coincide, and sides that touch without matching.
Topology findTopology(const Multipatch& geometry);

}  // namespace Ieti::Details

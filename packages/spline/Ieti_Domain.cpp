#include "Ieti_Domain.hpp"

#include <numeric>

#include "Ieti_Array.hpp"

namespace Ieti::Details {
namespace {

// A knot that is the middle but for rounding is cut at, rather than leaving a sliver beside it.
double middleOf(const KnotVector& basis) {
  for (double t : basis.knots)
    if (std::abs(t - 0.5) < 1e-4) return t;
  return 0.5;
}

Multipatch emptyLike(const Multipatch& geometry) {
  Multipatch result;
  result.dimension = geometry.dimension;
  result.source = geometry.source;
  return result;
}

}  // namespace

Domain::Domain(Multipatch patches)
    : geometry(std::move(patches)),
      topology(findTopology(geometry)),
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

Domain Domain::extruded(double height) const {
  Multipatch solid = emptyLike(geometry);
  solid.dimension = 3;
  for (const Patch& planar : geometry.patches) solid.patches.push_back(planar.extruded(height));
  solid.boundary = boundarySides();
  solid.namedBoundaries = geometry.namedBoundaries;
  Domain result(std::move(solid));
  result.parent = parent;
  return result;
}

Domain Domain::split() const {
  Multipatch pieces = emptyLike(geometry);
  std::vector<int> parents;
  for (int p = 0; p < size(); ++p)
    forEachIndex({2, 2, dimension() == 3 ? 2 : 1}, [&](const Index& half) {
      Patch piece = patch(p);
      for (int k = 0; k < dimension(); ++k) {
        const double middle = middleOf(piece.basis[k]);
        piece = half[k] == 0 ? piece.restricted(k, 0, middle) : piece.restricted(k, middle, 1);
        const int outer = 2 * k + half[k];
        if (topology.kind({p, outer}) == SideKind::Boundary)
          pieces.boundary.push_back({count(parents), outer});
      }
      pieces.patches.push_back(std::move(piece));
      parents.push_back(parent[p]);
    });
  Domain result(std::move(pieces));
  result.parent = std::move(parents);
  return result;
}

}  // namespace Ieti::Details

#pragma once

#include "Ieti_Multipatch.hpp"

namespace Ieti::Details {

/// A vertex, edge, face or the inside of a patch: per direction 0 at the lower end, 1 along the
/// direction, 2 at the upper end. Unused directions have 0.
using Entity = Index;
inline Index entityGrid(int dimension) { return {3, 3, dimension == 3 ? 3 : 1}; }
inline int dimensionOf(const Entity& entity) { return countOf(entity, 1); }
Entity entityOf(const Side& side, int dimension);
/// The parameter of an entity's middle.
inline Point middleOf(const Entity& entity) {
  return {entity[0] / 2.0, entity[1] / 2.0, entity[2] / 2.0};
}

/// The indices of an entity's closure in a tensor of `size`.
IndexBox closureOf(const Entity& entity, const Index& size);
IndexBox closureOf(const Side& side, const Index& size);
/// The indices of the entity that belong to no smaller entity.
IndexBox insideOf(const Entity& entity, const Index& size);

/// Turns values at the Greville points of an entity's closure, `width` at each, into the
/// coefficients of their interpolant.
void interpolateOn(const Entity& entity, const TensorBasis& basis, std::vector<double>& values,
                   int width = 1);

/// The longest control polygon in `direction` among these control points.
double polygonLength(const Patch& patch, const IndexBox& points, int direction);
/// The same, with only the part of each step that is normal to the other directions of those
/// points. On a sheared patch this is the true thickness, which may be far below the length.
double polygonHeight(const Patch& patch, const IndexBox& points, int direction);
/// The whole patch's polygonLength() in each of its directions.
std::vector<double> lengthsOf(const Patch& patch);

/// Whether the entity has no extent in `direction`, which must run along it.
bool isCollapsed(const Patch& patch, const Entity& entity, int direction);
/// Whether the side has no measure.
bool isCollapsed(const Patch& patch, const Side& side);

/// The unit normal at the parameter u of a side that points out of a patch whose Jacobian has this
/// sign. Where the side has no tangent plane, as at a pole, it is the limit from the side's inside.
Point outwardNormal(const Patch& patch, int sign, int side, Point u);

}  // namespace Ieti::Details

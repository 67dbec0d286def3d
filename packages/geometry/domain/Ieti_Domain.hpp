#pragma once

#include "Ieti_Topology.hpp"

namespace Ieti::Details {

/// Patches with their checked topology.
struct Domain {
  /// `joinWithin` is Geometry/Tolerance, and `foldLimit` Geometry/Fold Limit.
  explicit Domain(Multipatch patches, double joinWithin = 0, double foldLimit = defaultFoldLimit,
                  const ParallelLoop& loop = serialLoop);

  Multipatch geometry;
  double tolerance = 0;
  Topology topology;
  /// The patch of the user's file that each patch is a part of.
  std::vector<int> parent;
  /// For each patch, its range among its parent's parameters. It is empty before the first split.
  std::vector<Box> rangeInParent;

  int dimension() const { return geometry.dimension; }
  int coordinates() const { return patch(0).coordinates(); }
  bool surface() const { return patch(0).surface; }
  bool axisymmetric() const { return patch(0).axisymmetric; }
  int size() const { return static_cast<int>(geometry.patches.size()); }
  const Patch& patch(int p) const { return geometry.patches[p]; }
  /// The sides that are boundary at least in part.
  std::vector<Side> boundarySides() const;
  /// The parameter of the middle of a boundary side, or of a point in its part that is boundary.
  Point middleOfBoundary(const Side& side) const;
  Point outwardNormal(const Side& side, const Point& u) const {
    return Details::outwardNormal(patch(side.patch), topology.jacobians[side.patch].sign, side.side,
                                  u);
  }
  Box boundingBox() const;
  /// For each patch, the first patch of its connected component.
  std::vector<int> connectedComponents() const;
  int connectedComponentCount() const;

  /// Joins boundary sides with their partners, for the boundary condition of that number. Returns
  /// false if no translation or rotation takes them all there.
  bool joinPeriodically(const std::vector<Side>& sides, const std::vector<Side>& partners,
                        int condition);

  /// These two derive their topology from this one's.
  Domain extruded(double height) const;
  /// Cuts every patch into 2^d at its middle parameters.
  Domain split() const;

 private:
  Domain() = default;
  Domain withoutPatches() const;
};

}  // namespace Ieti::Details

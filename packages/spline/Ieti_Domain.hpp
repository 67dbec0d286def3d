#pragma once

#include "Ieti_Topology.hpp"

namespace Ieti::Details {

/// Patches with their checked topology.
struct Domain {
  explicit Domain(Multipatch patches);

  Multipatch geometry;
  Topology topology;
  /// The patch of the user's file that each patch is a part of.
  std::vector<int> parent;

  int dimension() const { return geometry.dimension; }
  int size() const { return static_cast<int>(geometry.patches.size()); }
  const Patch& patch(int p) const { return geometry.patches[p]; }
  std::vector<Side> boundarySides() const;
  Box boundingBox() const;

  Domain extruded(double height) const;
  /// Cuts every patch into 2^d at its middle parameters.
  Domain split() const;
};

}  // namespace Ieti::Details

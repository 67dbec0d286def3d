#pragma once

#include "Ieti_LocalVectors.hpp"
#include "Ieti_OwnedPatches.hpp"

namespace Ieti::Details {

/// A function on a rank's patches that has the Dirichlet data and the periodic jumps, less a
/// constant offset. Its coefficients vanish away from those sides.
class DirichletData {
 public:
  DirichletData() = default;
  /// With `removeOffset`, it takes off the Dirichlet value nearest to zero, if the problem allows
  /// adding a constant. Collective.
  DirichletData(const OwnedPatches& rank, bool removeOffset);

  /// Empty if all are zero.
  const std::vector<double>& of(int s) const { return values_[s]; }
  double offset() const { return offset_; }
  void addTo(LocalVectors& functions) const { add(values_, functions); }
  void addOffsetTo(const OwnedPatches& rank, LocalVectors& functions) const;

 private:
  LocalVectors values_;
  double offset_ = 0;
};

}  // namespace Ieti::Details

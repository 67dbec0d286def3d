#pragma once

#include "Ieti_LineMap.hpp"
#include "Ieti_Space.hpp"

namespace Ieti::Details {

/// The linear map from one space on a patch to another, by interpolation at the Greville points
/// of the second. It is exact if the second contains the first.
class SpaceTransfer {
 public:
  SpaceTransfer(const PatchSpace& from, const PatchSpace& to);

  /// It takes any number of components.
  std::vector<double> apply(std::vector<double> coefficients) const;

 private:
  const PatchSpace &from_, &to_;
  /// By direction, the first space's B-splines at the Greville points of the second.
  std::array<LineMap, 3> values_;
  /// The directions in which the bases differ.
  std::vector<int> directions_;
};

}  // namespace Ieti::Details

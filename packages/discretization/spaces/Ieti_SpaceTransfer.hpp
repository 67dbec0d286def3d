#pragma once

#include "Ieti_LineMap.hpp"
#include "Ieti_Space.hpp"

namespace Ieti::Details {

/// The linear map T from one space on a patch to another, by interpolation at the Greville points
/// of the second. It is exact if the second contains the first. The values of T x on a side depend
/// only on those of x there.
class SpaceTransfer {
 public:
  SpaceTransfer(const PatchSpace& from, const PatchSpace& to);

  /// Both take any number of components.
  std::vector<double> apply(std::vector<double> coefficients) const;
  std::vector<double> applyTransposed(std::vector<double> loads) const;

 private:
  const PatchSpace &from_, &to_;
  /// By direction, the first space's B-splines at the Greville points of the second.
  std::array<LineMap, 3> values_;
  /// The directions in which the bases differ, in the order that keeps direction 0, the slowest, on
  /// the smaller grid.
  std::vector<int> directions_;
};

}  // namespace Ieti::Details

#pragma once

#include "Ieti_BandedLu.hpp"
#include "Ieti_LineMap.hpp"
#include "Ieti_Space.hpp"

namespace Ieti::Details {

/// The maps between a patch's space and that of withHigherDegree. Both take any number of
/// components.
class DegreeElevation {
 public:
  DegreeElevation(const PatchSpace& lower, const PatchSpace& higher);

  /// The same function in the higher space.
  std::vector<double> elevated(const std::vector<double>& coefficients) const;

  /// Turns a load r(v) on the higher space into r(v - P v), with a projection P onto the lower one.
  /// The values of P v on a side depend only on those of v there, and P keeps means, so that a
  /// smooth flux through a side does little work on v - P v.
  void removeLowerPart(std::vector<double>& load) const;

 private:
  /// In one direction: the elevation E, and P = A^-1 B, of which it has A^T.
  struct Line {
    LineMap elevation, b;
    BandedLu transposedA;
  };
  static Line lineBetween(const KnotVector& lower, const KnotVector& higher);

  const PatchSpace &lower_, &higher_;
  /// Those of the higher space, if it is rational.
  std::vector<double> weights_;
  std::vector<Line> lines_;
};

}  // namespace Ieti::Details

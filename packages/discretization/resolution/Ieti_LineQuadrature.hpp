#pragma once

#include "Ieti_PatchDatum.hpp"

namespace Ieti::Details {

/// How well the Gauss points of the elements integrate a datum along one parameter line.
struct LineQuadrature {
  /// The line goes through u in direction k. The datum may jump at u, or vary on any small scale
  /// there. With `ofReciprocal` it is one over the datum that is integrated, as for layers in
  /// series.
  LineQuadrature(const PatchDatum& datum, const Point& u, int k, bool ofReciprocal);

  /// The error in the elements at and next to u, and the integral of the magnitude over the whole
  /// line.
  double error = 0, size = 0;
};

}  // namespace Ieti::Details

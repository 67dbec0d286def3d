#pragma once

#include "Ieti_Discretization.hpp"

namespace Ieti::Details {

/// Corrects the estimate where stiff materials touch only in a point, or in 3D along an edge, with
/// soft ones between them. A Dirichlet side counts as stiff.
///
/// The solution goes as r^a there, with a = (4 / pi) atan(1 / sqrt(contrast)) on a checkerboard
/// (Kellogg, 1974). For a small a, most of the error lies so near the point that splines of one
/// degree more do not see it either.
class CrossPoints {
 public:
  explicit CrossPoints(const Discretization& discretization);

  /// Raises the squared errors of a patch's elements at such places, if they stand out from those
  /// next to them.
  void correct(int patch, std::vector<double>& energies) const;

 private:
  /// The part of a patch that lies to one side of u in two directions, in which `inward` is 1 or
  /// -1.
  struct Quadrant {
    int patch;
    Point u, inward;
  };
  /// The quadrants around one place.
  struct Ring {
    std::vector<double> moduli;
    /// The pairs that have a side in common.
    std::vector<std::array<int, 2>> neighbours;
  };

  std::vector<Quadrant> quadrantsAcross(const Quadrant& own, int k) const;
  Ring ringAround(const Quadrant& start) const;
  static double contrastOf(Ring ring);

  const Discretization& discretization_;
  std::vector<std::vector<SideLink>> links_;
};

}  // namespace Ieti::Details

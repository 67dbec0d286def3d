#pragma once

#include <functional>

#include "Ieti_Canvas.hpp"
#include "Ieti_Domain.hpp"

namespace Ieti::Details {

/// A function on a domain, or in 3D on its outer surface, with patch outlines and a colour bar.
/// Ranks draw their own patches and merge their canvases.
class SolutionPicture {
 public:
  explicit SolutionPicture(const Domain& domain) : domain_(domain) {}

  /// `valueAt` takes a parameter of the patch.
  void sample(int patch, const std::function<double(const Point&)>& valueAt);
  /// The negated least and the greatest value sampled, for a maximum over ranks.
  std::vector<double> extremes() const;
  Canvas draw(const std::vector<double>& extremes) const;

  /// A patch in 2D, a boundary side in 3D.
  struct Sheet {
    int size = 0;
    std::vector<Point> points;
    std::vector<double> values;
  };

 private:
  const Domain& domain_;
  std::vector<Sheet> sheets_;
};

/// The patches with their numbers, and the boundary sides as patch:side; 3D from two opposite
/// corners.
Canvas drawGeometry(const Domain& domain);

}  // namespace Ieti::Details

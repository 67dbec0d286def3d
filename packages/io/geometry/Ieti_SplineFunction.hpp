#pragma once

#include "Ieti_Patch.hpp"

namespace Ieti::Details {

/// A B-spline or NURBS function with up to three components, as it is written to a file.
struct SplineFunction {
  static SplineFunction of(const Patch& patch) {
    return {patch.dimension, patch.coordinates(), patch.basis, patch.points, patch.weights};
  }

  int dimension = 0, components = 0;
  TensorBasis basis{};
  /// The first index runs fastest. The weights are empty for a B-spline.
  std::vector<Point> coefficients{};
  std::vector<double> weights{};
};

/// In a file with a geometry, this marks the splines of a solution, which the readers pass over.
constexpr const char* solutionLabel = "solution";

}  // namespace Ieti::Details

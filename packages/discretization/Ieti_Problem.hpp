#pragma once

#include <vector>

#include "Ieti_Field.hpp"

namespace Ieti::Details {

struct BoundaryCondition {
  std::string name;
  bool dirichlet = true;
  FieldPtr value;
};

/// The data of -div(diffusion grad u) = source.
struct Problem {
  FieldPtr diffusion, source, exactSolution;
  /// Factors of the diffusion by patch of the user's file; empty for none.
  std::vector<double> patchDiffusion;
  std::vector<BoundaryCondition> conditions;
  /// By Side::id(): an index into `conditions`, or -1.
  std::vector<int> conditionOfSide;

  /// Refuses values that are not positive.
  void evaluateDiffusion(const PointBlock& points, double* values) const;
  double diffusionAt(const Point& x, int patch) const;
};

}  // namespace Ieti::Details

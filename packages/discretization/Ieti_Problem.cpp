#include "Ieti_Problem.hpp"

namespace Ieti::Details {

void Problem::evaluateDiffusion(const PointBlock& points, double* values) const {
  const double factor = patchDiffusion.empty() ? 1.0 : patchDiffusion[points.patch];
  const auto uniform = diffusion->uniformValue(points.patch);
  if (uniform && *uniform > 0) {
    std::fill_n(values, points.size, factor * *uniform);
    return;
  }
  diffusion->evaluate(points, values);
  for (int i = 0; i < points.size; ++i) {
    if (!(values[i] > 0))
      diffusion->refuseValue(points, i, values[i], "the diffusion must be positive");
    values[i] *= factor;
  }
}

double Problem::diffusionAt(const Point& x, int patch) const {
  double value = 0;
  evaluateDiffusion({1, patch, {&x[0], &x[1], &x[2]}, {}}, &value);
  return value;
}

}  // namespace Ieti::Details

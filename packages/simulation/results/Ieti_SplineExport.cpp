#include "Ieti_SplineExport.hpp"

namespace Ieti::Details {
namespace {

Simulation::SplinePatch exportBasis(const TensorBasis& basis, int dimension) {
  Simulation::SplinePatch patch;
  for (int k = 0; k < dimension; ++k) {
    patch.degrees.push_back(basis[k].degree);
    patch.knots.push_back(basis[k].knots);
  }
  return patch;
}

}  // namespace

std::vector<Simulation::PatchSolution> exportSplines(const Solution& solution) {
  return tabulated(solution.rank.size(), [&](int s) -> Simulation::PatchSolution {
    const PatchSpace& space = solution.rank.space(s);
    Simulation::SplinePatch geometry = exportBasis(space.geometry->basis, space.dimension()),
                            basis = exportBasis(space.basis, space.dimension());
    geometry.controlPoints = space.geometry->points;
    geometry.weights = space.geometry->weights;
    const std::vector<long long> ids = solution.rank.allIds(s);
    return {space.label,
            std::move(geometry),
            basis.degrees,
            basis.knots,
            space.weights(),
            solution.coefficients[s],
            {ids.begin(), ids.begin() + count(solution.coefficients[s])}};
  });
}

}  // namespace Ieti::Details

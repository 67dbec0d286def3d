#include "Ieti_SplineExport.hpp"

#include <filesystem>

#include "Ieti_GismoWriter.hpp"
#include "Ieti_JsonWriter.hpp"
#include "Ieti_Text.hpp"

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

std::vector<SplineFunction> gatherSplines(const Solution& solution) {
  const Discretization& discretization = solution.rank.discretization;
  const int components = discretization.problem.components();
  const Vectors all = coefficientsOfAllPatches(solution);
  return tabulated(all.size(), [&](size_t p) {
    const PatchSpace& space = discretization.spaces[p];
    std::vector<Point> coefficients(volume(space.size()));
    for (size_t i = 0; i < all[p].size(); ++i)
      coefficients[i % coefficients.size()][i / coefficients.size()] = all[p][i];
    return SplineFunction{space.dimension(), components, space.basis, coefficients,
                          space.weights()};
  });
}

void checkSplineFile(const Discretization& discretization, const std::string& path) {
  for (const PatchSpace& space : discretization.spaces)
    if (!path.empty() && !space.hasConstants())
      refuse("Output/Spline File: on patch ", space.label,
             " the basis NURBS has a lower degree than the geometry, so the solution is no NURBS; "
             "raise the degree, or take the basis B-Spline");
}

void writeSplines(const Domain& domain, const std::vector<SplineFunction>& solution,
                  const std::string& path, std::ostream& out) {
  if (lowerCase(std::filesystem::path(path).extension().string()) == ".json")
    writeSplineJson(domain.geometry.patches, solution, out);
  else
    writeGismo(domain, out, solution);
}

}  // namespace Ieti::Details

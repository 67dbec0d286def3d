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
  const OwnedPatches& rank = solution.rank;
  const int components = rank.discretization.problem.components();
  std::vector<double> all;
  for (int s = 0; s < rank.size(); ++s) {
    all.push_back(rank.patches[s]);
    append(all, solution.coefficients[s]);
  }
  all = gatherAll(rank.comm, all);
  std::vector<SplineFunction> splines(rank.discretization.spaces.size());
  for (auto next = all.begin(); next != all.end();) {
    const auto p = static_cast<size_t>(*next++);
    const PatchSpace& space = rank.discretization.spaces[p];
    splines[p] = {space.dimension(), components, space.basis,
                  std::vector<Point>(volume(space.size())), space.weights()};
    for (int c = 0; c < components; ++c)
      for (Point& coefficient : splines[p].coefficients) coefficient[c] = *next++;
  }
  return splines;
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

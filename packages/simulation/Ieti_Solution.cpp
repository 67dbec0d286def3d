#include "Ieti_Solution.hpp"

#include <numeric>

#include "Ieti_Array.hpp"
#include "Ieti_BoxTree.hpp"
#include "Ieti_Errors.hpp"
#include "Ieti_LocalVectors.hpp"
#include "Ieti_Norms.hpp"
#include "Ieti_Picture.hpp"
#include "Ieti_Tasks.hpp"

namespace Ieti::Details {
namespace {

// As many steps per element as a polynomial of the degree needs, and enough for a coarse patch to
// look curved; fewer where that would make more than some millions of points.
std::array<std::vector<double>, 3> sampleParameters(const PatchSpace& space, long long unknowns) {
  const int dimension = space.dimension();
  const int affordable =
      std::max(1, static_cast<int>(std::pow(4e6 / static_cast<double>(unknowns), 1.0 / dimension)));
  std::array<std::vector<double>, 3> parameters{{{0.0}, {0.0}, {0.0}}};
  for (int k = 0; k < dimension; ++k) {
    const int elements = count(space.basis[k].breaks()) - 1, perPatch = dimension == 2 ? 16 : 8;
    const int steps =
        std::min(affordable, std::max(space.basis[k].degree, (perPatch + elements - 1) / elements));
    parameters[k] = space.basis[k].refined(1, steps, false).breaks();
  }
  return parameters;
}

VtkPiece::Sample sampleAt(const PatchFunction& function, const PatchSpace& space,
                          const Problem& problem, Point u) {
  const PatchFunction::Sample exactlyThere = function(u);
  VtkPiece::Sample sample;
  sample.x = exactlyThere.at.x;
  sample.solution = exactlyThere.value;
  // On the patch's boundary the Jacobian may vanish, and formulas may jump or be singular.
  const Point original = u;
  for (int k = 0; k < space.dimension(); ++k) u[k] = std::clamp(u[k], 1e-7, 1 - 1e-7);
  const PatchFunction::Sample inside = u == original ? exactlyThere : function(u);
  sample.diffusion = problem.diffusionAt(inside.at.x, space.label);
  if (std::isfinite(norm(inside.gradient))) sample.flux = -sample.diffusion * inside.gradient;
  if (problem.exactSolution)
    sample.error = inside.value - problem.exactSolution->evaluate(inside.at.x, space.label);
  return sample;
}

}  // namespace

void Solution::computeNorms(Results& results) const {
  const Problem& problem = discretization.problem;
  std::vector<std::array<SquaredNorms, 2>> parts(patches.size());
  std::vector<double> measures(patches.size());
  const double unit = unitNear(largestOf(comm, coefficients));
  collectively(comm, [&] {
    forEachTask("Ieti::norms", count(patches), [&](int s, int) {
      const PatchSpace& space = discretization.spaces[patches[s]];
      measures[s] = measureOf(discretization.domain, patches[s]);
      std::vector<double> scaled = coefficients[s];
      for (double& value : scaled) value /= unit;
      parts[s][0] =
          integrateSolution(space, scaled, discretization.options.assemblyPoints(), problem);
      if (problem.exactSolution)
        parts[s][1] = integrateError(space, coefficients[s], discretization.options.errorPoints(),
                                     *problem.exactSolution);
    });
  });
  std::vector<double> sums(4, 0.0);
  for (const auto& [solution, error] : parts)
    addVector(std::array{solution.value, solution.gradient, error.value, error.gradient}.data(),
              sums.data(), 4);
  sumAll(comm, sums);
  results.measure = sumAll(comm, std::accumulate(measures.begin(), measures.end(), 0.0));
  results.l2Norm = std::sqrt(sums[0]) * unit;
  results.energy = sums[1] * unit * unit;
  if (!std::isfinite(results.l2Norm + results.energy) &&
      (!results.status || results.status->converged))
    throw Error("the solution or its energy overflows double precision; rescale the problem");
  if (!problem.exactSolution) return;
  results.l2Error = std::sqrt(sums[2]);
  results.h1SeminormError = std::sqrt(sums[3]);
}

std::vector<std::optional<double>> Solution::evaluate(const std::vector<Point>& points) const {
  const auto size = static_cast<double>(points.size());
  if (maxAll(comm, size) != -maxAll(comm, -size))
    throw InputError("evaluate: every rank must pass the same points");
  std::vector<Box> boxes(points.size());
  for (size_t i = 0; i < points.size(); ++i) {
    const Point x{points[i][0], points[i][1],
                  discretization.domain.coordinates() == 3 ? points[i][2] : 0.0};
    boxes[i].include(std::isfinite(norm(x)) ? x : Point{1e300, 1e300, 1e300});
  }
  const BoxTree tree(boxes);
  std::vector<double> values(points.size(), 0.0), holders(points.size(), 0.0);
  for (size_t s = 0; s < patches.size(); ++s) {
    const PatchSpace& space = discretization.spaces[patches[s]];
    const PatchFunction function(space, coefficients[s]);
    const Box hull = space.geometry->boundingBox();
    const double tolerance = 1e-7 * hull.diameter();
    Box reach;
    reach.include(hull, tolerance);
    for (int i : tree.overlapping(reach)) {
      const PatchFunction::Sample sample = function(
          space.geometry->nearestParameter(boxes[i].lower, parameterRange(space.dimension())));
      if (norm(sample.at.x - boxes[i].lower) > tolerance) continue;
      values[i] += sample.value;
      holders[i] += 1;
    }
  }
  sumAll(comm, values);
  sumAll(comm, holders);
  std::vector<std::optional<double>> result(points.size());
  for (size_t i = 0; i < points.size(); ++i)
    if (holders[i] > 0) result[i] = values[i] / holders[i];
  return result;
}

Canvas Solution::draw() const {
  SolutionPicture picture(discretization.domain);
  collectively(comm, [&] {
    for (size_t s = 0; s < patches.size(); ++s) {
      const PatchFunction function(discretization.spaces[patches[s]], coefficients[s]);
      picture.sample(patches[s], [&](const Point& u) { return function(u).value; });
    }
  });
  std::vector<double> extremes = picture.extremes();
  maxAll(comm, extremes);
  std::optional<Canvas> canvas;
  collectively(comm, [&] { canvas = picture.draw(extremes); });
  minAll(comm, canvas->samples());
  return std::move(*canvas);
}

VtkPiece Solution::sample() const {
  VtkPiece piece;
  piece.dimension = discretization.domain.dimension();
  piece.rank = comm.getRank();
  piece.hasError = discretization.problem.exactSolution != nullptr;
  for (size_t s = 0; s < patches.size(); ++s) {
    const PatchSpace& space = discretization.spaces[patches[s]];
    const PatchFunction function(space, coefficients[s]);
    const auto t = sampleParameters(space, discretization.numbering.totalCount());
    const Index size{count(t[0]), count(t[1]), count(t[2])};
    std::vector<VtkPiece::Sample> samples(volume(size));
    forEachTask("Ieti::sample", size[1] * size[2], [&](int line, int) {
      for (int i = 0; i < size[0]; ++i)
        samples[i + size[0] * line] =
            sampleAt(function, space, discretization.problem,
                     {t[0][i], t[1][line % size[1]], t[2][line / size[1]]});
    });
    piece.addPatch(size, samples, space.label,
                   discretization.domain.topology.jacobians[patches[s]].sign < 0);
  }
  return piece;
}

}  // namespace Ieti::Details

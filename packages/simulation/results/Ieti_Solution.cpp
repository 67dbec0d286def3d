#include "Ieti_Solution.hpp"

#include "Ieti_BoundaryData.hpp"
#include "Ieti_BoxTree.hpp"
#include "Ieti_DgTerms.hpp"
#include "Ieti_Errors.hpp"
#include "Ieti_LocalVectors.hpp"
#include "Ieti_Norms.hpp"
#include "Ieti_Picture.hpp"
#include "Ieti_SideIntegrals.hpp"
#include "Ieti_Tasks.hpp"

namespace Ieti::Details {
namespace {

// As many steps per element as a polynomial of the degree needs, and enough for a coarse patch to
// look curved; fewer where that would make more than some millions of points.
ParameterGrid sampleParameters(const PatchSpace& space, long long unknowns) {
  const int dimension = space.dimension();
  const int affordable =
      std::max(1, static_cast<int>(std::pow(4e6 / static_cast<double>(unknowns), 1.0 / dimension)));
  ParameterGrid parameters;
  for (int k = 0; k < dimension; ++k) {
    const int elements = space.basis[k].spans(), perPatch = dimension == 2 ? 16 : 8;
    const int steps =
        std::min(affordable, std::max(space.basis[k].degree, (perPatch + elements - 1) / elements));
    parameters.values[k] = space.basis[k].refined(1, steps, false).breaks();
  }
  return parameters;
}

PatchValues valuesOn(const Solution& solution, int s) {
  return {solution.rank.discretization, solution.rank.patches[s], solution.coefficients[s]};
}

using PointWriter = std::function<void(const PatchValues&, const Point& u, double* values)>;

// For each point, the mean over the patches that hold it of `width` values; none outside.
Vectors meansAt(const Solution& solution, const std::vector<Point>& points, int width,
                const PointWriter& write) {
  const OwnedPatches& rank = solution.rank;
  const auto size = static_cast<double>(points.size());
  if (maxAll(rank.comm, size) != minAll(rank.comm, size))
    throw InputError("evaluate: every rank must pass the same points");
  if (points.empty()) return {};
  const std::vector<Box> boxes = mapped(points, [&](Point x) {
    if (rank.discretization.domain.coordinates() == 2) x[2] = 0;
    return Box::around(std::isfinite(norm(x)) ? x : Point{1e300, 1e300, 1e300});
  });
  const BoxTree tree(boxes);
  const size_t stride = width + 1;  // the last counts the patches
  std::vector<double> sums(stride * points.size(), 0.0), values(stride, 1.0);
  collectively(rank.comm, [&] {
    for (int s = 0; s < rank.size(); ++s) {
      const Patch& patch = *rank.space(s).geometry;
      const std::vector<int> candidates = tree.overlapping(paddedBox(patch));
      if (candidates.empty()) continue;
      const PatchValues onPatch = valuesOn(solution, s);
      for (int i : candidates) {
        const std::optional<Point> u = patch.parameterOf(boxes[i].lower);
        if (!u) continue;
        write(onPatch, *u, values.data());
        addScaled(1, values.data(), &sums[stride * i], count(values));
      }
    }
  });
  sumAll(rank.comm, sums);
  Vectors means(points.size());
  for (size_t i = 0; i < points.size(); ++i)
    for (int k = 0; k < width && sums[stride * i + width] > 0; ++k)
      means[i].push_back(sums[stride * i + k] / sums[stride * i + width]);
  return means;
}

enum NormSum { Squares, Energy, ErrorSquares, ErrorGradient, Measure, NormSums };

std::vector<double> normsOn(const Solution& solution, int s, double unit) {
  const Discretization& discretization = solution.rank.discretization;
  const Equation& equation = discretization.equation();
  const PatchSpace& space = solution.rank.space(s);
  const int patch = solution.rank.patches[s];
  const std::vector<double> scaled = times(1 / unit, solution.coefficients[s]);
  SquaredNorms norms = integrateSolution(space, scaled, equation), error;
  for (const auto& [side, condition] : naturalSidesOf(discretization, patch))
    norms.gradient +=
        integrateRobinEnergy(space, side, discretization.problem.conditions[condition], scaled);
  norms.gradient += thermalEnergy(discretization, patch, solution.coefficients[s]) / unit / unit;
  if (!solution.withArtificial[s].empty())
    norms.gradient +=
        dgEnergy(solution.rank.dg[s], times(1 / unit, solution.withArtificial[s]), unit);
  if (!equation.exactSolution.empty())
    error = integrateError(space, solution.coefficients[s],
                           discretization.options.errorPoints(space.label), equation.exactSolution);
  return {norms.value, norms.gradient, error.value, error.gradient,
          measureOf(discretization.domain, patch)};
}

}  // namespace

Solution completeSolution(const PatchSystems& patches, LocalVectors solutions,
                          std::vector<Point> totals) {
  const OwnedPatches& rank = patches.rank();
  solutions = rank.expanded(std::move(solutions));
  patches.loads().dirichlet().addTo(solutions);
  patches.loads().dirichlet().addOffsetTo(rank, solutions);
  LocalVectors withArtificial(solutions.size());
  for (int s = 0; s < rank.size(); ++s) {
    if (!rank.dg[s].sides.empty()) withArtificial[s] = solutions[s];
    solutions[s].resize(rank.dg[s].layout.ownSize());
  }
  patches.loads().nullSpace().removeFrom(solutions);
  return {rank, std::move(solutions), std::move(totals), std::move(withArtificial)};
}

void Solution::computeNorms(Results& results) const {
  const double unit = unitNear(largestOf(rank.comm, coefficients));
  Vectors parts(rank.size());
  rank.forEach("Ieti::norms", [&](int s) { parts[s] = normsOn(*this, s, unit); });
  const std::vector<double> sums = sumOfParts(rank.comm, parts, NormSums);
  results.measure = sums[Measure];
  results.l2Norm = std::sqrt(sums[Squares]) * unit;
  results.energy = sums[Energy] * unit * unit;
  // Where a body expands freely, all that is left of its energy is round-off.
  if (rank.discretization.equation().thermal && results.energy < 0) results.energy = 0;
  if (!std::isfinite(results.l2Norm + results.energy) &&
      (!results.status || results.status->converged))
    throw Error("the solution or its energy overflows double precision; rescale the problem");
  if (rank.discretization.equation().exactSolution.empty()) return;
  results.l2Error = std::sqrt(sums[ErrorSquares]);
  results.h1SeminormError = std::sqrt(sums[ErrorGradient]);
}

std::vector<std::optional<double>> Solution::evaluate(const std::vector<Point>& points) const {
  const Vectors means =
      meansAt(*this, points, 1, [](const PatchValues& patch, const Point& u, double* values) {
        values[0] = patch.function()(u).value[0];
      });
  return mapped(means,
                [](auto& mean) { return mean.empty() ? std::nullopt : std::optional(mean[0]); });
}

std::vector<Probe> Solution::probe(const std::vector<Point>& points, MissingValues& missing) const {
  const Equation& equation = rank.discretization.equation();
  const Vectors means = meansAt(*this, points, valueCount(equation),
                                [&](const PatchValues& patch, const Point& u, double* values) {
                                  patch.writeMean(u, values, missing);
                                });
  std::vector<Probe> probes(points.size());
  for (size_t i = 0; i < points.size(); ++i) {
    probes[i].point = points[i];
    int first = 0;
    for (const auto& [name, key, size] : equation.quantities) {
      const int written = means[i].empty() ? 0
                          : size == 3      ? rank.discretization.domain.coordinates()
                                           : size;
      if (!key.empty())
        probes[i].values[key] = tabulated(written, [&](int k) { return means[i][first + k]; });
      first += size;
    }
  }
  return probes;
}

Canvas Solution::draw(MissingValues& missing, ColourScale& scale) const {
  const Equation& equation = rank.discretization.equation();
  const bool showsSolution = equation.picture.value == 0;
  SolutionPicture picture(rank.discretization.domain, equation.picture.title);
  collectively(rank.comm, [&] {
    std::vector<double> values(valueCount(equation));
    for (int s = 0; s < rank.size(); ++s) {
      const PatchValues patch = valuesOn(*this, s);
      picture.sample(rank.patches[s], [&](const Point& u) -> SolutionPicture::Sample {
        if (showsSolution) return {patch.function()(u).value[0]};
        const Point solution = patch.write(u, values.data(), false, missing).value;
        return {values[equation.picture.value], equation.picture.deforms ? solution : Point{}};
      });
    }
  });
  // Unlike its derivatives, the solution has no singular points.
  scale = picture.colourScale(rank.comm, !showsSolution);
  const double displacement = maxAll(rank.comm, picture.largestDisplacement());
  std::optional<Canvas> canvas;
  collectively(rank.comm, [&] { canvas = picture.draw(scale, displacement); });
  minAll(rank.comm, canvas->samples());
  return std::move(*canvas);
}

VtkPiece Solution::sample(MissingValues& missing) const {
  const Discretization& discretization = rank.discretization;
  const Equation& equation = discretization.equation();
  const bool hasError = !equation.exactSolution.empty();
  VtkPiece piece;
  piece.dimension = discretization.domain.dimension();
  piece.rank = rank.comm.getRank();
  for (const Quantity& quantity : equation.quantities)
    piece.fields.push_back({quantity.name, quantity.size});
  if (hasError) piece.fields.push_back({"error", equation.quantities[0].size});
  for (int s = 0; s < rank.size(); ++s) {
    const PatchSpace& space = rank.space(s);
    const PatchValues patch = valuesOn(*this, s);
    const ParameterGrid grid = sampleParameters(space, discretization.numbering.totalCount());
    const Index size = grid.size();
    double* records = piece.addPatch(size, space.label, space.sign < 0);
    std::vector<MissingValues> byLine(static_cast<size_t>(size[1]) * size[2]);
    forEachTask("Ieti::sample", size[1] * size[2], [&](int line, int) {
      for (int i = size[0] * line; i < size[0] * (line + 1); ++i) {
        double* record = records + i * piece.recordSize();
        const Point u = grid.at(unflatten(i, size));
        std::copy_n(patch.write(u, record + 3, hasError, byLine[line]).at.x.begin(), 3, record);
      }
    });
    for (const MissingValues& ofLine : byLine) missing.add(ofLine);
  }
  return piece;
}

}  // namespace Ieti::Details

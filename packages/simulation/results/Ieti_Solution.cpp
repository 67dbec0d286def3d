#include "Ieti_Solution.hpp"

#include "Ieti_BoundaryData.hpp"
#include "Ieti_DgTerms.hpp"
#include "Ieti_Errors.hpp"
#include "Ieti_LocalVectors.hpp"
#include "Ieti_Norms.hpp"
#include "Ieti_Picture.hpp"
#include "Ieti_SideIntegrals.hpp"
#include "Ieti_Tasks.hpp"
#include "Ieti_Text.hpp"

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

// Each cell of the grid gets the error of the element that it lies in.
void addCellErrors(const PatchSpace& space, const ParameterGrid& grid,
                   const std::vector<double>& squares, VtkPiece& piece) {
  const ElementGrid elements(space);
  const Index size = grid.size();
  for (const Index& cell : indicesIn({size[0] - 1, size[1] - 1, std::max(1, size[2] - 1)}))
    piece.cellErrors.push_back(
        std::sqrt(squares[flatten(elements.elementAt(grid.at(cell)), elements.size())]));
}

PatchValues valuesOn(const Solution& solution, int s) {
  return {solution.rank.discretization, solution.rank.patches[s], solution.coefficients[s]};
}

// The squared L2 norm and the energy, of the solution divided by `unit`.
std::vector<double> normsOn(const Solution& solution, int s, double unit) {
  const Discretization& discretization = solution.rank.discretization;
  const Equation& equation = discretization.equation();
  const PatchSpace& space = solution.rank.space(s);
  const int patch = solution.rank.patches[s];
  const std::vector<double> scaled = times(1 / unit, solution.coefficients[s]);
  SquaredNorms norms = integrateSolution(space, scaled, equation);
  for (const auto& [side, condition] : naturalSidesOf(discretization, patch))
    norms.gradient +=
        integrateRobinEnergy(space, side, discretization.problem.conditions[condition], scaled);
  norms.gradient += thermalEnergy(discretization, patch, solution.coefficients[s]) / unit / unit;
  if (!solution.withArtificial[s].empty())
    norms.gradient +=
        dgEnergy(solution.rank.dg[s], times(1 / unit, solution.withArtificial[s]), unit);
  return {norms.value, norms.gradient};
}

// The measure, and the squared errors if the exact solution is known.
std::vector<double> measureAndErrorsOn(const Solution& solution, int s) {
  const Discretization& discretization = solution.rank.discretization;
  const PatchSpace& space = solution.rank.space(s);
  SquaredNorms error;
  if (const Fields& exact = discretization.equation().exactSolution; !exact.empty())
    error = integrateError(space, solution.coefficients[s],
                           discretization.options.errorPoints(space.label), exact);
  return {measureOf(discretization.domain, solution.rank.patches[s]), error.value, error.gradient};
}

using Sampler = std::function<SolutionPicture::Sample(const PatchValues&, const Point& u)>;

Canvas drawSamples(const Solution& solution, const std::string& title, const Sampler& sampleAt,
                   bool showsMesh, bool mayCut, ColourScale& scale) {
  const OwnedPatches& rank = solution.rank;
  SolutionPicture picture(rank.discretization.domain, title);
  collectively(rank.comm, [&] {
    for (int s = 0; s < rank.size(); ++s) {
      const PatchValues patch = valuesOn(solution, s);
      picture.sample(
          rank.patches[s], [&](const Point& u) { return sampleAt(patch, u); },
          showsMesh ? breaksOf(rank.space(s).basis) : Breaks());
    }
  });
  scale = picture.colourScale(rank.comm, mayCut);
  const double displacement = maxAll(rank.comm, picture.largestDisplacement());
  std::optional<Canvas> canvas;
  collectively(rank.comm, [&] { canvas = picture.draw(scale, displacement); });
  minAll(rank.comm, canvas->samples());
  return std::move(*canvas);
}

}  // namespace

Solution completeSolution(const PatchSystems& patches, LocalVectors solutions,
                          std::vector<Point> totals) {
  const OwnedPatches& rank = patches.rank();
  solutions = rank.expanded(std::move(solutions));
  patches.loads().dirichlet().addTo(solutions);
  patches.loads().dirichlet().addOffsetTo(rank, solutions);
  Solution solution = solutionWith(rank, std::move(solutions), std::move(totals));
  patches.loads().nullSpace().removeFrom(solution.coefficients);
  return solution;
}

Solution solutionWith(const OwnedPatches& rank, LocalVectors coefficients,
                      std::vector<Point> totals) {
  LocalVectors withArtificial(coefficients.size());
  for (int s = 0; s < rank.size(); ++s) {
    if (!rank.dg[s].sides.empty()) withArtificial[s] = coefficients[s];
    coefficients[s].resize(rank.dg[s].layout.ownSize());
  }
  return {rank, std::move(coefficients), std::move(totals), std::move(withArtificial)};
}

Solution::Norms Solution::norms() const {
  const double unit = unitNear(largestOf(rank.comm, coefficients));
  Vectors parts(rank.size());
  rank.forEach("Ieti::norms", [&](int s) { parts[s] = normsOn(*this, s, unit); });
  const std::vector<double> sums = sumOfParts(rank.comm, parts, 2);
  // Where a body expands freely or moves rigidly, all that is left of its energy is round-off.
  return {sums[1] < 0 ? 0 : sums[1] * unit * unit, std::sqrt(sums[0]) * unit};
}

void Solution::computeNorms(Results& results) const {
  const Norms own = norms();
  results.energy = own.energy;
  results.l2Norm = own.l2;
  Vectors parts(rank.size());
  rank.forEach("Ieti::errors", [&](int s) { parts[s] = measureAndErrorsOn(*this, s); });
  const std::vector<double> sums = sumOfParts(rank.comm, parts, 3);
  results.measure = sums[0];
  if (!std::isfinite(results.l2Norm + results.energy) &&
      (!results.status || results.status->converged))
    throw Error("the solution or its energy overflows double precision; rescale the problem");
  if (rank.discretization.equation().exactSolution.empty()) return;
  results.l2Error = std::sqrt(sums[1]);
  results.h1SeminormError = std::sqrt(sums[2]);
}

std::map<std::string, std::vector<double>> Solution::namedTotals() const {
  const Problem& problem = rank.discretization.problem;
  std::map<std::string, std::vector<double>> named;
  for (size_t c = 0; c < totals.size(); ++c)
    if (!problem.conditions[c].isImplied)
      named[problem.conditions[c].name].assign(totals[c].begin(),
                                               totals[c].begin() + problem.components());
  return named;
}

Canvas Solution::draw(bool showsMesh, MissingValues& missing, ColourScale& scale) const {
  const Equation& equation = rank.discretization.equation();
  // Unlike its derivatives, the solution has no singular points that the scale should leave out.
  if (equation.picture.value == 0) return drawShape(equation.picture.title, showsMesh);
  std::vector<double> values(valueCount(equation));
  const auto sampleAt = [&](const PatchValues& patch, const Point& u) -> SolutionPicture::Sample {
    const Point solution = patch.write(u, values.data(), false, missing).value;
    return {values[equation.picture.value], equation.picture.deforms ? solution : Point{}};
  };
  return drawSamples(*this, equation.picture.title, sampleAt, showsMesh, true, scale);
}

Canvas Solution::drawShape(const std::string& title, bool showsMesh) const {
  const bool deforms = rank.discretization.equation().picture.deforms;
  const auto sampleAt = [&](const PatchValues& patch, const Point& u) -> SolutionPicture::Sample {
    const Point value = patch.function()(u).value;
    return {deforms ? norm(value) : value[0], deforms ? value : Point{}};
  };
  ColourScale scale;
  return drawSamples(*this, title, sampleAt, showsMesh, false, scale);
}

VtkPiece Solution::sample(MissingValues& missing) const {
  const Discretization& discretization = rank.discretization;
  const Equation& equation = discretization.equation();
  const bool hasError = !equation.exactSolution.empty();
  VtkPiece piece;
  piece.dimension = discretization.domain.dimension();
  piece.rank = rank.comm.getRank();
  piece.hasErrors = errors.has_value();
  for (const Quantity& quantity : equation.quantities)
    piece.fields.push_back({quantity.name, quantity.size});
  if (hasError) piece.fields.push_back({"error", equation.quantities[0].size});
  for (int s = 0; s < rank.size(); ++s) {
    const PatchSpace& space = rank.space(s);
    const PatchValues patch = valuesOn(*this, s);
    const ParameterGrid grid = sampleParameters(space, discretization.numbering.totalCount());
    const Index size = grid.size();
    double* records = piece.addPatch(size, space.label, space.sign < 0);
    if (errors) addCellErrors(space, grid, (*errors)[s], piece);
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

Vectors coefficientsOfAllPatches(const Solution& solution) {
  const OwnedPatches& rank = solution.rank;
  const int components = rank.discretization.problem.components();
  std::vector<double> own;  // each patch's number, followed by its coefficients
  for (int s = 0; s < rank.size(); ++s) {
    own.push_back(rank.patches[s]);
    append(own, solution.coefficients[s]);
  }
  const std::vector<double> all = gatherAll(rank.comm, own);
  Vectors coefficients(rank.discretization.spaces.size());
  for (auto next = all.begin(); next != all.end();) {
    const auto p = static_cast<size_t>(*next++);
    const int size = components * volume(rank.discretization.spaces[p].size());
    coefficients[p].assign(next, next + size);
    next += size;
  }
  return coefficients;
}

VtkPiece sampleShapes(const std::vector<Solution>& solutions, const std::string& name) {
  const OwnedPatches& rank = solutions[0].rank;
  const Discretization& discretization = rank.discretization;
  const int width = discretization.equation().quantities[0].size;
  VtkPiece piece;
  piece.dimension = discretization.domain.dimension();
  piece.rank = rank.comm.getRank();
  piece.fields = tabulated(solutions.size(), [&](int k) {
    return VtkPiece::Field{concat(name, k + 1), width};
  });
  for (int s = 0; s < rank.size(); ++s) {
    const PatchSpace& space = rank.space(s);
    const auto functions = mapped(solutions, [&](const Solution& each) {
      return PatchFunction(space, each.coefficients[s]);
    });
    const ParameterGrid grid =
        sampleParameters(space, discretization.numbering.totalCount() * count(solutions));
    double* records = piece.addPatch(grid.size(), space.label, space.sign < 0);
    forEachTask("Ieti::sample", volume(grid.size()), [&](int i, int) {
      double* record = records + i * piece.recordSize();
      for (int k = 0; k < count(functions); ++k) {
        const PatchFunction::Sample sample = functions[k](grid.at(unflatten(i, grid.size())));
        std::copy_n(sample.at.x.begin(), 3, record);
        std::copy_n(sample.value.begin(), width, record + 3 + k * width);
      }
    });
  }
  return piece;
}

}  // namespace Ieti::Details

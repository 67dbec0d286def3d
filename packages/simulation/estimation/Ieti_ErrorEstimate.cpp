#include "Ieti_ErrorEstimate.hpp"

#include "Ieti_CrossPoints.hpp"
#include "Ieti_ElementGrid.hpp"
#include "Ieti_EquilibratedResidual.hpp"
#include "Ieti_LocalVectors.hpp"
#include "Ieti_Memory.hpp"
#include "Ieti_Norms.hpp"
#include "Ieti_PatchErrorProblem.hpp"

namespace Ieti::Details {
namespace {

// The estimate holds some vectors of the higher space, which has twice the functions in each
// direction.
void requireMemoryFor(const Solution& solution) {
  constexpr double vectors = 5, vectorsOfOnePatch = 10;
  const auto sizes =
      mapped(solution.coefficients, [](const auto& x) { return static_cast<double>(x.size()); });
  const double doubles = std::pow(2, solution.rank.discretization.domain.dimension()) *
                         (vectors * sumOf(sizes) +
                          vectorsOfOnePatch * maxOver(sizes, [](double size) { return size; }));
  requireMemory(solution.rank.comm, "Discretization/Estimate Error", sizeof(double) * doubles,
                "coarsen the mesh, or use more machines");
}

// Under a thermal strain, the elastic strain may vanish although the displacement does not. So it
// counts as at least a share of the whole strain.
double squaredNormOf(const Solution& solution, double energy) {
  constexpr double leastShare = 0.01;
  const OwnedPatches& rank = solution.rank;
  const Equation& equation = rank.discretization.equation();
  if (!equation.thermal) return energy;
  std::vector<double> parts(rank.size());
  rank.forEach("Ieti::norms", [&](int s) {
    parts[s] = integrateSolution(rank.space(s), solution.coefficients[s], equation).gradient;
  });
  return std::max(energy, leastShare * leastShare * sumAll(rank.comm, sumOf(parts)));
}

// The energy of an error that the solver's tolerance allows. A constant or a rigid motion has no
// more than that.
double energyOfSolverError(const PatchSystems& patches, double l2Norm, double tolerance) {
  double least = HUGE_VAL;
  for (const MatrixSummary& summary : patches.forms().summaries())
    least = std::min(least, summary.minCoefficient);
  const double slope = allowedTolerances * tolerance * l2Norm /
                       patches.rank().discretization.domain.boundingBox().diameter();
  return minAll(patches.rank().comm, least) * slope * slope;
}

SpanValues sumBySpan(const PatchSpace& space, const PatchErrorProblem::Error& error) {
  const Index elements = ElementGrid(space).size();
  const int dimension = space.dimension();
  SpanValues sums;
  for (int k = 0; k < dimension; ++k) sums[k].assign(elements[k], 0.0);
  for (const Index& e : indicesIn(elements)) {
    const Point& part = error.parts[flatten(e, elements)];
    const double all = sumOf(part), energy = error.energies[flatten(e, elements)];
    for (int k = 0; k < dimension; ++k)
      sums[k][e[k]] += energy * (all > 0 ? part[k] / all : 1.0 / dimension);
  }
  return sums;
}

std::vector<SpanValues> spansOfAllPatches(const OwnedPatches& rank,
                                          const std::vector<SpanValues>& own, double factor) {
  const std::vector<PatchSpace>& spaces = rank.discretization.spaces;
  std::vector<double> flat;
  for (int s = 0; s < rank.size(); ++s) {
    flat.push_back(rank.patches[s]);
    for (const std::vector<double>& values : own[s]) append(flat, times(factor, values));
  }
  flat = gatherAll(rank.comm, flat);
  std::vector<SpanValues> all(spaces.size());
  for (auto next = flat.begin(); next != flat.end();) {
    const auto p = static_cast<size_t>(*next++);
    for (int k = 0; k < spaces[p].dimension(); ++k) {
      const auto first = std::exchange(next, next + spaces[p].basis[k].spans());
      all[p][k].assign(first, next);
    }
  }
  return all;
}

ErrorEstimate::Place worstPlaceOf(const OwnedPatches& rank, const LocalVectors& errors) {
  double worst = -1;
  std::vector<double> place(5, 0.0);
  for (int s = 0; s < rank.size(); ++s) {
    if (!(maxOf(errors[s]) > worst)) continue;
    worst = maxOf(errors[s]);
    const ElementGrid elements(rank.space(s));
    const Box range = elements.rangeOf(unflatten(indexOf(errors[s], worst), elements.size()));
    const MappedPoint at = rank.space(s).geometry->map(range.centre());
    const auto widths = tabulated(rank.space(s).dimension(),
                                  [&](int k) { return range.extent()[k] * norm(at.tangent[k]); });
    place = {at.x[0], at.x[1], at.x[2], 1.0 * rank.space(s).label, minOf(widths)};
  }
  if (worst < maxAll(rank.comm, worst)) place.clear();
  place = gatherAll(rank.comm, place);
  return {{place[0], place[1], place[2]}, static_cast<int>(place[3]), place[4]};
}

// A pin that only stops a rigid motion bears next to nothing.
std::string concentratedLoadOf(const Solution& solution, double energy) {
  constexpr double slightWork = 1e-3;
  const Discretization& discretization = solution.rank.discretization;
  const Problem& problem = discretization.problem;
  if (!problem.pointLoads.empty())
    return problem.conditions[problem.pointLoads.begin()->second[0].condition].name;
  const double largest = largestOf(solution.rank.comm, solution.coefficients);
  for (const auto& [patch, entities] : problem.entities)
    for (const auto& [entity, c, share] : entities)
      if (dimensionOf(entity) + 1 < discretization.domain.dimension() &&
          !problem.conditions[c].isImplied &&
          norm(solution.totals[c]) * largest > slightWork * energy)
        return problem.conditions[c].name;
  return "";
}

}  // namespace

ErrorEstimate estimateError(const CommPtr& comm, const SplineProblem& problem,
                            const Solution& solution, const Solution::Norms& norms,
                            double tolerance, bool withSpans) {
  const OwnedPatches& rank = solution.rank;
  requireMemoryFor(solution);
  EquilibratedResidual residual(comm, solution, problem.plan().rankOfPatch());
  std::vector<std::optional<PatchErrorProblem>> problems(rank.size());
  LocalVectors stiffness(rank.size());
  rank.forEach("Ieti::errorProblems", [&](int s) {
    stiffness[s] = problems[s]
                       .emplace(rank.space(s), residual.rank().discretization, rank.patches[s])
                       .stiffnessOfNodes();
  });
  residual.equilibrate(std::exchange(stiffness, {}));

  ErrorEstimate estimate{0, 0, LocalVectors(rank.size())};
  const CrossPoints crossPoints(rank.discretization);
  std::vector<SpanValues> spans(rank.size());
  rank.forEach("Ieti::localErrors", [&](int s) {
    PatchErrorProblem::Error error =
        problems[s]->solve(std::move(residual.loads[s]), residual.errorsOfData[s], withSpans);
    addScaled(1, residual.jumpEnergies[s], error.energies);
    for (double& energy : error.energies) energy = std::max(energy, 0.0);
    crossPoints.correct(rank.patches[s], error.energies);
    if (withSpans) spans[s] = sumBySpan(rank.space(s), error);

    estimate.byElement[s] = std::move(error.energies);
    problems[s].reset();
  });
  const double error = sumAll(*comm, sumOver(estimate.byElement, sumOf<std::vector<double>>));
  if (!std::isfinite(error))
    throw Error("the discretization error overflows double precision; rescale the problem");

  estimate.energy = squaredNormOf(solution, norms.energy) + error;
  const double factor =
      estimate.energy > energyOfSolverError(problem.patches(), norms.l2, tolerance)
          ? 1 / estimate.energy
          : 0;
  estimate.total = factor * error;
  estimate.worst = worstPlaceOf(rank, estimate.byElement);
  if (factor > 0) estimate.concentratedLoad = concentratedLoadOf(solution, estimate.energy);
  scale(estimate.byElement, factor);
  if (withSpans) estimate.bySpan = spansOfAllPatches(rank, spans, factor);
  return estimate;
}

}  // namespace Ieti::Details

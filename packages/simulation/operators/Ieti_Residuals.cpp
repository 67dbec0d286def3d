#include "Ieti_Residuals.hpp"

#include "Ieti_BoundaryData.hpp"
#include "Ieti_DgTerms.hpp"
#include "Ieti_NonlinearTerms.hpp"
#include "Ieti_SideIntegrals.hpp"

namespace Ieti::Details {
namespace {

bool isIdle(const BoundaryCondition& condition, int c, const PatchSpace& space) {
  return !condition.coefficient && condition.values[c]->uniformValue(space.label) == 0.0;
}

}  // namespace

TotalSums addBoundaryFluxes(const DgPatch& dg, const std::vector<double>& u,
                            std::vector<double>& residual) {
  const Problem& problem = dg.discretization.problem;
  TotalSums sums(problem.conditions.size());
  for (const auto& [side, condition] : naturalSidesOf(dg.discretization, dg.patch))
    for (int c = 0; c < dg.layout.components; ++c) {
      if (isIdle(problem.conditions[condition], c, dg.space)) continue;
      const std::vector<int> functions = functionsOn(dg.space, side);
      const std::vector<double> flux =
          integrateNaturalFlux(dg.space, side, problem.conditions[condition], c, u);
      for (size_t k = 0; k < flux.size(); ++k)
        residual[dg.layout.unknown(functions[k], c)] += flux[k];
      sums.byCondition[condition][c] += sumOf(flux);
    }
  for (const LoadSums& load :
       addConcentratedLoads(problem, dg.patch, dg.space, dg.space.assemblyPoints, residual))
    sums.byCondition[load.condition] += load.sums;
  for (const DgTerms::Total& total : addExposedResidual(dg, 0, u, residual))
    sums.byCondition[total.condition][total.component] += total.load;
  return sums;
}

LocalVectors nonlinearResidual(const OwnedPatches& rank, const LocalVectors& coefficients,
                               LocalVectors sources) {
  rank.forEach("Ieti::residual", [&](int s) {
    subtractFormOfIterate(rank.space(s), rank.discretization.equation(), sources[s]);
    addBoundaryFluxes(rank.dg[s], coefficients[s], sources[s]);
    addResidualOfNeighbours(rank.dg[s], coefficients[s], sources[s]);
  });
  return sources;
}

ResidualTotals::ResidualTotals(const OwnedPatches& rank)
    : rank_(rank), tests_(tabulated(rank.size(), [&](int s) {
        return reactionTestsOf(rank.dg[s], rank.dofMaps[s].basis());
      })) {}

std::vector<Point> ResidualTotals::of(const LocalVectors& coefficients,
                                      const LocalVectors& residual) const {
  TotalSums sums(rank_.discretization.problem.conditions.size());
  std::vector<TotalSums> parts(rank_.size(), sums);
  rank_.forEach("Ieti::totals", [&](int s) {
    std::vector<double> unused(residual[s].size());
    parts[s] = addBoundaryFluxes(rank_.dg[s], coefficients[s], unused);
    for (const auto& [key, test] : tests_[s])
      parts[s].byCondition[key.first][key.second] -= test(residual[s].data());
  });
  for (const TotalSums& part : parts) sums.add(part);
  sums.sumOverRanks(rank_.comm);
  return sums.byCondition;
}

}  // namespace Ieti::Details

#include "Ieti_EquilibratedResidual.hpp"

#include "Ieti_DgTerms.hpp"
#include "Ieti_Discretize.hpp"
#include "Ieti_ElementGrid.hpp"
#include "Ieti_FormProduct.hpp"
#include "Ieti_FreeUnknowns.hpp"
#include "Ieti_LocalVectors.hpp"
#include "Ieti_Residuals.hpp"
#include "Ieti_SpaceTransfer.hpp"

namespace Ieti::Details {
namespace {

// With the temperatures, and in a nonlinear problem with the solution as its iterate.
std::unique_ptr<Discretization> higherDiscretizationFor(const Solution& solution) {
  const OwnedPatches& rank = solution.rank;
  std::unique_ptr<Discretization> higher;
  collectively(rank.comm, [&] {
    higher = withHigherDegree(rank.discretization);
    for (const auto& [p, temperature] : rank.discretization.temperatures)
      higher->temperatures[p] =
          SpaceTransfer(rank.discretization.spaces[p], higher->spaces[p]).apply(temperature);
    for (int s = 0; s < rank.size() && higher->problem.stiffnessDepends(OnSolution); ++s)
      higher->spaces[rank.patches[s]].iterate =
          std::make_shared<PatchFunction>(rank.space(s), solution.coefficients[s]);
  });
  return higher;
}

// For smooth data the solution's own Gauss points are enough. One more shows what they have missed
// of a jump. A thermal load nearly cancels the stiffness, and so both need the same points.
int pointsOfResidual(const PatchSpace& higher, const Equation& equation) {
  const bool mayJump = equation.mayJump() ||
                       anyOf(equation.load, [](const FieldPtr& load) { return load->mayJump(); });
  return higher.assemblyPoints - (mayJump || equation.thermal ? 0 : 1);
}

// The unknowns on a patch's sides and on its artificial interfaces.
std::vector<int> outerUnknownsOf(const DgPatch& dg) {
  std::vector<int> unknowns;
  for (int side = 0; side < 2 * dg.space.dimension(); ++side)
    for (int node : dg.space.nodesOf(closureOf(Side{dg.patch, side}, dg.space.size())))
      for (int c = 0; c < dg.layout.components; ++c) unknowns.push_back(dg.layout.unknown(node, c));
  for (int i = dg.layout.ownSize(); i < dg.layout.size(); ++i) unknowns.push_back(i);
  sortUnique(unknowns);
  return unknowns;
}

}  // namespace

EquilibratedResidual::EquilibratedResidual(const CommPtr& comm, const Solution& solution,
                                           const std::vector<int>& rankOfPatch)
    : loads(solution.rank.size()),
      errorsOfData(loads),
      jumpEnergies(loads),
      comm_(comm),
      solution_(solution),
      discretization_(higherDiscretizationFor(solution)),
      higher_(*comm, *discretization_, rankOfPatch),
      elevations_(higher_.size()) {
  const LocalVectors u = elevatedSolution();
  higher_.forEach("Ieti::residual", [&](int s) { assemble(s, u[s]); });
}

// It also finds the errors of the data.
LocalVectors EquilibratedResidual::elevatedSolution() {
  constexpr double roundOffOfElevation = 1e-13;
  const DirichletData data(higher_, false);
  LocalVectors u(higher_.size());
  higher_.forEach("Ieti::elevate", [&](int s) {
    u[s] = elevations_[s]
               .emplace(solution_.rank.space(s), higher_.space(s))
               .elevated(solution_.coefficients[s]);
    u[s].resize(higher_.dg[s].layout.size(), 0.0);
    if (data.of(s).empty()) return;
    std::vector<double> errors(u[s].size(), 0.0);
    for (int i : higher_.dofMaps[s].fixed())
      if (i < higher_.dg[s].layout.ownSize()) errors[i] = data.of(s)[i] - u[s][i];
    if (largestOf(errors) > roundOffOfElevation * largestOf(u[s]))
      errorsOfData[s] = std::move(errors);
  });
  if (discretization_->coupling.dg.empty()) return u;
  const LocalVectors continuous =
      FreeUnknowns(comm_, higher_).conforming(u, dirichletDataOn(higher_));
  for (int s = 0; s < higher_.size(); ++s)
    for (size_t i = higher_.dg[s].layout.ownSize(); i < u[s].size(); ++i)
      u[s][i] = continuous[s][i];
  return u;
}

// The penalty is left out of the load: the local problems lack its stiffness, and would magnify the
// jumps.
void EquilibratedResidual::assemble(int s, const std::vector<double>& u) {
  const DgPatch& dg = higher_.dg[s];
  const Equation& equation = discretization_->equation();
  std::vector<double>& load = loads[s] =
      times(-1, applyForm(dg.space, equation, {u.begin(), u.begin() + dg.layout.ownSize()},
                          pointsOfResidual(dg.space, equation), equation.load)
                    .integrals);
  load.resize(u.size(), 0.0);
  addThermalLoad(*discretization_, dg.patch, load);
  addBoundaryFluxes(dg, u, load);
  const ElementGrid elements(dg.space);
  const auto noteJump = [&](const DgCell& cell, double energy) {
    jumpEnergies[s].resize(volume(elements.size()), 0.0);
    jumpEnergies[s][flatten(elements.elementAt(cell.points[cell.points.size() / 2].u),
                            elements.size())] += energy;
  };
  addFluxesOfNeighbours(dg, u, load, noteJump);
  removeExposedPenalty(dg, u, load, noteJump);
}

// The fluxes of neighbours cancel in the sum of their loads, and a support takes all of the load on
// its unknowns.
void EquilibratedResidual::shareOut(const LocalVectors& stiffness) {
  std::vector<std::vector<int>> outer(higher_.size());
  LocalIds ids(higher_.size()), freeIds(higher_.size());
  LocalVectors sums(higher_.size());
  const auto weightOf = [&](int s, int i) {
    const PatchLayout& layout = higher_.dg[s].layout;
    return i < layout.ownSize() ? stiffness[s][layout.nodeOf(i)] : 0;
  };
  higher_.forEach("Ieti::shareOut", [&](int s) {
    outer[s] = outerUnknownsOf(higher_.dg[s]);
    freeIds[s] = ids[s] = pick(higher_.ids(s), outer[s]);
    eraseIf(freeIds[s], [](long long id) { return id < 0; });
    higher_.dofMaps[s].basis().loadFromCartesian(loads[s]);
    sums[s] = pick(loads[s], outer[s]);
    append(sums[s], mapped(outer[s], [&](int i) { return weightOf(s, i); }));
  });
  Transfer(oneToOneMap(comm_, freeIds), ids).sumOverSharers(sums, 2);
  higher_.forEach("Ieti::shareOut", [&](int s) {
    const size_t size = outer[s].size();
    for (size_t j = 0; j < size; ++j)
      loads[s][outer[s][j]] =
          ids[s][j] < 0 ? 0 : sums[s][j] * weightOf(s, outer[s][j]) / sums[s][size + j];
    higher_.dofMaps[s].basis().loadToCartesian(loads[s]);
    loads[s].resize(higher_.dg[s].layout.ownSize());
  });
}

// The load becomes r(v - P v), with the projection P v onto the solution's space. Since neighbours
// have the same projection on their interface, and the solution leaves no residual there, the sum
// of the loads stays as it is.
void EquilibratedResidual::equilibrate(const LocalVectors& stiffness) {
  shareOut(stiffness);
  higher_.forEach("Ieti::equilibrate", [&](int s) { elevations_[s]->removeLowerPart(loads[s]); });
}

}  // namespace Ieti::Details

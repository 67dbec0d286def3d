#include "Ieti_Discretize.hpp"

#include "Ieti_CellValues.hpp"
#include "Ieti_FloatingSearch.hpp"
#include "Ieti_SideIntegrals.hpp"
#include "Ieti_Text.hpp"

namespace Ieti::Details {
namespace {

void addMeasuresOfSide(const Discretization& discretization, const Side& side,
                       std::vector<double>& measures) {
  const PatchSpace& space = discretization.spaces[side.patch];
  if (discretization.domain.topology.kind(side) == SideKind::Boundary)
    measures[discretization.problem.sides[side.id()].natural] += sumOf(integrateOverEntity(
        space, entityOf(side, space.dimension()), space.assemblyPoints, nullptr));
  if (discretization.domain.topology.kind(side) != SideKind::Partial) return;
  for (const DgCell& cell : exposedCellsOn(discretization, side))
    if (cell.conditions.natural >= 0)
      measures[cell.conditions.natural] += sumOf(ExposedPoints(space, side, cell).weights());
}

// By the quadrature that the loads have, so that these sum to the force exactly.
std::vector<double> measureForces(const Discretization& discretization) {
  const Problem& problem = discretization.problem;
  const auto isForce = [&](int k) {
    return k >= 0 && problem.conditions[k].type == ConditionType::Force;
  };
  std::vector<double> measures(problem.conditions.size(), 0.0);
  if (!anyOf(indicesBelow(measures.size()), isForce)) return measures;
  for (int id = 0; id < count(problem.sides); ++id)
    if (const int natural = problem.sides[id].natural;
        isForce(natural) || (natural >= 0 && problem.mixedSides.count(id) > 0))
      addMeasuresOfSide(discretization, sideWithId(id), measures);
  for (const auto& [patch, entities] : problem.entities)
    for (const auto& [entity, condition, share] : entities)
      if (const PatchSpace& space = discretization.spaces[patch]; isForce(condition))
        measures[condition] +=
            share * sumOf(integrateOverEntity(space, entity, space.assemblyPoints, nullptr));

  std::vector<bool> isAtPoints(measures.size());
  for (const auto& [patch, loads] : problem.pointLoads)
    for (const PointLoad& load : loads) isAtPoints[load.condition] = true;
  for (int k = 0; k < count(measures); ++k)
    if (!isForce(k))
      measures[k] = 0;
    else if (!isAtPoints[k] && !(measures[k] > 0))
      refuse(problem.path, "/Boundary Conditions/", problem.conditions[k].name,
             ": its sides or edges have no extent to spread the force over; give Points instead");
  return measures;
}

// All nodes of a side are held in as many directions, and a kink would need one more.
void refuseKinksOf(const Discretization& discretization, const Side& side) {
  constexpr double inset = 1e-6;
  const Domain& domain = discretization.domain;
  const Patch& patch = domain.patch(side.patch);
  for (int k = 0; k < patch.dimension; ++k) {
    const std::vector<double> breaks = patch.basis[k].breaks();
    for (size_t b = 1; k != side.direction() && b + 1 < breaks.size(); ++b) {
      Point kink = middleOf(entityOf(side, patch.dimension));
      kink[k] = breaks[b];
      const Point before = kink - inset * (breaks[b] - breaks[b - 1]) * unitVector(k),
                  after = kink + inset * (breaks[b + 1] - breaks[b]) * unitVector(k);
      if (meetSmoothly(domain.outwardNormal(side, before), domain.outwardNormal(side, after)))
        continue;
      const Problem& problem = discretization.problem;
      refuse(problem.path, "/Boundary Conditions/",
             problem.conditions[problem.sides[side.id()].dirichlet[alongNormal]].name, ": side ",
             Side{domain.parent[side.patch], side.side}.name(), " has a kink at ",
             pointText(patch.map(kink).x, patch.dimension),
             ", where a roller has no normal; cut the patch there");
    }
  }
}

void spreadForces(Discretization& discretization) {
  for (size_t k = 0; k < discretization.forceMeasures.size(); ++k)
    for (FieldPtr& value : discretization.problem.conditions[k].values)
      if (const double measure = discretization.forceMeasures[k]; measure > 0)
        value = makeScaledField(value, 1 / measure);
}

// On a single element, or in a C0 basis, one degree more adds only one bubble function to each
// element. That is either even or odd, so the error of a symmetric problem can be orthogonal to all
// of them. Linear splines on several elements are exempt: only a source that changes its sign
// within every element escapes their bubbles.
int higherDegreeFor(const KnotVector& basis) {
  const bool isC0 = basis.degree > 1 && basis.size() == basis.spans() * basis.degree + 1;
  return std::min(basis.degree + (basis.spans() == 1 || isC0 ? 2 : 1), maxDegree);
}

}  // namespace

std::unique_ptr<Discretization> discretize(Domain domain, SpaceOptions options, Problem problem) {
  std::unique_ptr<Discretization> result(
      new Discretization(std::move(domain), std::move(options), std::move(problem)));
  for (int id = 0; id < count(result->problem.sides); ++id)
    if (result->problem.sides[id].dirichlet[alongNormal] >= 0 &&
        result->domain.topology.kind(sideWithId(id)) == SideKind::Boundary)
      refuseKinksOf(*result, sideWithId(id));
  pinFloatingComponents(*result);
  result->forceMeasures = measureForces(*result);
  spreadForces(*result);
  return result;
}

void replaceFields(Problem changed, Discretization& discretization) {
  discretization.problem.equation = std::move(changed.equation);
  discretization.problem.conditions = std::move(changed.conditions);
  spreadForces(discretization);
}

std::unique_ptr<Discretization> withHigherDegree(const Discretization& discretization) {
  SpaceOptions options = discretization.options;
  ++options.degree;
  for (auto* degrees : {&options.patchDegrees, &options.directionDegrees})
    for (int& degree : *degrees) ++degree;
  int highest = 0;
  options.bases = mapped(discretization.spaces, [&](const PatchSpace& space) {
    TensorBasis basis = space.basis;
    for (int k = 0; k < space.dimension(); ++k)
      basis[k] = basis[k].refined(higherDegreeFor(basis[k]), 1, false);
    highest = std::max(highest, highestDegreeOf(basis));
    return basis;
  });
  if (options.quadraturePoints <= highest) options.quadraturePoints = 0;
  std::unique_ptr<Discretization> higher(
      new Discretization(discretization.domain, std::move(options), discretization.problem));
  for (PatchSpace& space : higher->spaces)
    space.assemblyPoints = std::max(space.assemblyPoints, space.highestDegree() + 1);
  return higher;
}

}  // namespace Ieti::Details

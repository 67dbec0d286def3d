#include "Ieti_BoundaryData.hpp"

#include "Ieti_SideIntegrals.hpp"

namespace Ieti::Details {

std::vector<double> dirichletValues(const Discretization& discretization, int patch) {
  const PatchSpace& space = discretization.spaces[patch];
  const Numbering& numbering = discretization.numbering;
  const auto fieldOf = [&](const EntityClass& glued, int c) -> const Field& {
    return *discretization.problem.conditions[glued.condition[c]].values[c];
  };
  const Index size = space.size();
  const std::vector<int> classes = numbering.classesOf(patch);
  std::vector<double> result;
  for (int c = 0; c < numbering.components(); ++c) {
    const auto isNonZero = [&](int entityClass) {
      const EntityClass& glued = numbering.classes()[entityClass];
      return !glued.holds && glued.condition[c] >= 0 &&
             fieldOf(glued, c).uniformValue(discretization.spaces[glued.patch].label) != 0.0;
    };
    if (!anyOf(classes, isNonZero)) continue;
    result.resize(static_cast<size_t>(numbering.components()) * volume(size), 0.0);
    for (const Entity& entity : indicesIn(entityGrid(space.dimension()))) {
      const EntityClass& own = numbering.glued(patch, entity);
      if (own.holds || own.condition[c] < 0) continue;
      const auto classOfNodes = mapped(closureOf(entity, size), [&](const Index& i) {
        const EntityClass& there = numbering.gluedAt(patch, i);
        return there.holds ? &own : &there;
      });
      const std::vector<double> values =
          space.interpolantOfBlock(entity, [&](const PointArrays& x) {
            std::vector<double> data(x.size());
            for (int begin = 0, end = 0; begin < x.size(); begin = end) {
              const EntityClass& glued = *classOfNodes[begin];
              while (end < x.size() && classOfNodes[end] == &glued) ++end;
              fieldOf(glued, c).evaluate(
                  x.block(discretization.spaces[glued.patch].label, begin, end), &data[begin]);
            }
            return data;
          });
      size_t next = 0;
      for (int node : space.nodesOf(closureOf(entity, size)))
        result[c * volume(size) + node] = values[next++];
    }
  }
  return result;
}

std::vector<std::pair<Side, int>> naturalSidesOf(const Discretization& discretization, int patch) {
  std::vector<std::pair<Side, int>> sides;
  for (Side side{patch, 0}; side.side < 2 * discretization.domain.dimension(); ++side.side)
    if (const int condition = discretization.problem.sides[side.id()].natural;
        condition >= 0 && discretization.domain.topology.kind(side) == SideKind::Boundary)
      sides.emplace_back(side, condition);
  return sides;
}

std::vector<int> functionsOn(const PatchSpace& space, const Side& side) {
  return space.nodesOf(closureOf(side, space.size()));
}

Point addEntityLoad(const PatchSpace& space, const Entity& entity, int points,
                    const BoundaryCondition& condition, std::vector<double>& load, double share) {
  const std::vector<int> functions = space.nodesOf(closureOf(entity, space.size()));
  Point sums{};
  for (int c = 0; c < count(condition.values); ++c) {
    if (condition.values[c]->uniformValue(space.label) == 0.0) continue;
    const std::vector<double> integrals =
        integrateOverEntity(space, entity, points, condition.values[c].get());
    for (size_t k = 0; k < functions.size(); ++k) {
      load[c * volume(space.size()) + functions[k]] += share * integrals[k];
      sums[c] += share * integrals[k];
    }
  }
  return sums;
}

static Point addPointLoad(const PatchSpace& space, const PointLoad& where,
                          const BoundaryCondition& condition, std::vector<double>& load) {
  const MappedPoint at = space.geometry->map(where.u);
  const std::vector<double> weights = space.weights();
  Point sums{};
  for (int c = 0; c < count(condition.values); ++c) {
    const double force = where.share * condition.values[c]->evaluate(at.x, space.label);
    forEachActive(space.basis, where.u, [&](int i, double value, const Point&) {
      const double term = force * value * (space.rational ? weights[i] / at.weight : 1.0);
      load[c * volume(space.size()) + i] += term;
      sums[c] += term;
    });
  }
  return sums;
}

std::vector<LoadSums> addConcentratedLoads(const Problem& problem, int patch,
                                           const PatchSpace& space, int points,
                                           std::vector<double>& load) {
  std::vector<LoadSums> added;
  if (const auto* entities = lookUp(problem.entities, patch))
    for (const auto& [entity, position, share] : *entities)
      if (const BoundaryCondition& condition = problem.conditions[position];
          condition.type != ConditionType::Dirichlet)
        added.push_back({position, addEntityLoad(space, entity, points, condition, load, share)});
  if (const auto* pointLoads = lookUp(problem.pointLoads, patch))
    for (const PointLoad& each : *pointLoads)
      added.push_back(
          {each.condition, addPointLoad(space, each, problem.conditions[each.condition], load)});
  return added;
}

}  // namespace Ieti::Details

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
      return glued.condition[c] >= 0 &&
             fieldOf(glued, c).uniformValue(discretization.spaces[glued.patch].label) != 0.0;
    };
    if (!anyOf(classes, isNonZero)) continue;
    result.resize(static_cast<size_t>(numbering.components()) * volume(size), 0.0);
    for (const Entity& entity : indicesIn(entityGrid(space.dimension()))) {
      if (numbering.glued(patch, entity).condition[c] < 0) continue;
      const std::vector<double> values =
          space.interpolant(entity, [&](const Index& i, const Point& x) {
            const EntityClass& glued = numbering.gluedAt(patch, i);
            return fieldOf(glued, c).evaluate(x, discretization.spaces[glued.patch].label);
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

Point addSideLoad(const PatchSpace& space, const Side& side, int points,
                  const BoundaryCondition& condition, std::vector<double>& load) {
  const std::vector<int> functions = functionsOn(space, side);
  Point sums{};
  for (int c = 0; c < count(condition.values); ++c) {
    if (condition.values[c]->uniformValue(space.label) == 0.0) continue;
    const std::vector<double> integrals = integrateOverEntity(
        space, entityOf(side, space.dimension()), points, condition.values[c].get());
    for (size_t k = 0; k < functions.size(); ++k) {
      load[c * volume(space.size()) + functions[k]] += integrals[k];
      sums[c] += integrals[k];
    }
  }
  return sums;
}

}  // namespace Ieti::Details

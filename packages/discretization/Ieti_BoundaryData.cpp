#include "Ieti_BoundaryData.hpp"

#include "Ieti_PatchAssembler.hpp"

namespace Ieti::Details {

std::vector<double> dirichletValues(const Discretization& discretization, int patch) {
  const PatchSpace& space = discretization.spaces[patch];
  const Numbering& numbering = discretization.numbering;
  const auto& conditions = discretization.problem.conditions;
  const auto isNonZero = [&](int c) {
    const EntityClass& glued = numbering.classes()[c];
    return glued.condition >= 0 && conditions[glued.condition].value->uniformValue(
                                       discretization.spaces[glued.patch].label) != 0.0;
  };
  const std::vector<int> classes = numbering.classesOf(patch);
  if (std::none_of(classes.begin(), classes.end(), isNonZero)) return {};

  const Index size = space.size();
  std::vector<double> result(volume(size), 0.0);
  forEachIndex(entityGrid(space.dimension()), [&](const Entity& entity) {
    if (numbering.classes()[numbering.classOf(patch, entity)].condition < 0) return;
    const auto [begin, end] = closureOf(entity, size);
    std::vector<double> values;
    forEachIndex(begin, end, [&](const Index& i) {
      const EntityClass& glued = numbering.classes()[numbering.classAt(patch, i)];
      const MappedPoint at = space.geometry->map(space.greville(i));
      values.push_back(conditions[glued.condition].value->evaluate(
                           at.x, discretization.spaces[glued.patch].label) *
                       (space.rational ? at.weight : 1.0));
    });
    space.interpolate(entity, values);
    const std::vector<double> weights = space.weights(entity);
    size_t next = 0;
    forEachIndex(begin, end, [&](const Index& i) {
      result[flatten(i, size)] = space.rational ? values[next] / weights[next] : values[next];
      ++next;
    });
  });
  return result;
}

void addNeumannLoad(const Discretization& discretization, int patch, int points,
                    std::vector<double>& load) {
  const PatchSpace& space = discretization.spaces[patch];
  const Problem& problem = discretization.problem;
  for (int s = 0; s < 2 * space.dimension(); ++s) {
    const Side side{patch, s};
    const int c = problem.conditionOfSide[side.id()];
    if (c < 0 || problem.conditions[c].dirichlet ||
        discretization.domain.topology.kind(side) == SideKind::Collapsed)
      continue;
    const Entity entity = entityOf(side, space.dimension());
    const std::vector<double> integrals =
        integrateOverEntity(space, entity, points, problem.conditions[c].value.get());
    const auto [begin, end] = closureOf(entity, space.size());
    size_t next = 0;
    forEachIndex(begin, end,
                 [&](const Index& i) { load[flatten(i, space.size())] += integrals[next++]; });
  }
}

}  // namespace Ieti::Details

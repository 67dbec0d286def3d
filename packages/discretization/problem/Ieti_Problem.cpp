#include "Ieti_Problem.hpp"

namespace Ieti::Details {

Tensor BoundaryCondition::projection(const Point& normal) const {
  Tensor sum{};
  for (int direction : directions)
    sum = sum + outerProduct(vectorAlong(direction, normal), vectorAlong(direction, normal));
  return sum;
}

std::vector<Support> Problem::supportsOf(int patch, int dimension) const {
  std::vector<Support> supports;
  for (Side side{patch, 0}; side.side < 2 * dimension; ++side.side)
    for (int direction = 0; direction <= alongNormal; ++direction)
      if (const int condition = sides[side.id()].dirichlet[direction]; condition >= 0)
        supports.push_back({patch, entityOf(side, dimension), direction, condition, side.side});
  if (entities.count(patch) == 0) return supports;
  for (const auto& [entity, condition, share] : entities.at(patch))
    if (conditions[condition].type == ConditionType::Dirichlet)
      for (int direction : conditions[condition].directions)
        supports.push_back({patch, entity, direction, condition});
  return supports;
}

int Problem::implied(ConditionType type) const {
  const int found =
      firstWhere(conditions, [&](const auto& each) { return each.isImplied && each.type == type; });
  return found < count(conditions) ? found : -1;
}

}  // namespace Ieti::Details

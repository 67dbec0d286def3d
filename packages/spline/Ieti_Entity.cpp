#include "Ieti_Entity.hpp"

namespace Ieti::Details {

Entity entityOf(const Side& side, int dimension) {
  Entity entity{1, 1, dimension == 3 ? 1 : 0};
  entity[side.direction()] = side.upper() ? 2 : 0;
  return entity;
}

std::pair<Index, Index> closureOf(const Entity& entity, const Index& size) {
  Index begin{}, end{};
  for (int k = 0; k < 3; ++k) {
    begin[k] = entity[k] == 2 ? size[k] - 1 : 0;
    end[k] = entity[k] == 0 ? 1 : size[k];
  }
  return {begin, end};
}

std::pair<Index, Index> insideOf(const Entity& entity, const Index& size) {
  auto range = closureOf(entity, size);
  for (int k = 0; k < 3; ++k)
    if (entity[k] == 1) {
      ++range.first[k];
      --range.second[k];
    }
  return range;
}

double polygonLength(const Patch& patch, const Index& begin, Index end, int direction) {
  const Index size = patch.size();
  end[direction] = begin[direction] + 1;
  double longest = 0;
  forEachIndex(begin, end, [&](Index i) {
    double length = 0;
    while (i[direction] + 1 < size[direction]) {
      const Point& previous = patch.points[flatten(i, size)];
      ++i[direction];
      length += norm(patch.points[flatten(i, size)] - previous);
    }
    longest = std::max(longest, length);
  });
  return longest;
}

double roundingDistance(const Patch& patch) {
  double largest = 0;
  for (const Point& point : patch.points) largest = std::max(largest, dot(point, point));
  return 1.5e-4 * std::sqrt(largest);
}

bool isCollapsed(const Patch& patch, const Entity& entity, int direction) {
  const auto [begin, end] = closureOf(entity, patch.size());
  const double length = polygonLength(patch, begin, end, direction);
  return length <= roundingDistance(patch) &&
         length <= 1e-4 * polygonLength(patch, {}, patch.size(), direction);
}

bool isCollapsed(const Patch& patch, const Side& side) {
  for (int k = 0; k < patch.dimension; ++k)
    if (k != side.direction() && isCollapsed(patch, entityOf(side, patch.dimension), k))
      return true;
  return false;
}

}  // namespace Ieti::Details

#include "Ieti_Entity.hpp"

#include "Ieti_Precision.hpp"

namespace Ieti::Details {

namespace {

// From control point i to the next in direction k, or from the previous one if i is the last.
Point stepAt(const Patch& patch, const Index& i, int k) {
  const Index size = patch.size();
  const int stride = strideOf(size, k), from = flatten(i, size) - (i[k] + 1 < size[k] ? 0 : stride);
  return patch.points[from + stride] - patch.points[from];
}

// The part of the step from control point i that is normal to the block's other directions.
double heightOfStep(const Patch& patch, const IndexBox& points, const Index& i, int direction) {
  const Point step = stepAt(patch, i, direction);
  std::array<Point, 2> others{};
  int otherCount = 0;
  Index next = i;
  ++next[direction];
  for (int k = 0; k < patch.dimension; ++k)
    if (k != direction && points.extent(k) > 1)
      others[otherCount++] = stepAt(patch, i, k) + stepAt(patch, next, k);
  const Point base = otherCount == 2 ? cross(others[0], others[1]) : others[0];
  if (norm(base) == 0) return norm(step);
  return (otherCount == 2 ? std::abs(dot(step, base)) : norm(cross(step, base))) / norm(base);
}

}  // namespace

Entity entityOf(const Side& side, int dimension) {
  Entity entity{1, 1, dimension == 3 ? 1 : 0};
  entity[side.direction()] = side.upper() ? 2 : 0;
  return entity;
}

IndexBox closureOf(const Entity& entity, const Index& size) {
  const auto lower = [&](int k) { return entity[k] == 2 ? size[k] - 1 : 0; };
  const auto upper = [&](int k) { return entity[k] == 0 ? 1 : size[k]; };
  return {{lower(0), lower(1), lower(2)}, {upper(0), upper(1), upper(2)}};
}

IndexBox closureOf(const Side& side, const Index& size) {
  return closureOf(entityOf(side, 3), size);
}

IndexBox insideOf(const Entity& entity, const Index& size) {
  // The entity picks one of three ranges in each direction: the first index, the inner ones, or
  // the last index.
  const auto lower = [&](int k) { return std::array{0, 1, size[k] - 1}[entity[k]]; };
  const auto upper = [&](int k) { return std::array{1, size[k] - 1, size[k]}[entity[k]]; };
  return {{lower(0), lower(1), lower(2)}, {upper(0), upper(1), upper(2)}};
}

void interpolateOn(const Entity& entity, const TensorBasis& basis, std::vector<double>& values,
                   int width) {
  for (int k = 0, stride = width; k < 3; ++k) {
    if (entity[k] != 1) continue;
    basis[k].interpolate(values.data(), stride, count(values) / (stride * basis[k].size()));
    stride *= basis[k].size();
  }
}

double polygonLength(const Patch& patch, const IndexBox& points, int direction) {
  const int stride = strideOf(patch.size(), direction);
  return maxOver(points.layer(direction, points.lower[direction]), [&](const Index& start) {
    const Point* point = &patch.point(start);
    double length = 0;
    for (int step = 1; step < points.extent(direction); ++step, point += stride)
      length += norm(point[stride] - *point);
    return length;
  });
}

std::vector<double> lengthsOf(const Patch& patch) {
  return tabulated(patch.dimension,
                   [&](int k) { return polygonLength(patch, indicesIn(patch.size()), k); });
}

double polygonHeight(const Patch& patch, const IndexBox& points, int direction) {
  return maxOver(points.layer(direction, points.lower[direction]), [&](Index i) {
    double height = 0;
    for (; i[direction] + 1 < points.upper[direction]; ++i[direction])
      height += heightOfStep(patch, points, i, direction);
    return height;
  });
}

bool isCollapsed(const Patch& patch, const Entity& entity, int direction) {
  const double length = polygonLength(patch, closureOf(entity, patch.size()), direction);
  return length <= roundingDistance(patch) &&
         length <= 1e-4 * polygonLength(patch, indicesIn(patch.size()), direction);
}

bool isCollapsed(const Patch& patch, const Side& side) {
  for (int k = 0; k < patch.dimension; ++k)
    if (k != side.direction() && isCollapsed(patch, entityOf(side, patch.dimension), k))
      return true;
  return false;
}

Point outwardNormal(const Patch& patch, int sign, int side, Point u) {
  constexpr double inset = 1e-7, degenerate = 1e-6;
  const Side where{0, side};
  const Point middle = middleOf(entityOf(where, patch.dimension));
  Point normal = patch.map(u).cofactor(where.direction());
  u += inset * (middle - u);
  if (norm(normal) < degenerate * norm(patch.map(middle).cofactor(where.direction())))
    normal = patch.map(u).cofactor(where.direction());
  return (where.upper() ? sign : -sign) * unit(normal);
}

}  // namespace Ieti::Details

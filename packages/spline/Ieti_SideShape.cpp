#include "Ieti_SideShape.hpp"

#include "Ieti_Array.hpp"
#include "Ieti_Topology.hpp"

namespace Ieti::Details {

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

SideShape::SideShape(const Patch& patch, const Side& side) : patch_(&patch), side_(side) {
  const Index size = patch.size();
  const auto [begin, end] = closureOf(entityOf(side, patch.dimension), size);
  // Rounding explains a gap only while that is small against the side and the patch's thickness.
  tolerance_ = roundingDistance(patch);
  for (int k = 0; k < patch.dimension; ++k) {
    const bool across = k == side.direction();
    tolerance_ = std::min(
        tolerance_, 0.01 * polygonLength(patch, across ? Index{} : begin, across ? size : end, k));
  }
  forEachIndex(begin, end,
               [&](const Index& i) { box_.include(patch.points[flatten(i, size)], tolerance_); });
  centre_ = patch.map(side.range(patch.dimension).centre()).x;
}

// The Greville points determine a spline, so agreement at those of both sides is agreement.
bool SideShape::agrees(const SideShape& other, const Orientation& orientation,
                       double tolerance) const {
  const Index size = patch_->size();
  const auto [begin, end] = closureOf(entityOf(side_, patch_->dimension), size);
  bool same = true;
  forEachIndex(begin, end, [&](const Index& i) {
    if (!same) return;
    Point u{};
    for (int k = 0; k < 3; ++k) u[k] = patch_->basis[k].greville(i[k]);
    same = norm(patch_->map(u).x - other.patch_->map(orientation(u)).x) <= tolerance;
  });
  return same;
}

std::optional<Orientation> SideShape::match(const SideShape& other) const {
  const double tolerance = std::min(tolerance_, other.tolerance_);
  if (norm(centre_ - other.centre_) > tolerance) return std::nullopt;
  const int dimension = patch_->dimension, normal = side_.direction();
  Orientation orientation;
  do {
    if (orientation.axis[normal] != other.side_.direction()) continue;
    for (int flips = 0; flips < 1 << dimension; ++flips) {
      for (int k = 0; k < dimension; ++k) orientation.flip[k] = (flips >> k & 1) != 0;
      if (orientation.flip[normal] == (side_.upper() != other.side_.upper()) &&
          agrees(other, orientation, tolerance) &&
          other.agrees(*this, orientation.inverse(), tolerance))
        return orientation;
    }
  } while (std::next_permutation(orientation.axis.begin(), orientation.axis.begin() + dimension));
  return std::nullopt;
}

bool SideShape::touches(const SideShape& other) const {
  constexpr std::array<double, 7> samples{0.01, 0.13, 0.31, 0.52, 0.71, 0.88, 0.99};
  const int dimension = patch_->dimension;
  const Box range = side_.range(dimension), otherRange = other.side_.range(dimension);
  Index size{};
  for (int k = 0; k < 3; ++k) size[k] = range.lower[k] < range.upper[k] ? count(samples) : 1;
  bool touching = false;
  forEachIndex(size, [&](const Index& i) {
    if (touching) return;
    Point u = range.lower;
    double tolerance = std::min(tolerance_, other.tolerance_);
    for (int k = 0; k < 3; ++k) {
      if (size[k] == 1) continue;
      u[k] = samples[i[k]];
      // Sides that only meet tangentially, in a cusp, come close near their ends.
      if (i[k] == 0 || i[k] == size[k] - 1) tolerance = std::min(tolerance, 1e-7 * box_.diameter());
    }
    const Point x = patch_->map(u).x;
    if (!other.box_.contains(x)) return;
    const Point foot = other.patch_->nearestParameter(x, otherRange);
    for (int k = 0; k < dimension; ++k)
      if (k != other.side_.direction() && (foot[k] < 1e-3 || foot[k] > 1 - 1e-3)) return;
    touching = norm(other.patch_->map(foot).x - x) <= tolerance;
  });
  return touching;
}

}  // namespace Ieti::Details

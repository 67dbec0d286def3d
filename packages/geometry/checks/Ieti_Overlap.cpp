#include "Ieti_Overlap.hpp"

#include <memory>
#include <set>
#include <tuple>
#include <utility>

#include "Ieti_BoxTree.hpp"
#include "Ieti_Tasks.hpp"

namespace Ieti::Details {
namespace {

// A patch overlaps itself where parameters this far apart have one image. Nearer ones are a fold.
constexpr double selfDistance = 0.3;

class IntrusionFinder {
 public:
  IntrusionFinder(const std::vector<Patch>& patches, const Topology& topology)
      : patches_(patches),
        jacobians_(topology.jacobians),
        boxes_(mapped(patches, [](const Patch& patch) { return patch.boundingBox(); })),
        tree_(boxes_),
        allowed_(patches.size(), 0.0) {
    for (const NonmatchingInterface& contact : topology.nonmatching)
      for (const auto& [a, b] :
           {std::pair(contact.first, contact.second), {contact.second, contact.first}}) {
        allowed_[a.patch] = std::max(allowed_[a.patch], contact.reach);
        coupled_.insert({a.id(), b.patch});
      }
  }

  /// Keeps the first near miss, and returns what is worse.
  std::optional<Intrusion> find(const OpenSide& side, std::optional<Intrusion>& nearMiss) {
    for (int q : tree_.overlapping(side.surroundings)) {
      const bool canCurlUp = maxOf(patches_[q].size()) > 3;
      if (q == side.shape->side().patch && !canCurlUp) continue;
      if (patches_[q].surface && coupled_.count({side.shape->side().id(), q}) > 0) continue;
      const auto found = patches_[q].surface ? along(side, q) : inside(side, q);
      if (found && (!patches_[q].surface || found->distance <= side.shape->rounding()))
        return found;
      if (!nearMiss) nearMiss = found;
    }
    return std::nullopt;
  }

 private:
  struct Foot {
    double distance, depth;
  };

  const PointCloud& cloudOf(int q) {
    const Patch& patch = patches_[q];
    const int most = patch.dimension == 2 ? 48 : 12;
    return clouds_.try_emplace(q, patch, parameterRange(patch.dimension), 2, most).first->second;
  }

  // Of the point x, which has the parameter u in the side's patch, on patch q.
  std::optional<Foot> footOf(const OpenSide& side, const Point& u, const Point& x, int q,
                             double reach) {
    if (!boxes_[q].overlaps(Box::around(x, reach))) return std::nullopt;
    const auto isElsewhere = [&](const Point& v) {
      return q != side.shape->side().patch || norm(u - v) > selfDistance;
    };
    const PointCloud& cloud = cloudOf(q);
    const auto v =
        cloud.project(x, reach, [&](size_t s) { return isElsewhere(cloud.samples()[s].u); });
    if (!v || !isElsewhere(*v)) return std::nullopt;
    const double distance = norm(patches_[q].map(*v).x - x);
    if (distance > std::max(reach, side.shape->rounding())) return std::nullopt;
    return Foot{distance, depthAt(patches_[q], *v)};
  }

  std::optional<Intrusion> inside(const OpenSide& side, int q) {
    const SideShape& shape = *side.shape;
    // A slight fold reaches a little way into its neighbours.
    const bool folded = jacobians_[q].fold || jacobians_[shape.side().patch].fold;
    const double allowed = std::max(allowed_[q], allowed_[shape.side().patch]);
    Intrusion deepest{&shape, -1, {}, std::max(allowed, folded ? side.reach : shape.rounding())};
    const auto examine = [&](const Point& u, const Point& x) {
      if (const auto foot = footOf(side, u, x, q, 0); foot && foot->depth > deepest.distance)
        deepest = {&shape, q, x, foot->depth};
    };
    for (const PointCloud::Sample& sample : side.cloud.samples()) examine(sample.u, sample.at.x);

    // The patch's middle shows a region that is filled twice, within the same boundary.
    if (q != shape.side().patch)
      for (const auto& u :
           {std::optional(parameterRange(shape.patch().dimension).centre()), crossing(side, q)})
        if (u) examine(*u, shape.patch().map(*u).x);
    return deepest.patch < 0 ? std::nullopt : std::optional(deepest);
  }

  // A thin patch may pass between the samples. Projections to and fro find where the side crosses
  // its middle layer.
  std::optional<Point> crossing(const OpenSide& side, int q) {
    constexpr int maxRounds = 30;
    const Patch &thin = patches_[q], &own = side.shape->patch();
    const std::vector<double> lengths = lengthsOf(thin);
    const auto k = indexOf(lengths, minOf(lengths));
    Point u{}, v{};
    double least = Box::far;
    for (const PointCloud::Sample& a : side.cloud.samples()) {
      if (2 * a.radius < lengths[k]) continue;
      for (const PointCloud::Sample& b : cloudOf(q).samples())
        if (const double distance = norm(a.at.x - b.at.x);
            distance < std::min(least, a.radius + b.radius))
          std::tie(least, u, v) = std::tuple(distance, a.u, b.u);
    }
    if (least == Box::far) return std::nullopt;
    Box layer = parameterRange(thin.dimension);
    v[k] = layer.lower[k] = layer.upper[k] = 0.5;
    for (int round = 0; round < maxRounds; ++round) {
      v = thin.project(own.map(u).x, layer, v, PointCloud::accuracy);
      const Point before = std::exchange(
          u, own.project(thin.map(v).x, side.shape->range(), u, PointCloud::accuracy));
      if (norm(u - before) < PointCloud::accuracy) break;
    }
    return u;
  }

  std::optional<Intrusion> along(const OpenSide& side, int q) {
    constexpr double stretch = 0.1, edgeZone = 0.15;
    const SideShape& shape = *side.shape;
    Intrusion nearMiss{&shape, q, shape.centre(), 0};
    size_t near = 0;
    for (const PointCloud::Sample& sample : side.cloud.samples()) {
      const auto foot = footOf(side, sample.u, sample.at.x, q, side.reach);
      if (!foot) continue;
      const auto liesOn = [&](const Point& u) {
        return footOf(side, u, shape.patch().map(u).x, q, shape.rounding()).has_value();
      };
      const double t = sample.u[1 - shape.side().direction()];
      if (t > edgeZone && t < 1 - edgeZone && holdsAround(sample.u, shape.range(), stretch, liesOn))
        return Intrusion{&shape, q, sample.at.x, std::min(foot->distance, shape.rounding())};
      near += foot->depth > shape.rounding() ? 1 : 0;
      nearMiss.distance = std::max(nearMiss.distance, foot->distance);
    }
    if (near < side.cloud.samples().size()) return std::nullopt;
    return nearMiss;
  }

  const std::vector<Patch>& patches_;
  const std::vector<JacobianStatistics>& jacobians_;
  std::vector<Box> boxes_;
  BoxTree tree_;
  /// By patch, how deep its non-matching interfaces may overlap.
  std::vector<double> allowed_;
  /// The id of a side, and a patch that it has a non-matching interface with.
  std::set<std::pair<int, int>> coupled_;
  std::map<int, PointCloud> clouds_;
};

}  // namespace

std::optional<Intrusion> findIntrusion(const std::vector<Patch>& patches, const Topology& topology,
                                       const std::vector<OpenSide>& sides,
                                       const ParallelLoop& loop) {
  std::vector<std::unique_ptr<IntrusionFinder>> finders(laneCount());
  const auto find = [&](int side, int lane, std::optional<Intrusion>& nearMiss) {
    if (!finders[lane]) finders[lane] = std::make_unique<IntrusionFinder>(patches, topology);
    return finders[lane]->find(sides[side], nearMiss);
  };
  const auto isSuspect = [&](int side, int lane) {
    std::optional<Intrusion> nearMiss;
    return find(side, lane, nearMiss) || nearMiss;
  };
  std::optional<Intrusion> nearMiss;
  for (int side : findSuspects(loop, count(sides), isSuspect))
    if (const auto found = find(side, 0, nearMiss)) return found;
  return nearMiss;
}

}  // namespace Ieti::Details

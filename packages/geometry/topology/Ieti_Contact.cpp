#include "Ieti_Contact.hpp"

#include <tuple>

namespace Ieti::Details {
namespace {

// Sides nearly meet within this part of their extent; long thin ones within a part of their
// diameter; and sides with the same corners within a larger part of it.
constexpr double nearExtent = 0.03, nearDiameter = 1e-3, lensWidth = 0.2;
// In parameters: the outline of a side, in which sides come close that only meet in a cusp; where
// its outermost samples lie; and the length over which a contact must last to be more than a point.
constexpr double edgeZone = 0.1, outlineInset = 0.002, stretch = 0.05;
// Exact data show contacts down to this length, if they are closer than `exact` of the diameter.
constexpr double shortStretch = 0.008, exact = 1e-7;
// Between the directions of pieces that face each other; of the banks of a gap; and of those near
// the outline, where they could be a notch.
constexpr double facingCosine = -0.3, parallelCosine = 0.9, outlineCosine = 0.99;

// The outward normal. A surface may meet another at any angle, but itself only with its side run
// backwards, so there it is the tangent.
Point directionAt(const SideShape& shape, const MappedPoint& at) {
  return shape.patch().surface ? unit(at.tangent[1 - shape.side().direction()])
                               : shape.outwardNormal(at);
}

bool liesWithin(const Point& u, const Box& range, double margin) {
  for (int k = 0; k < 3; ++k)
    if (range.lower[k] < range.upper[k] && (u[k] < margin || u[k] > 1 - margin)) return false;
  return true;
}

std::vector<Point> cornersOf(const SideShape& shape) {
  const Index size = shape.patch().size();
  return mapped(closureOf(shape.side(), {2, 2, shape.patch().dimension - 1}), [&](const Index& i) {
    return shape.patch().point({i[0] * (size[0] - 1), i[1] * (size[1] - 1), i[2] * (size[2] - 1)});
  });
}

bool cornersLieOn(const SideShape& a, const SideShape& b, double distance) {
  return allOf(cornersOf(a), [&, corners = cornersOf(b)](const Point& x) {
    return anyOf(corners, [&](const Point& y) { return norm(x - y) <= distance; });
  });
}

class Comparison {
 public:
  /// Sides within `rounding` touch.
  Comparison(const OpenSide& a, const OpenSide& b, double rounding)
      : a_(a), b_(b), rounding_(rounding) {
    const double diameter = std::min(a.shape->box().diameter(), b.shape->box().diameter());
    reach_ = std::min(std::max(a.reach, b.reach), nearExtent * diameter);
    hairline_ = reach_ / 10;
    if (&a != &b && cornersLieOn(*a.shape, *b.shape, reach_) &&
        a.shape->match(*b.shape, lensWidth * diameter))
      reach_ = lensWidth * diameter;
    near_ = b.shape->box().padded(reach_);
  }

  bool touches() const {
    for (size_t s = 0; s < a_.directions.size(); ++s) {
      const PointCloud::Sample& sample = a_.cloud.samples()[s];
      const auto foot = footOf(sample.at.x, a_.directions[s], rounding_);
      if (foot && norm(foot->offset) <= rounding_ && !isOwnFold(sample.at) && touchesAt(sample.u))
        return true;
    }
    return false;
  }

  Contact contact(double coupled) {
    const std::vector<PointCloud::Sample>& samples = a_.cloud.samples();
    for (size_t s = 0; s < samples.size(); ++s)
      if (!isOwnFold(samples[s].at))
        examine(samples[s].u, samples[s].at.x, a_.directions[s], coupled);
    // A notch is narrow at its tip only; a hairline of even width is none, however short.
    if (found_.kind == Contact::Gap && !hasHairline_ && 2 * gaps_ < samplesWithFoot()) return {};
    return found_;
  }

 private:
  struct Foot {
    Point u, offset, normal, direction;
  };

  // Within a fold a side lies on itself, but that has been reported.
  bool isOwnFold(const MappedPoint& at) const { return &a_ == &b_ && a_.shape->isInFold(at); }

  // On the inside of a piece of b that faces `direction`.
  std::optional<Foot> footOf(const Point& x, const Point& direction, double reach) const {
    const bool anyAngle = a_.shape->patch().surface && &a_ != &b_;
    const auto faces = [&](const Point& other) {
      return anyAngle || dot(direction, other) < facingCosine;
    };
    const auto u = b_.cloud.project(x, reach, [&](size_t s) { return faces(b_.directions[s]); });
    if (!u || !liesWithin(*u, b_.shape->range(), 1e-3)) return std::nullopt;
    const MappedPoint at = b_.shape->patch().map(*u);
    if (!faces(directionAt(*b_.shape, at)) || isOwnFold(at)) return std::nullopt;
    return Foot{*u, x - at.x, b_.shape->outwardNormal(at), directionAt(*b_.shape, at)};
  }

  bool staysBetween(const Point& start, double least, double most, double step) const {
    return holdsAround(start, a_.shape->range(), step, [&](const Point& u) {
      const MappedPoint at = a_.shape->patch().map(u);
      const auto foot = footOf(at.x, directionAt(*a_.shape, at), most);
      return foot && norm(foot->offset) >= least && norm(foot->offset) <= most;
    });
  }

  bool touchesAt(const Point& u) const {
    return (liesWithin(u, a_.shape->range(), edgeZone) && staysBetween(u, 0, rounding_, stretch)) ||
           staysBetween(u, 0, std::min(rounding_, exact * a_.shape->box().diameter()),
                        shortStretch);
  }

  // A point behind b may also lie on the far side of a thin part.
  bool liesInPatchOfB(const Point& x, const Foot& foot) const {
    const Patch& patch = b_.shape->patch();
    const Point u = patch.project(x, parameterRange(patch.dimension), foot.u, PointCloud::accuracy);
    return depthAt(patch, u) > rounding_ &&
           norm(patch.map(u).x - x) <= (patch.surface ? reach_ : rounding_);
  }

  void examine(const Point& u, const Point& x, const Point& direction, double coupled) {
    if (!near_.contains(x)) return;
    const auto foot = footOf(x, direction, reach_);
    if (!foot || norm(foot->offset) > reach_ || norm(foot->offset) < coupled) return;
    const double distance = norm(foot->offset);
    const bool onInnerSide = dot(foot->offset, foot->normal) < -distance / 2,
               behind = onInnerSide && distance > rounding_;
    if (behind && !liesInPatchOfB(x, *foot)) return;
    Contact here{Contact::Gap, distance, x};
    if (behind && !a_.shape->patch().surface)
      here.kind = Contact::Overlap;
    else if (distance <= rounding_ && found_.kind < Contact::Touch && touchesAt(u))
      here.kind = Contact::Touch;
    else if ((onInnerSide && !behind) ||  // the tip of a sharp corner, which is filled and no gap
             std::abs(dot(direction, foot->direction)) <
                 (liesWithin(u, a_.shape->range(), edgeZone) ? parallelCosine : outlineCosine))
      return;
    ++gaps_;
    hasHairline_ = hasHairline_ || (distance <= hairline_ &&
                                    staysBetween(u, 0.9 * distance, 1.1 * distance, stretch));
    if (std::tie(here.kind, here.distance) > std::tie(found_.kind, found_.distance)) found_ = here;
  }

  int samplesWithFoot() const {
    return count(indicesWhere(count(a_.directions), [&](int s) {
      return footOf(a_.cloud.samples()[s].at.x, a_.directions[s], HUGE_VAL).has_value();
    }));
  }

  const OpenSide &a_, &b_;
  double rounding_, reach_ = 0, hairline_ = 0;
  Box near_;
  Contact found_;
  int gaps_ = 0;
  bool hasHairline_ = false;
};

}  // namespace

OpenSide::OpenSide(const SideShape& side)
    : shape(&side),
      cloud(side.patch(), side.range(), side.patch().dimension == 2 ? 8 : 5,
            side.patch().dimension == 2 ? 256 : 16, outlineInset),
      reach(std::max(nearExtent * side.extent(), nearDiameter * side.box().diameter())) {
  for (const PointCloud::Sample& sample : cloud.samples())
    directions.push_back(directionAt(side, sample.at));
  surroundings = side.box().padded(reach);
}

Contact contactOf(const OpenSide& a, const OpenSide& b, double coupled) {
  return Comparison(a, b, std::min(a.shape->rounding(), b.shape->rounding())).contact(coupled);
}

bool touchAlongStretch(const OpenSide& a, const OpenSide& b) {
  return Comparison(a, b, std::min(a.shape->tolerance(), b.shape->tolerance())).touches();
}

}  // namespace Ieti::Details

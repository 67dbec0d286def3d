#include "Ieti_Periodicity.hpp"

#include <tuple>

#include "Ieti_Array.hpp"
#include "Ieti_BoxTree.hpp"

namespace Ieti::Details {
namespace {

// The motion comes from three rounded points, and carries their errors to the others.
constexpr double errorGrowth = 4;

double toleranceOf(const SideShape& a, const SideShape& b) {
  // A side at the origin is rounded like its distant partner.
  return std::min(errorGrowth * std::max(a.tolerance(), b.tolerance()),
                  0.4 * std::min(a.extent(), b.extent()));
}

Point centroidOf(const std::vector<SideShape>& sides) {
  Point sum{};
  for (const SideShape& side : sides) sum += side.centre();
  return (1.0 / count(sides)) * sum;
}

Box aroundCentre(const SideShape& side) {
  return Box::around(side.centre(), errorGrowth * side.tolerance());
}

/// Tries every way to lay the first side onto a partner.
class MotionSearch {
 public:
  MotionSearch(const std::vector<SideShape>& sides, const std::vector<SideShape>& partners)
      : sides_(sides),
        partners_(partners),
        tree_(mapped(partners, aroundCentre)),
        centroid_(centroidOf(sides)),
        partnerCentroid_(centroidOf(partners)) {}

  std::optional<Periodicity> best(const std::optional<Orientation>& declared) const {
    const SideShape& first = sides_[0];
    std::optional<Periodicity> chosen;
    std::tuple<bool, bool, double> minRank;
    for (const SideShape& partner : partners_)
      for (const Orientation& orientation : first.orientationsTo(partner)) {
        const auto motion = motionOnto(partner, orientation);
        if (!motion) continue;
        const std::tuple rank(declared && !declared->agreesAlong(first.side(), orientation),
                              motion->slide() > toleranceOf(first, partner), motion->angle());
        if (chosen && !(rank < minRank)) continue;
        if (auto pairs = pairsUnder(*motion)) {
          chosen = {*motion, std::move(*pairs)};
          minRank = rank;
        }
      }
    return chosen;
  }

 private:
  std::optional<RigidMotion> motionOnto(const SideShape& partner,
                                        const Orientation& orientation) const {
    const SideShape& first = sides_[0];
    const double tolerance = toleranceOf(first, partner);
    const auto fits = [&](const RigidMotion& motion) {
      return first.distance(partner, orientation, tolerance, &motion) <= tolerance;
    };
    if (!first.faces(partner, orientation) ||
        std::abs(norm(first.centre() - centroid_) - norm(partner.centre() - partnerCentroid_)) >
            2 * tolerance)
      return std::nullopt;
    const Point middle = first.range().centre();
    const Point outward = first.outwardNormal(first.patch().map(middle)),
                inward = -1.0 * partner.outwardNormal(partner.patch().map(orientation(middle)));
    // The two ends of a surface that leave in the same direction belong to a half turn.
    constexpr double backwards = -0.999;
    if (const RigidMotion shift{centroid_, partnerCentroid_};
        dot(outward, inward) > backwards && fits(shift))
      return shift;

    std::vector<Point> points{centroid_}, images{partnerCentroid_};
    for (const Index& i : first.controlPoints()) {
      points.push_back(first.patch().map(first.patch().greville(i)).x);
      images.push_back(partner.patch().map(orientation(first.patch().greville(i))).x);
    }
    const RigidMotion motion =
        first.patch().coordinates() == 2
            ? RigidMotion::through(points, images, {0, 0, 1}, {0, 0, 1}, true)
            : RigidMotion::through(points, images, outward, inward, false);
    return fits(motion) ? std::optional(motion) : std::nullopt;
  }

  std::optional<std::vector<PatchInterface>> pairsUnder(const RigidMotion& motion) const {
    std::vector<PatchInterface> pairs;
    std::vector<bool> taken(partners_.size());
    for (const SideShape& side : sides_) {
      const Box image = Box::around(motion(side.centre()), errorGrowth * side.tolerance());
      std::optional<SideShape::Match> nearest;
      int partner = -1;
      for (int b : tree_.overlapping(image)) {
        const auto match = side.match(partners_[b], toleranceOf(side, partners_[b]), &motion);
        if (taken[b] || !match || !side.faces(partners_[b], match->orientation) ||
            (nearest && nearest->distance <= match->distance))
          continue;
        nearest = match;
        partner = b;
      }
      if (!nearest) return std::nullopt;
      taken[partner] = true;
      pairs.push_back({side.side(), partners_[partner].side(), nearest->orientation});
    }
    return pairs;
  }

  const std::vector<SideShape>&sides_, &partners_;
  BoxTree tree_;
  Point centroid_, partnerCentroid_;
};

}  // namespace

std::optional<Periodicity> findPeriodicity(const std::vector<SideShape>& sides,
                                           const std::vector<SideShape>& partners,
                                           const std::optional<Orientation>& declared) {
  if (sides.empty() || sides.size() != partners.size()) return std::nullopt;
  return MotionSearch(sides, partners).best(declared);
}

void addPeriodicity(const Periodicity& periodicity, int coordinates, int condition,
                    Topology& topology) {
  for (const PatchInterface& pair : periodicity.pairs) {
    topology.interfaces.push_back(pair);
    topology.kinds[pair.first.id()] = topology.kinds[pair.second.id()] = SideKind::Periodic;
    topology.periodicSides[pair.first.id()] = {periodicity.motion, false, condition};
    topology.periodicSides[pair.second.id()] = {periodicity.motion, true, condition};
  }
  topology.periodicPairs[periodicity.motion.describe(coordinates)] += count(periodicity.pairs);
}

}  // namespace Ieti::Details

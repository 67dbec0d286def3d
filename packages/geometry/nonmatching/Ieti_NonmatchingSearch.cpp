#include "Ieti_NonmatchingSearch.hpp"

#include "Ieti_Array.hpp"
#include "Ieti_Charts.hpp"
#include "Ieti_SidePieces.hpp"
#include "Ieti_Text.hpp"

namespace Ieti::Details {
namespace {

/// Holds the normals of a side.
struct Cone {
  explicit Cone(const OpenSide& side) {
    for (const Point& direction : side.directions) axis += direction;
    axis = unit(axis);
    opening = maxOver(side.directions, [&](const Point& each) { return angleBetween(axis, each); });
  }
  bool mayFace(const Cone& other) const {
    constexpr double betweenSamples = pi / 4;
    return angleBetween(-1.0 * axis, other.axis) <= opening + other.opening + betweenSamples;
  }

  Point axis{};
  double opening = 0;
};

/// The facing charts of two sides, sorted by how close they are.
struct Closeness {
  Closeness(const std::vector<ChartPair>& pairs, const NonmatchingRule& rule, const SideShape& a) {
    constexpr double exactness = 1e-10;
    for (const ChartPair& pair : pairs) {
      if (pair.gap() <= exactness * a.box().diameter()) exact.include(pair.extent);
      if (pair.gap() <= (rule.proven ? rule.reach : rule.tolerance)) close.include(pair.extent);
      if (pair.gap() <= rule.reach || pair.minGap > rule.reach ||
          pair.extent.width(a.patch().dimension) <= rule.tolerance)
        continue;
      parts = true;
      partsGently = partsGently || pair.tangential;
    }
  }

  Extent exact, close;
  /// Whether some charts are close at one place and apart at another; and parallel there.
  bool parts = false, partsGently = false;
};

// The parallel charts that come within the sides' reach, and that a tolerance could close.
const ChartPair* widestGap(const std::vector<ChartPair>& pairs, const OpenSide& a,
                           const OpenSide& b) {
  const double near = std::min(a.reach, b.reach);
  const ChartPair* widest = nullptr;
  for (const ChartPair& pair : pairs)
    if (pair.tangential && pair.gap() <= 2 * near &&
        pair.extent.width(a.shape->patch().dimension) > pair.gap() &&
        (widest == nullptr || pair.gap() > widest->gap()))
      widest = &pair;
  return widest;
}

std::string adviceOn(const ChartPair& pair) {
  constexpr double betweenSamples = 1.1;
  return concat("; Geometry/Tolerance = ", roundedUp(betweenSamples * pair.gap()),
                " would couple them");
}

class NonmatchingFinder {
 public:
  NonmatchingFinder(const Multipatch& geometry, const std::vector<OpenSide>& sides,
                    Topology& topology)
      : geometry_(geometry), sides_(sides), topology_(topology) {}

  void compare(int a, int b, const NonmatchingRule& rule) {
    const SideShape &first = *sides_[a].shape, &second = *sides_[b].shape;
    std::vector<ChartPair> pairs =
        facingCharts(geometry_.patches, charted(a), charted(b), rule.reach);
    if (!formInterface(a, b, Closeness(pairs, rule, first), rule)) return;
    if (const ChartPair* gap = widestGap(pairs, sides_[a], sides_[b]);
        gap != nullptr && gap->gap() > rule.reach)
      warn(apart_, gap->gap(),
           concat(describePair(first.side(), second.side()), " are coupled in part, but a gap of ",
                  gap->gap(), placeOf(first, *gap), " keeps the rest apart", adviceOn(*gap)));
    Found& found = found_.emplace_back(
        Found{{first.side(), second.side(), 0, rule.reach, rule.tolerance}, rule, a, b, {}});
    for (const ChartPair& pair : pairs) {
      if (pair.gap() > rule.reach) continue;
      found.pairs.push_back(pair);
      found.contact.gap = std::max(found.contact.gap, pair.gap());
      if (pair.gap() > rule.silentGap)
        warn(bridged_, pair.gap(),
             concat(describePair(first.side(), second.side()), " are coupled across a gap of ",
                    pair.gap(), placeOf(first, pair), ", taken for rounding"));
    }
  }

  // Where several neighbours are within the tolerance, as across a thin layer, the closest counts.
  void conclude() {
    Claims claims = findClaims();
    const auto isShielded = [&](const Found& found) {
      const auto width = [&](const Side& from, const Side& to) {
        return claims[{from.id(), to.id()}].width(geometry_.dimension);
      };
      const Side &first = found.contact.first, &second = found.contact.second;
      return std::min(width(first, second), width(second, first)) <= found.rule.narrowestContact;
    };
    if (geometry_.patches[0].surface) refuseJunctions(claims);
    const size_t before = found_.size();
    eraseIf(found_, isShielded);
    if (found_.size() < before) findClaims();
    for (const Found& found : found_) topology_.nonmatching.push_back(found.contact);
    for (const auto& [id, record] : topology_.nonmatchingSides)
      topology_.kinds[id] = record.exposedAt ? SideKind::Partial : SideKind::Nonmatching;
    for (const Warning* warning : {&bridged_, &apart_})
      if (warning->gap > 0) topology_.warnings.push_back(geometry_.source + ": " + warning->text);
  }

 private:
  struct Found {
    NonmatchingInterface contact;
    NonmatchingRule rule{0, 0};
    int a = 0, b = 0;
    std::vector<ChartPair> pairs;
  };
  /// By the ids of two sides, the part of the first that the second covers.
  using Claims = std::map<std::pair<int, int>, Extent>;
  /// Of the widest gap of its kind.
  struct Warning {
    double gap = 0;
    std::string text;
  };

  static void warn(Warning& warning, double gap, const std::string& text) {
    if (gap > warning.gap) warning = {gap, text};
  }
  static std::string placeOf(const SideShape& first, const ChartPair& pair) {
    return " near " + pointText(first.patch().map(pair.views[0].u).x, first.patch().coordinates());
  }
  const ChartedSide& charted(int a) {
    return charted_.try_emplace(a, *sides_[a].shape).first->second;
  }

  // Sides that part from each other may only form a notch or a cusp, which has a short contact too.
  bool formInterface(int a, int b, const Closeness& closeness, const NonmatchingRule& rule) const {
    constexpr double longestNotch = 30;  // tolerances
    const int dimension = geometry_.dimension;
    const double width = closeness.close.width(dimension);
    if (width <= rule.narrowestContact) return false;
    return rule.proven || !closeness.parts || closeness.exact.width(dimension) > rule.tolerance ||
           (!closeness.partsGently && width > longestNotch * rule.tolerance) ||
           touchAlongStretch(sides_[a], sides_[b]) || touchAlongStretch(sides_[b], sides_[a]);
  }

  void collectTouches() {
    topology_.nonmatchingSides.clear();
    for (const Found& found : found_)
      for (int k : {0, 1}) {
        const ChartedSide& own = charted(k == 0 ? found.a : found.b);
        NonmatchingSide& record = topology_.nonmatchingSides[own.shape->side().id()];
        if (record.touches.empty()) record.borders = own.borders;
        record.tolerance = std::max({record.tolerance, found.contact.tolerance, found.contact.gap});
        record.widestCrack =
            std::max({record.widestCrack, found.rule.widestCrack[k], found.contact.gap});
        for (const ChartPair& pair : found.pairs) record.touches.push_back(pair.views[k]);
      }
    for (auto& [id, record] : topology_.nonmatchingSides)
      sortBy(record.touches, [](const Touch& touch) { return touch.gap; });
  }

  /// Fills in the topology's non-matching interface sides.
  Claims findClaims() {
    constexpr double accuracy = 1e-4, negligibleArea = 1e-9;
    collectTouches();
    Claims claims;
    for (auto& [id, record] : topology_.nonmatchingSides) {
      const Side side = sideWithId(id);
      const Patch& patch = geometry_.patches[side.patch];
      double largest = 0, area = 0;
      for (const auto& [polygon, touch] :
           cutIntoPieces(geometry_.patches, side, record, accuracy)) {
        const Extent extent = extentOf(patch, side, polygon);
        area += areaOf(polygon, side);
        if (touch >= 0) {
          claims[{id, record.touches[touch].other.id()}].include(extent);
        } else if (extent.measure > largest) {
          largest = extent.measure;
          record.exposedAt = middleOf(polygon).u;
        }
      }
      record.hasCracks = area < 1 - negligibleArea;
    }
    return claims;
  }

  // The fluxes of three sheets do not balance pair by pair.
  void refuseJunctions(Claims& claims) const {
    constexpr double mostOfIt = 0.9;
    for (const Found& found : found_) {
      const auto& [first, second, gap, reach, tolerance] = found.contact;
      Extent contact;
      for (const ChartPair& pair : found.pairs) contact.include(pair.extent);
      if (std::min(claims[{first.id(), second.id()}].measure,
                   claims[{second.id(), first.id()}].measure) <
          mostOfIt * contact.measure - 2 * tolerance)
        refuse(geometry_.source, ": ", describePair(first, second), " touch a third side",
               placeOf(*sides_[found.a].shape, found.pairs[0]),
               ": a T-junction of more than two sheets. These must share whole sides");
    }
  }

  const Multipatch& geometry_;
  const std::vector<OpenSide>& sides_;
  Topology& topology_;
  std::map<int, ChartedSide> charted_;
  std::vector<Found> found_;
  Warning bridged_, apart_;
};

}  // namespace

void findNonmatchingInterfaces(const Multipatch& geometry, const std::vector<OpenSide>& sides,
                               const RuleFor& ruleFor, Topology& topology) {
  const auto boxes =
      mapped(sides, [](auto& s) { return s.surroundings.padded(s.shape->tolerance()); });
  const auto cones = mapped(sides, [](const OpenSide& side) { return Cone(side); });
  const BoxTree tree(boxes);
  NonmatchingFinder finder(geometry, sides, topology);
  for (int a = 0; a < count(sides); ++a)
    for (int b : tree.overlapping(boxes[a]))
      if (b >= a && (geometry.patches[0].surface || cones[a].mayFace(cones[b])))
        if (const auto rule = ruleFor(*sides[a].shape, *sides[b].shape))
          finder.compare(a, b, *rule);
  finder.conclude();
}

std::string adviceToCouple(const std::vector<Patch>& patches, const SideShape& a,
                           const SideShape& b) {
  if (std::string advice = adviceToJoin(a, b); !advice.empty()) return advice;
  const OpenSide first(a), second(b);
  const ChartedSide own(a), other(b);
  const std::vector<ChartPair> pairs =
      facingCharts(patches, own, &a == &b ? own : other, std::min(first.reach, second.reach));
  const ChartPair* gap = widestGap(pairs, first, second);
  return gap != nullptr && gap->gap() > 0 ? adviceOn(*gap) : "";
}

}  // namespace Ieti::Details

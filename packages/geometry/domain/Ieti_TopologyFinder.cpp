#include "Ieti_TopologyFinder.hpp"

#include <set>

#include "Ieti_Array.hpp"
#include "Ieti_BoxTree.hpp"
#include "Ieti_Contact.hpp"
#include "Ieti_DisjointSets.hpp"
#include "Ieti_FoldCheck.hpp"
#include "Ieti_NonmatchingSearch.hpp"
#include "Ieti_OpenSides.hpp"
#include "Ieti_Periodicity.hpp"
#include "Ieti_Precision.hpp"
#include "Ieti_Snapping.hpp"
#include "Ieti_Text.hpp"

namespace Ieti::Details {
namespace {

// Two patches of a surface may leave their common side together, as in a cusp, but must then part.
bool surfacesOverlap(const SideShape& a, const SideShape& b, const Orientation& orientation) {
  constexpr double sameDirection = 0.999;
  const Point middle = a.range().centre();
  if (dot(a.outwardNormal(a.patch().map(middle)),
          b.outwardNormal(b.patch().map(orientation(middle)))) < sameDirection)
    return false;
  const auto liesOn = [](const SideShape& side, const Patch& other) {
    for (double inwards : {0.3, 0.6, 1.0}) {
      Point u = side.range().centre();
      u[side.side().direction()] = side.side().upper() ? 1 - inwards : inwards;
      if (other.distanceTo(side.patch().map(u).x) > 1e-7 * side.box().diameter()) return false;
    }
    return true;
  };
  return a.side().patch != b.side().patch && (liesOn(a, b.patch()) || liesOn(b, a.patch()));
}

// Scaling or turning a rounded model hides how few digits it has. A declared interface whose sides
// differ by what five digits leave gives that away.
void lowerPrecisionToDeclarations(Multipatch& geometry) {
  for (const DeclaredInterface& interface : geometry.interfaces) {
    const Patch& patch = geometry.patches[interface.first.patch];
    Patch rounded = patch;
    rounded.precision.lastDigit = Precision::fiveDigits;
    if (roundingDistance(rounded) <= roundingDistance(patch)) continue;
    const SideShape side(patch, interface.first, 1, 0), ofRounded(rounded, interface.first, 1, 0),
        partner(geometry.patches[interface.second.patch], interface.second, 1, 0);
    if (side.match(partner, side.rounding()) || !side.match(partner, ofRounded.rounding()))
      continue;
    for (Patch& any : geometry.patches) any.precision.lastDigit = Precision::fiveDigits;
    return;
  }
}

// Whether the user should hear of a gap that is glued as rounding.
bool isConspicuous(double gap, const SideShape& side) {
  constexpr double ofSide = 1e-3;
  return gap > std::min(ofSide * side.box().diameter(), roundingAtOrigin(side.patch()));
}

class TopologyFinder {
 public:
  TopologyFinder(const Multipatch& geometry, double tolerance, double foldLimit,
                 const ParallelLoop& loop)
      : geometry_(geometry),
        loop_(loop),
        tolerance_(tolerance),
        shapeOf_(6 * geometry.patches.size(), -1),
        junctions_(shapeOf_.size()),
        declaredBoundary_(shapeOf_.size()),
        inSlit_(shapeOf_.size()) {
    topology_.foldLimit = foldLimit;
    topology_.jacobians = mapItems(loop, count(geometry.patches), [&](int p, int) {
      return jacobianStatistics(geometry.patches[p]);
    });
    topology_.warnings = checkFolds(geometry.patches, topology_.jacobians, foldLimit);
    topology_.kinds.assign(shapeOf_.size(), SideKind::Collapsed);
    shapes_.reserve(shapeOf_.size() * geometry.dimension / 3);
    for (int p = 0; p < count(geometry.patches); ++p)
      for (int s = 0; s < 2 * geometry.dimension; ++s) addSide({p, s});
    findMatches();
    trusted_ = !declarationsAreStale();
    for (const DeclaredInterface& interface : geometry.interfaces)
      declaredPairs_.insert(idsOf(interface.first, interface.second));
    for (const Side& side : geometry_.boundary) declaredBoundary_[side.id()] = trusted_;
    for (const Pair& pair : matches_) join(shapes_[pair.a], shapes_[pair.b], pair.match);
  }

  const std::vector<PatchInterface>& coincidentSides() const { return topology_.interfaces; }

  Topology complete() {
    std::vector<OpenSide> open;
    for (const SideShape& shape : shapes_)
      if (isOpen(shape.side())) open.emplace_back(shape);
    findNonmatchingInterfaces(
        geometry_, open,
        [&](const SideShape& a, const SideShape& b) { return nonmatchingRule(a, b); }, topology_);
    checkDeclaredBoundaries();
    if (trusted_) checkDeclaredInterfaces();
    checkOpenSides(geometry_, open, loop_, topology_);
    return std::move(topology_);
  }

 private:
  struct Pair {
    int a, b;
    SideShape::Match match;
  };

  const SideShape& shapeOf(const Side& side) const { return shapes_[shapeOf_[side.id()]]; }
  bool isOpen(const Side& side) const {
    return topology_.kind(side) == SideKind::Boundary && !inSlit_[side.id()];
  }

  void addSide(const Side& side) {
    const Patch& patch = geometry_.patches[side.patch];
    if (isCollapsed(patch, side)) return;
    topology_.kinds[side.id()] = SideKind::Boundary;
    shapeOf_[side.id()] = count(shapes_);
    shapes_.emplace_back(patch, side, topology_.jacobians[side.patch].sign, tolerance_);
  }

  void findMatches() {
    const auto centres =
        mapped(shapes_, [](auto& s) { return Box::around(s.centre(), s.tolerance()); });
    const BoxTree tree(centres);
    std::vector<std::pair<int, int>> near;
    for (int a = 0; a < count(shapes_); ++a)
      for (int b : tree.overlapping(centres[a]))
        if (b > a) near.emplace_back(a, b);
    // No side may reach across a thin layer, so each takes the least tolerance around it.
    std::vector<double> least(shapes_.size(), Box::far);
    for (const auto& [a, b] : near) {
      least[a] = std::min(least[a], shapes_[b].tolerance());
      least[b] = std::min(least[b], shapes_[a].tolerance());
    }
    for (size_t a = 0; a < shapes_.size(); ++a) shapes_[a].limitTolerance(least[a]);
    matchPairs(near);
    dropMatchesAcrossLayers();
  }

  void matchPairs(const std::vector<std::pair<int, int>>& pairs) {
    const auto found = mapItems(loop_, count(pairs), [&](int k, int) {
      const SideShape &a = shapes_[pairs[k].first], &b = shapes_[pairs[k].second];
      return a.match(b, std::min(a.tolerance(), b.tolerance()));
    });
    for (size_t k = 0; k < pairs.size(); ++k)
      if (const auto& match = found[k])
        matches_.push_back({pairs[k].first, pairs[k].second, *match});
  }

  // A thin layer whose patches are cut differently has no side with the same centre.
  void dropMatchesAcrossLayers() {
    const double widest = maxOver(matches_, [](const Pair& pair) { return pair.match.distance; });
    std::vector<const SideShape*> thin;
    for (const SideShape& shape : shapes_)
      if (shape.extent() <= 2 * widest) thin.push_back(&shape);
    const BoxTree tree(mapped(thin, [](const SideShape* shape) { return shape->box(); }));
    const auto hasLayer = [&](const Pair& pair) {
      const Point between = 0.5 * (shapes_[pair.a].centre() + shapes_[pair.b].centre());
      return anyOf(tree.overlapping(Box::around(between, pair.match.distance)), [&](int c) {
        return thin[c]->extent() <= 2 * pair.match.distance &&
               thin[c]->patch().distanceTo(between) < pair.match.distance / 4;
      });
    };
    if (!thin.empty()) eraseIf(matches_, hasLayer);
  }

  // By Side::id(): the first side that it coincides with.
  std::vector<std::optional<Side>> partners() const {
    std::vector<std::optional<Side>> found(shapeOf_.size());
    for (const Pair& pair : matches_) {
      const Side a = shapes_[pair.a].side(), b = shapes_[pair.b].side();
      found[a.id()] = found[a.id()].value_or(b);
      found[b.id()] = found[b.id()].value_or(a);
    }
    return found;
  }

  // One interface that the geometry rules out is a slip, which is refused. Several of them, or one
  // between distant sides while a whole patch is left out, were written for other patches.
  bool declarationsAreStale() {
    if (geometry_.interfaces.empty()) return false;
    std::vector<bool> mentioned(geometry_.patches.size());
    for (const Side& side : geometry_.boundary) mentioned[side.patch] = true;
    for (const DeclaredInterface& interface : geometry_.interfaces)
      mentioned[interface.first.patch] = mentioned[interface.second.patch] = true;
    const auto omitted = std::find(mentioned.begin(), mentioned.end(), false);
    const auto partner = partners();
    int ruledOut = 0;
    for (const auto& [a, b, orientation, place] : geometry_.interfaces) {
      const SideShape first(geometry_.patches[a.patch], a, 1, 0),
          second(geometry_.patches[b.patch], b, 1, 0);
      const double distance = norm(first.centre() - second.centre()),
                   size = (first.box().diameter() + second.box().diameter()) / 2;
      const bool meetsOthers = (partner[a.id()] || partner[b.id()]) && distance > size / 4;
      const bool distant = omitted != mentioned.end() && distance > size + first.rounding() &&
                           (meetsOthers || shapeOf_[a.id()] < 0 || shapeOf_[b.id()] < 0 ||
                            !findPeriodicity({shapeOf(a)}, {shapeOf(b)}));
      ruledOut += meetsOthers ? 1 : 0;
      if (!distant && ruledOut < 2) continue;
      topology_.warnings.push_back(concat(
          place, ": the declared topology ",
          distant
              ? concat("leaves out patch ", omitted - mentioned.begin(), " and joins the distant ")
              : "joins several sides that meet others, such as ",
          describePair(a, b), "; the interfaces were completed and corrected from the geometry"));
      return true;
    }
    return false;
  }

  void join(const SideShape& first, const SideShape& second, const SideShape::Match& match) {
    const Side a = first.side(), b = second.side();
    if (first.patch().surface ? surfacesOverlap(first, second, match.orientation)
                              : !first.faces(second, match.orientation) || !isOpen(a) || !isOpen(b))
      refuse(geometry_.source, ": ", describePair(a, b),
             " coincide with the patches on the same side: the patches overlap");
    const bool rounded = match.distance <= std::min(first.rounding(), second.rounding());
    if (declaredBoundary_[a.id()] && declaredBoundary_[b.id()] && rounded) {
      inSlit_[a.id()] = inSlit_[b.id()] = true;
      warnOnce("slit",
               describePair(a, b) +
                   " coincide but are declared as boundary; such sides stay apart as a slit");
      return;
    }
    if (junctions_.find(a.id()) == junctions_.find(b.id())) return;
    if (tolerance_ == 0 && isConspicuous(match.distance, first))
      warnOnce("gap", concat(describePair(a, b), " are glued across a gap of ", match.distance,
                             ", taken for rounding"));
    junctions_.unite(a.id(), b.id());
    topology_.kinds[a.id()] = topology_.kinds[b.id()] = SideKind::Interface;
    topology_.interfaces.push_back({a, b, match.orientation});
  }

  bool isDeclared(const Side& a, const Side& b) const {
    return trusted_ && declaredPairs_.count(idsOf(a, b)) > 0;
  }

  // Two approximations of one shape touch here and there, and are a little farther apart between.
  std::optional<NonmatchingRule> nonmatchingRule(const SideShape& a, const SideShape& b) const {
    constexpr double wandering = 4;
    if (&a == &b && declaredBoundary_[a.side().id()] && !isDeclared(a.side(), a.side()))
      return std::nullopt;
    const double tolerance = std::min(a.tolerance(), b.tolerance());
    NonmatchingRule rule{tolerance, tolerance_ > 0 ? tolerance : wandering * tolerance};
    if (tolerance_ == 0) rule.silentGap = std::min(tolerance, roundingAtOrigin(a.patch()));
    return rule;
  }

  // Programs that know only whole interfaces list the sides of a T-junction as boundary.
  void checkDeclaredBoundaries() {
    for (const NonmatchingInterface& contact : topology_.nonmatching)
      if (declaredBoundary_[contact.first.id()] && declaredBoundary_[contact.second.id()] &&
          !isDeclared(contact.first, contact.second))
        warnOnce(
            "non-matching",
            describePair(contact.first, contact.second) +
                " are declared as boundary, but touch without matching; such sides are coupled");
  }

  void checkDeclaredInterfaces() {
    std::set<std::pair<int, int>> nonmatching;
    for (const NonmatchingInterface& contact : topology_.nonmatching)
      nonmatching.insert(idsOf(contact.first, contact.second));
    const int found = count(topology_.interfaces);
    std::set<int> declared;
    for (const DeclaredInterface& interface : geometry_.interfaces) {
      const Side a = interface.first, b = interface.second;
      if (topology_.kind(a) == SideKind::Collapsed && topology_.kind(b) == SideKind::Collapsed)
        continue;
      if (nonmatching.count(idsOf(a, b)) > 0) continue;
      if (inSlit_[a.id()] && inSlit_[b.id()])
        refuse(interface.place, ": ", describePair(a, b),
               " are declared both as an interface and as boundary");
      if (a == b || junctions_.find(a.id()) != junctions_.find(b.id())) joinPeriodically(interface);
      declared.insert(junctions_.find(a.id()));
    }
    if (!declared.empty()) checkDeclaredOrientations();
    int missing = 0;
    for (const PatchInterface& interface : topology_.interfaces)
      missing += declared.count(junctions_.find(interface.first.id())) == 0 ? 1 : 0;
    if (geometry_.declaresTopology && missing > 0)
      topology_.warnings.push_back(
          concat(geometry_.source, ": ", missing, " of ", found,
                 " interfaces are not declared; the topology was completed from the geometry"));
  }

  void joinPeriodically(const DeclaredInterface& interface) {
    const Side a = interface.first, b = interface.second;
    const std::string fault =
        concat(interface.place, ": non-matching interface: ", describePair(a, b),
               " are declared as an interface, but ");
    if (a == b) refuse(fault, "they are one side");
    for (const Side& side : {a, b}) {
      if (isOpen(side)) continue;
      const auto partner = partners()[side.id()];
      refuse(fault, describe(side),
             partner                                       ? " meets " + describe(*partner)
             : topology_.kind(side) != SideKind::Collapsed ? " has another interface"
                                                           : " is collapsed");
    }
    const Contact contact = contactOf(OpenSide(shapeOf(a)), OpenSide(shapeOf(b)));
    const auto fail = [&](const auto&... cause) {
      refuse(fault, cause..., adviceToCouple(geometry_.patches, shapeOf(a), shapeOf(b)));
    };
    if (contact.kind == Contact::Touch) fail("their shapes differ");
    if (contact.kind == Contact::Gap) fail("they leave a gap of ", contact.distance);
    if (contact.kind == Contact::Overlap) fail("they overlap by ", contact.distance);
    const auto periodicity = findPeriodicity({shapeOf(a)}, {shapeOf(b)}, interface.orientation);
    if (!periodicity)
      return fail("their shapes or parametrizations differ, also after a translation or rotation");
    addPeriodicity(*periodicity, geometry_.patches[0].coordinates(), -1, topology_);
    junctions_.unite(a.id(), b.id());
  }

  void checkDeclaredOrientations() {
    std::map<std::pair<int, int>, Orientation> actual;
    for (const auto& [a, b, orientation] : topology_.interfaces) {
      actual[{a.id(), b.id()}] = orientation;
      actual[{b.id(), a.id()}] = orientation.inverse();
    }
    for (const auto& [a, b, orientation, place] : geometry_.interfaces)
      if (const auto found = actual.find({a.id(), b.id()});
          orientation && found != actual.end() && !orientation->agreesAlong(a, found->second))
        warnOnce("orientation", "the declared orientation of " + describePair(a, b) +
                                    " contradicts the geometry; the geometry's is used");
  }

  void warnOnce(const std::string& topic, const std::string& message) {
    if (warned_.insert(topic).second)
      topology_.warnings.push_back(geometry_.source + ": " + message);
  }

  const Multipatch& geometry_;
  const ParallelLoop& loop_;
  double tolerance_;
  Topology topology_;
  std::vector<SideShape> shapes_;
  std::vector<Pair> matches_;
  /// These four are by Side::id().
  std::vector<int> shapeOf_;
  DisjointSets junctions_;
  std::vector<bool> declaredBoundary_, inSlit_;
  std::set<std::pair<int, int>> declaredPairs_;
  bool trusted_ = true;
  std::set<std::string> warned_;
};

}  // namespace

Topology findTopology(Multipatch& geometry, double tolerance, double foldLimit,
                      const ParallelLoop& loop) {
  lowerPrecisionToDeclarations(geometry);
  if (tolerance > 0) {
    const std::vector<PatchInterface> interfaces =
        TopologyFinder(geometry, tolerance, foldLimit, loop).coincidentSides();
    snapTogether(geometry.patches, interfaces);
    const auto links = linksBySide(geometry.patches.size(), interfaces);
    eraseIf(geometry.boundary, [&](const Side& side) { return !links[side.id()].empty(); });
  }
  return TopologyFinder(geometry, tolerance, foldLimit, loop).complete();
}

}  // namespace Ieti::Details

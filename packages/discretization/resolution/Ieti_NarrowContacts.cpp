#include "Ieti_NarrowContacts.hpp"

#include "Ieti_ElementGrid.hpp"
#include "Ieti_RigidMotion.hpp"
#include "Ieti_Text.hpp"

namespace Ieti::Details {
namespace {

// The parameters on `side` of the box around the corners of the side that touches it.
Box rangeUnder(const Domain& domain, const Side& side, const Touch& touch) {
  constexpr double accuracy = 1e-14;
  const int dimension = domain.dimension();
  const Box other = touch.other.range(dimension);
  Box range;
  for (const Index& corner : indicesIn({2, 2, dimension - 1})) {
    const Point x = domain.patch(touch.other.patch)
                        .map(other.at({1.0 * corner[0], 1.0 * corner[1], 1.0 * corner[2]}))
                        .x;
    range.include(domain.patch(side.patch).project(x, side.range(dimension), touch.u, accuracy));
  }
  return range;
}

// A knot that misses t only by rounding will do.
void addKinkAt(double t, double width, const KnotVector& basis, NewKnot knot,
               std::vector<NewKnot>& knots) {
  const std::vector<double> breaks = basis.breaks();
  const int span = spanOf(breaks, t);
  const double nearest = breaks[t - breaks[span] < breaks[span + 1] - t ? span : span + 1];
  const double rounding = std::min(Precision::fiveDigits, width / 100);
  knot.t = std::abs(t - nearest) < rounding ? nearest : t;
  if (basis.multiplicity(knot.t) < basis.degree) knots.push_back(knot);
}

std::string warningOf(const Domain& domain, const Side& side, const Touch& touch, double ratio) {
  return concat(domain.geometry.source, ": the foot of patch ", domain.parent[touch.other.patch],
                " is ", std::lround(ratio), " times narrower than the element of patch ",
                domain.parent[side.patch], " that it stands on at ",
                pointText(domain.patch(side.patch).map(touch.u).x, domain.coordinates()),
                ", so the results may be far off; cut that patch to match, or set "
                "Discretization/Target Error in a static analysis");
}

void checkSide(const Domain& domain, const PatchSpace& space, const Side& side,
               std::vector<Unresolved>& findings) {
  constexpr double narrow = 16, slightCover = 0.25;
  const ElementGrid elements(space);
  std::map<Side, std::pair<const Touch*, Box>> contacts;
  for (const Touch& touch : domain.topology.nonmatchingSides.at(side.id()).touches)
    if (contacts.count(touch.other) == 0)
      contacts[touch.other] = {&touch, rangeUnder(domain, side, touch)};
  const auto shareOf = [&](const Box& range, const Box& element) {
    double share = 1;
    for (int k = 0; k < space.dimension(); ++k)
      if (k != side.direction())
        share *= std::max(0.0, std::min(range.upper[k], element.upper[k]) -
                                   std::max(range.lower[k], element.lower[k])) /
                 element.extent()[k];
    return share;
  };
  for (const auto& [other, contact] : contacts) {
    const auto& [touch, range] = contact;
    const Box element = elements.rangeOf(elements.elementAt(touch->u));
    Unresolved finding;
    double ratio = 0;
    for (int k = 0; k < space.dimension(); ++k) {
      if (k == side.direction() || !(range.extent()[k] > 0)) continue;
      for (double t : {range.lower[k], range.upper[k]})
        addKinkAt(t, range.extent()[k], space.basis[k], {side.patch, k, t, true}, finding.knots);
      ratio = std::max(ratio, element.extent()[k] / range.extent()[k]);
    }
    if (ratio > narrow && sumOver(contacts, [&](const auto& each) {
                            return shareOf(each.second.second, element);
                          }) < slightCover)
      finding.warning = warningOf(domain, side, *touch, ratio);
    if (!finding.warning.empty() || !finding.knots.empty()) findings.push_back(std::move(finding));
  }
}

}  // namespace

std::vector<Unresolved> findNarrowContacts(const Domain& domain,
                                           const std::vector<PatchSpace>& spaces, int patch) {
  std::vector<Unresolved> findings;
  for (Side side{patch, 0}; side.side < 2 * domain.dimension(); ++side.side)
    if (domain.topology.kind(side) == SideKind::Partial)
      checkSide(domain, spaces[patch], side, findings);
  return findings;
}

}  // namespace Ieti::Details

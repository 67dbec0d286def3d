#include "Ieti_OpenSides.hpp"

#include "Ieti_BoxTree.hpp"
#include "Ieti_NonmatchingSearch.hpp"
#include "Ieti_Overlap.hpp"
#include "Ieti_Text.hpp"

namespace Ieti::Details {
namespace {

struct Finding {
  const SideShape *a = nullptr, *b = nullptr;
  Contact contact{};

  std::string sides() const { return describePair(a->side(), b->side()); }
  std::string place() const {
    return " near " + pointText(contact.place, a->patch().coordinates());
  }
};

// By Side::id(), how far its non-matching interfaces reach.
std::vector<double> reachOfNonmatching(const Topology& topology) {
  std::vector<double> reach(topology.kinds.size(), 0.0);
  for (const NonmatchingInterface& contact : topology.nonmatching)
    for (const Side& side : {contact.first, contact.second})
      reach[side.id()] = std::max(reach[side.id()], contact.reach);
  return reach;
}

std::vector<Finding> findContacts(const std::vector<OpenSide>& sides, const Topology& topology,
                                  const ParallelLoop& loop) {
  const std::vector<double> reach = reachOfNonmatching(topology);
  const auto reachOf = [&](int a) { return reach[sides[a].shape->side().id()]; };
  const auto boxes = mapped(sides, [](const OpenSide& side) { return side.surroundings; });
  const BoxTree tree(boxes);
  // Returns false at a finding that ends the search.
  const auto examine = [&](int a, std::vector<Finding>& findings) {
    for (int b : tree.overlapping(boxes[a])) {
      if (b < a) continue;
      const double coupled = std::min(reachOf(a), reachOf(b));
      Contact contact = contactOf(sides[a], sides[b], coupled);
      if (const Contact back = a == b ? contact : contactOf(sides[b], sides[a], coupled);
          back.kind > contact.kind)
        contact = back;
      // What a side with a neighbour all over comes close to lies behind a thin layer.
      const bool covered =
          topology.joined(sides[a].shape->side()) || topology.joined(sides[b].shape->side());
      if (contact.kind > (covered ? Contact::Touch : Contact::None))
        findings.push_back({sides[a].shape, sides[b].shape, contact});
      if (contact.kind > (covered ? Contact::Touch : Contact::Gap) && a != b) return false;
    }
    return true;
  };
  const auto hasFindings = [&](int a, int) {
    std::vector<Finding> own;
    examine(a, own);
    return !own.empty();
  };
  std::vector<Finding> findings;
  for (int a : findSuspects(loop, count(sides), hasFindings))
    if (!examine(a, findings)) break;
  return findings;
}

void refuseContact(const Multipatch& geometry, const Finding& finding) {
  const std::string advice = adviceToCouple(geometry.patches, *finding.a, *finding.b);
  if (finding.contact.kind == Contact::Overlap)
    refuse(geometry.source, ": ", finding.sides(), " overlap by ", finding.contact.distance,
           finding.place(), advice);
  refuse(geometry.source, ": ", finding.sides(), " touch", finding.place(),
         " but part within a knot span, so it is not clear how far they are one",
         advice.empty() ? "; insert a knot where they part" : advice);
}

// Names the widest gap that a tolerance closes, so that the advice closes them all.
std::string gapWarning(const Multipatch& geometry, std::vector<Finding> gaps) {
  sortBy(gaps, [](const Finding& gap) { return -gap.contact.distance; });
  std::string advice;
  const auto closed = std::find_if(gaps.begin(), gaps.end(), [&](const Finding& gap) {
    advice = adviceToCouple(geometry.patches, *gap.a, *gap.b);
    return !advice.empty();
  });
  const Finding& widest = closed == gaps.end() ? gaps[0] : *closed;
  return concat(widest.sides(), " nearly meet, but a gap of ", widest.contact.distance,
                widest.place(), " keeps them from being joined",
                gaps.size() > 1 ? concat(" (one of ", gaps.size(), " such pairs)") : "",
                advice.empty() ? "; no Geometry/Tolerance would join them, as they are not parallel"
                               : advice);
}

void judgeIntrusion(const Multipatch& geometry, const Intrusion& intrusion, Topology& topology) {
  const SideShape& shape = *intrusion.side;
  const std::string place = pointText(intrusion.place, shape.patch().coordinates());
  const int own = shape.side().patch;
  if (!shape.patch().surface)
    refuse(geometry.source, ": patch ", own,
           own == intrusion.patch ? " overlaps itself"
                                  : concat(" and patch ", intrusion.patch, " overlap"),
           ": the point ", place, " lies ", intrusion.distance, " deep in patch ", intrusion.patch);
  if (intrusion.distance <= shape.rounding())
    refuse(geometry.source, ": ", describe(shape.side()), " lies on patch ", intrusion.patch,
           " near ", place,
           " but on none of its free sides: a T-junction or an overlap. Cut the patches so that "
           "they meet side to side");
  topology.warnings.push_back(concat(geometry.source, ": ", describe(shape.side()), " runs within ",
                                     intrusion.distance, " of patch ", intrusion.patch, " near ",
                                     place, ", but is not joined to it"));
}

}  // namespace

void checkOpenSides(const Multipatch& geometry, const std::vector<OpenSide>& sides,
                    const ParallelLoop& loop, Topology& topology) {
  std::vector<Finding> gaps, slits;
  for (const Finding& finding : findContacts(sides, topology, loop)) {
    if (finding.contact.kind == Contact::Gap)
      gaps.push_back(finding);
    else if (finding.contact.kind == Contact::Touch && finding.a == finding.b &&
             contains(geometry.boundary, finding.a->side()))
      slits.push_back(finding);
    else
      refuseContact(geometry, finding);
  }
  if (!slits.empty())
    topology.warnings.push_back(concat(geometry.source, ": ", slits[0].sides(), " coincide",
                                       slits[0].place(),
                                       " but are declared as boundary; they stay apart as a slit"));
  if (!gaps.empty())
    topology.warnings.push_back(geometry.source + ": " + gapWarning(geometry, gaps));
  if (const auto intrusion = findIntrusion(geometry.patches, topology, sides, loop))
    judgeIntrusion(geometry, *intrusion, topology);
}

}  // namespace Ieti::Details

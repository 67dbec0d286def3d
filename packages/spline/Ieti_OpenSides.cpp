#include "Ieti_OpenSides.hpp"

#include "Ieti_Array.hpp"
#include "Ieti_BoxTree.hpp"
#include "Ieti_Overlap.hpp"
#include "Ieti_Text.hpp"

namespace Ieti::Details {
namespace {

struct Finding {
  const SideShape *a = nullptr, *b = nullptr;
  Contact contact{};

  std::string sides() const {
    return a == b ? "two parts of " + describe(a->side()) : describePair(a->side(), b->side());
  }
  std::string place() const {
    return " near " + pointText(contact.place, a->patch().coordinates());
  }
};

std::vector<Finding> findContacts(const std::vector<OpenSide>& sides) {
  std::vector<Box> boxes(sides.size());
  for (size_t a = 0; a < sides.size(); ++a) boxes[a] = sides[a].surroundings;
  const BoxTree tree(boxes);
  std::vector<Finding> findings;
  for (int a = 0; a < count(sides); ++a)
    for (int b : tree.overlapping(boxes[a])) {
      if (b < a) continue;
      Contact contact = contactOf(sides[a], sides[b]);
      if (const Contact back = a == b ? contact : contactOf(sides[b], sides[a]);
          back.kind > contact.kind)
        contact = back;
      if (contact.kind != Contact::None)
        findings.push_back({sides[a].shape, sides[b].shape, contact});
      if (contact.kind > Contact::Gap && a != b) return findings;
    }
  return findings;
}

void refuseContact(const std::string& source, const Finding& finding) {
  if (finding.contact.kind == Contact::Overlap)
    refuse(source, ": ", finding.sides(), " overlap by ", finding.contact.distance, finding.place(),
           adviceToJoin(*finding.a, *finding.b));
  if (finding.a == finding.b)
    refuse(source, ": ", describe(finding.a->side()), " lies on part of itself", finding.place(),
           "; cut the patch so that whole sides meet, or for a slit declare the side as boundary");
  refuse(
      source, ": ", finding.sides(), " touch but do not match", finding.place(),
      ": a T-junction or non-matching interface. Neighbours must share whole sides with the same "
      "parametrization",
      adviceToJoin(*finding.a, *finding.b));
}

// Names the widest gap that a tolerance closes, so that the advice closes them all.
std::string gapWarning(const std::vector<Finding>& gaps) {
  const auto rank = [](const Finding& gap) {
    return std::pair(!adviceToJoin(*gap.a, *gap.b).empty(), gap.contact.distance);
  };
  const Finding& widest =
      *std::max_element(gaps.begin(), gaps.end(),
                        [&](const Finding& a, const Finding& b) { return rank(a) < rank(b); });
  const std::string advice = adviceToJoin(*widest.a, *widest.b);
  return concat(widest.sides(), " nearly meet, but a gap of ", widest.contact.distance,
                widest.place(), " keeps them from being joined",
                gaps.size() > 1 ? concat(" (one of ", gaps.size(), " such pairs)") : "",
                advice.empty()
                    ? "; no Geometry/Tolerance would join them, as they do not match as a whole"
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
           " but matches none of its sides: a T-junction or an overlap. Neighbours must share "
           "whole sides");
  topology.warnings.push_back(concat(geometry.source, ": ", describe(shape.side()), " runs within ",
                                     intrusion.distance, " of patch ", intrusion.patch, " near ",
                                     place, ", but is not joined to it"));
}

}  // namespace

void checkOpenSides(const Multipatch& geometry, const std::vector<const SideShape*>& shapes,
                    Topology& topology) {
  std::vector<OpenSide> sides;
  sides.reserve(shapes.size());
  for (const SideShape* shape : shapes) sides.emplace_back(*shape);
  std::vector<Finding> gaps, slits;
  for (const Finding& finding : findContacts(sides)) {
    const auto& declared = geometry.boundary;
    if (finding.contact.kind == Contact::Gap)
      gaps.push_back(finding);
    else if (finding.contact.kind == Contact::Touch && finding.a == finding.b &&
             std::find(declared.begin(), declared.end(), finding.a->side()) != declared.end())
      slits.push_back(finding);
    else
      refuseContact(geometry.source, finding);
  }
  if (!slits.empty())
    topology.warnings.push_back(concat(geometry.source, ": ", slits[0].sides(), " coincide",
                                       slits[0].place(),
                                       " but are declared as boundary; they stay apart as a slit"));
  if (!gaps.empty()) topology.warnings.push_back(geometry.source + ": " + gapWarning(gaps));
  if (const auto intrusion = findIntrusion(geometry.patches, topology.jacobians, sides))
    judgeIntrusion(geometry, *intrusion, topology);
}

}  // namespace Ieti::Details

#include "Ieti_SideSelection.hpp"

#include <map>
#include <set>
#include <utility>

#include "Ieti_Axisymmetry.hpp"
#include "Ieti_SimulationParameters.hpp"
#include "Ieti_Text.hpp"
#include "Ieti_WhereCondition.hpp"

namespace Ieti::Details {
namespace {

/// By Side::id(), the exposed parts of the sides that have several.
using PartsOfSides = std::map<int, std::vector<ExposedPart>>;

// Only a `Where` can tell the parts of a side apart.
PartsOfSides findPartsToSelect(const Domain& domain, const ParameterList& conditions) {
  const std::vector<std::string> names = entryNames(conditions);
  const bool anyWhere = anyOf(
      names, [&](const std::string& name) { return isGiven(conditions.sublist(name), "Where"); });
  PartsOfSides found;
  for (const Side& side : domain.boundarySides())
    if (anyWhere && domain.topology.kind(side) == SideKind::Partial)
      if (std::vector<ExposedPart> parts = exposedParts(domain, side); parts.size() > 1)
        found[side.id()] = std::move(parts);
  return found;
}

/// Finds the sides that a parameter names.
class SideFinder {
 public:
  /// From Sides or Where, with `prefix` before those names.
  SideFinder(const Domain& domain, const ParameterList& condition, const std::string& conditionPath,
             const std::string& prefix, std::vector<std::string>& warnings)
      : domain_(domain) {
    const std::string text(trim(condition.get<std::string>(prefix + "Sides")));
    path_ = concat(conditionPath, "/", prefix, text.empty() ? "Where" : "Sides");
    if (text.empty())
      addWhere(condition.get<std::string>(prefix + "Where"), warnings);
    else if (lowerCase(text) == "all")
      all_ = true;
    else if (const auto* named = boundaryNamed(text))  // a name with blanks in it
      addNamed(*named);
    else
      for (std::string_view word : splitWords(text)) addWord(std::string(word));
    sortUnique(sides_);
  }

  const std::string& path() const { return path_; }
  /// All that no other condition has.
  bool all() const { return all_; }
  const std::vector<Side>& sides() const { return sides_; }
  /// Whether it has that one among the exposed parts of one of its sides.
  bool hasPart(const Side& side, int part) const { return leftOut_.count({side.id(), part}) == 0; }

 private:
  const std::vector<Side>* boundaryNamed(const std::string& word) const {
    const auto& named = domain_.geometry.namedBoundaries;
    if (named.count(word) > 0) return &named.at(word);
    for (const auto& [name, sides] : named)
      if (lowerCase(name) == lowerCase(word)) return &sides;
    return nullptr;
  }

  void add(const Side& side) {
    if (domain_.topology.joined(side))
      refuse(path_, ": side ", side.name(), " of ", domain_.geometry.source, " is ",
             domain_.topology.kind(side) == SideKind::Periodic ? "a periodic" : "an",
             " interface, not boundary");
    sides_.push_back(side);
  }

  void addNamed(const std::vector<Side>& sides) {
    for (const Side& side : sides)
      if (const SideKind kind = domain_.topology.kind(side);
          kind != SideKind::Collapsed && kind != SideKind::Nonmatching)
        add(side);
  }

  void addWord(const std::string& word) {
    if (const auto* named = boundaryNamed(word)) return addNamed(*named);
    const size_t colon = word.find(':');
    const auto patch = parseInteger(word.substr(0, colon)),
               side =
                   colon == std::string::npos ? std::nullopt : parseInteger(word.substr(colon + 1));
    if (!patch || !side) {
      const auto names =
          mapped(domain_.geometry.namedBoundaries, [](const auto& named) { return named.first; });
      refuse(path_, ": ", quote(word), " is neither patch:side nor a boundary name of ",
             domain_.geometry.source, suggest(word, names));
    }
    if (*patch < 0 || *patch >= domain_.size() || *side < 1 || *side > 2 * domain_.dimension())
      refuse(path_, ": side ", word, " does not exist; ", domain_.geometry.source,
             " has patches 0 to ", domain_.size() - 1, " with sides 1 to ",
             2 * domain_.dimension());
    add({*patch, *side - 1});
  }

  void addWhere(const std::string& formula, std::vector<std::string>& warnings) {
    WhereCondition where(domain_, path_, formula);
    std::vector<NearPlace> centres;
    for (const Side& side : domain_.boundarySides()) {
      const std::vector<ExposedPart> parts = exposedParts(domain_, side);
      for (int part = 0; part < count(parts); ++part)
        if (where.selects(side, parts[part]))
          add(side);
        else if (parts.size() > 1)
          leftOut_.insert({side.id(), part});
      for (const ExposedPart& part : parts)
        centres.push_back({domain_.patch(side.patch).map(part.middle).x, side.patch, side.name()});
    }
    if (const auto warning = where.warning()) warnings.push_back(*warning);
    if (sides_.empty())
      refuse(path_, ": ", quote(formula), " holds at the centre of no boundary side of ",
             domain_.geometry.source,
             nearestToCondition(formula, std::move(centres), domain_.coordinates()));
  }

  const Domain& domain_;
  std::string path_;
  bool all_ = false;
  std::vector<Side> sides_;
  std::set<std::pair<int, int>> leftOut_;
};

void joinPeriodically(Domain& domain, const SideFinder& first, const SideFinder& second,
                      int condition) {
  for (const SideFinder* finder : {&first, &second}) {
    if (finder->all()) refuse(finder->path(), ": a periodic condition must name its sides");
    for (const Side& side : finder->sides())
      if (const SideKind kind = domain.topology.kind(side);
          kind == SideKind::Collapsed || kind == SideKind::Partial)
        refuse(finder->path(), ": side ", side.name(),
               kind == SideKind::Partial ? " has a neighbour on a part of it" : " is collapsed",
               " and cannot be periodic");
  }
  if (first.sides().size() != second.sides().size())
    refuse(second.path(), ": the condition has ", first.sides().size(), " sides but ",
           second.sides().size(), " partners; periodic sides must match one to one");
  if (!domain.joinPeriodically(first.sides(), second.sides(), condition))
    refuse(second.path(),
           ": no translation or rotation takes the condition's sides onto these, with the same "
           "parametrization, within Geometry/Tolerance");
}

// Conditions may share a side if each fixes other components, and one at most loads a component
// that is left. Returns the condition that stands in the way, or -1.
int claim(SideConditions& side, const Problem& problem, int position) {
  const BoundaryCondition& condition = problem.conditions[position];
  const auto isPeriodic = [&](int other) {
    return other >= 0 && problem.conditions[other].type == ConditionType::Periodic;
  };
  const int earlier = std::max(side.natural, maxOf(side.dirichlet));
  if (earlier >= 0 && (isPeriodic(position) || isPeriodic(side.natural))) return earlier;
  if (condition.type != ConditionType::Dirichlet && side.natural >= 0) return side.natural;
  if (condition.type != ConditionType::Dirichlet) side.natural = position;
  for (int direction : condition.directions)
    if (condition.type == ConditionType::Dirichlet)
      if (const int owner = std::exchange(side.dirichlet[direction], position); owner >= 0)
        return owner;
  const int held = count(side.dirichlet) - countOf(side.dirichlet, -1);
  return held + (side.natural >= 0 ? 1 : 0) > problem.components() ? earlier : -1;
}

/// The conditions that the sides, and the parts of those that have several, have got so far.
class Assignment {
 public:
  Assignment(const Domain& domain, const PartsOfSides& parts, Problem& problem)
      : problem_(problem) {
    problem.sides.assign(6 * static_cast<size_t>(domain.size()), {});
    for (const auto& [id, ofSide] : parts)
      for (const ExposedPart& part : ofSide) problem.mixedSides[id].push_back({part, {}});
  }

  void give(const SideFinder& finder, int condition) {
    for (const Side& side : finder.sides())
      forEachPart(side, [&](int part, SideConditions& conditions) {
        if (!finder.hasPart(side, part)) return;
        if (const int owner = claim(conditions, problem_, condition); owner >= 0)
          refuse(finder.path(), ": side ", side.name(), " already belongs to ",
                 quote(problem_.conditions[owner].name));
      });
  }

  void giveIfUnclaimed(const Side& side, int condition) {
    forEachPart(side, [&](int, SideConditions& conditions) {
      if (!conditions.any()) claim(conditions, problem_, condition);
    });
  }

  /// Sums the parts up in their sides, and forgets them where they all agree.
  void finish() {
    for (auto& [id, parts] : std::exchange(problem_.mixedSides, {})) {
      SideConditions& side = problem_.sides[id];
      for (const auto& [part, conditions] : parts) {
        side.natural = std::max(side.natural, conditions.natural);
        for (int c = 0; c <= alongNormal; ++c)
          side.dirichlet[c] = std::max(side.dirichlet[c], conditions.dirichlet[c]);
      }
      if (!allOf(parts, [&](const PartConditions& part) { return part.conditions == side; }))
        problem_.mixedSides[id] = std::move(parts);
    }
  }

 private:
  template <class Visit>
  void forEachPart(const Side& side, const Visit& visit) {
    auto* parts = lookUp(problem_.mixedSides, side.id());
    if (parts == nullptr) return visit(0, problem_.sides[side.id()]);
    for (int part = 0; part < count(*parts); ++part) visit(part, (*parts)[part].conditions);
  }

  Problem& problem_;
};

}  // namespace

void assignSides(Domain& domain, const ParameterList& conditions, Problem& problem,
                 std::vector<std::string>& warnings) {
  const std::vector<std::string> names = entryNames(conditions);
  Assignment assignment(domain, findPartsToSelect(domain, conditions), problem);
  int rest = names.empty() ? 0 : -1;
  std::vector<std::tuple<SideFinder, SideFinder, int>> periodic;
  for (int c = 0; c < count(names); ++c) {
    if (!isGiven(conditions.sublist(names[c]), "Sides") &&
        !isGiven(conditions.sublist(names[c]), "Where"))
      continue;
    const auto find = [&](const char* prefix) {
      SideFinder finder(domain, conditions.sublist(names[c]),
                        concat(problem.path, "/", conditionsName, "/", names[c]), prefix, warnings);
      assignment.give(finder, c);
      return finder;
    };
    const SideFinder own = find("");
    if (problem.conditions[c].type == ConditionType::Periodic)
      periodic.emplace_back(own, find("Partner "), c);
    else if (const int before = own.all() ? std::exchange(rest, c) : -1; before >= 0)
      refuse(own.path(), ": ", quote(names[before]), " already has all sides");
  }
  for (const auto& [first, second, c] : periodic) joinPeriodically(domain, first, second, c);
  for (const Side& side : domain.boundarySides())
    if (rest >= 0 && !liesOnAxis(domain, side.patch, entityOf(side, domain.dimension())))
      assignment.giveIfUnclaimed(side, rest);
  assignment.finish();
}

void inheritSides(const Domain& domain, const Problem& ofParents, Problem& problem) {
  problem.sides.assign(6 * static_cast<size_t>(domain.size()), {});
  for (int p = 0; p < domain.size(); ++p)
    for (int s = 0; s < 2 * domain.dimension(); ++s) {
      // A piece's side that is no interface lies on its parent's side of the same number.
      const Side side{p, s}, whole{domain.parent[p], s};
      if (domain.topology.joined(side)) continue;
      problem.sides[side.id()] = ofParents.sides[whole.id()];
      const auto mixed = ofParents.mixedSides.find(whole.id());
      if (mixed == ofParents.mixedSides.end()) continue;
      std::vector<PartConditions>& parts = problem.mixedSides[side.id()] = mixed->second;
      for (PartConditions& part : parts)
        if (!domain.rangeInParent.empty())
          part.part = part.part.seenFrom(side, domain.rangeInParent[p]);
      if (domain.topology.kind(side) == SideKind::Partial) continue;
      problem.sides[side.id()] = problem.conditionsAt(side, side.range(3).centre());
      problem.mixedSides.erase(side.id());
    }
}

}  // namespace Ieti::Details

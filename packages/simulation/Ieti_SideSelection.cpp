#include "Ieti_SideSelection.hpp"

#include <utility>

#include "Ieti_Formula.hpp"
#include "Ieti_SimulationParameters.hpp"
#include "Ieti_Text.hpp"

namespace Ieti::Details {
namespace {

/// Finds the sides that a parameter names.
class SideFinder {
 public:
  /// From Sides or Where, with `prefix` before those names.
  SideFinder(const Domain& domain, const ParameterList& condition, const std::string& conditionPath,
             const std::string& prefix)
      : domain_(domain) {
    const std::string text(trim(condition.get<std::string>(prefix + "Sides")));
    path_ = concat(conditionPath, "/", prefix, text.empty() ? "Where" : "Sides");
    if (text.empty()) {
      addWhere(condition.get<std::string>(prefix + "Where"));
    } else if (lowerCase(text) == "all") {
      all_ = true;
    } else if (const auto* named = boundaryNamed(text)) {  // a name with blanks in it
      addNamed(*named);
    } else {
      for (std::string_view word : splitWords(text)) addWord(std::string(word));
    }
    std::sort(sides_.begin(), sides_.end(),
              [](const Side& a, const Side& b) { return a.id() < b.id(); });
    sides_.erase(std::unique(sides_.begin(), sides_.end()), sides_.end());
  }

  const std::string& path() const { return path_; }
  /// All that no other condition has.
  bool all() const { return all_; }
  const std::vector<Side>& sides() const { return sides_; }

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
          kind != SideKind::Collapsed && kind != SideKind::Seam)
        add(side);
  }

  void addWord(const std::string& word) {
    if (const auto* named = boundaryNamed(word)) return addNamed(*named);
    const size_t colon = word.find(':');
    const auto patch = parseInteger(word.substr(0, colon)),
               side =
                   colon == std::string::npos ? std::nullopt : parseInteger(word.substr(colon + 1));
    if (!patch || !side) {
      std::vector<std::string> names;
      for (const auto& entry : domain_.geometry.namedBoundaries) names.push_back(entry.first);
      refuse(path_, ": ", quote(word), " is neither patch:side nor a boundary name of ",
             domain_.geometry.source, suggest(word, names));
    }
    if (*patch < 0 || *patch >= domain_.size() || *side < 1 || *side > 2 * domain_.dimension())
      refuse(path_, ": side ", word, " does not exist; ", domain_.geometry.source,
             " has patches 0 to ", domain_.size() - 1, " with sides 1 to ",
             2 * domain_.dimension());
    add({*patch, *side - 1});
  }

  void addWhere(const std::string& formula) {
    const FieldPtr where = makeFormula(path_, formula);
    bool found = false;
    for (const Side& side : domain_.boundarySides())
      if (where->evaluate(domain_.patch(side.patch).map(domain_.middleOfBoundary(side)).x,
                          side.patch) != 0) {
        add(side);
        found = true;
      }
    if (!found)
      refuse(path_, ": ", quote(formula), " holds at the centre of no boundary side of ",
             domain_.geometry.source);
  }

  const Domain& domain_;
  std::string path_;
  bool all_ = false;
  std::vector<Side> sides_;
};

void joinPeriodically(Domain& domain, const SideFinder& first, const SideFinder& second) {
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
  if (!domain.joinPeriodically(first.sides(), second.sides()))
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
  const int earlier =
      std::max(side.natural, *std::max_element(side.dirichlet.begin(), side.dirichlet.end()));
  if (earlier >= 0 && (isPeriodic(position) || isPeriodic(side.natural))) return earlier;
  if (condition.type != ConditionType::Dirichlet && side.natural >= 0) return side.natural;
  if (condition.type != ConditionType::Dirichlet) side.natural = position;
  bool isFree = false;
  for (int c = 0; c < problem.components(); ++c) {
    if (condition.type == ConditionType::Dirichlet && condition.values[c])
      if (const int owner = std::exchange(side.dirichlet[c], position); owner >= 0) return owner;
    isFree = isFree || side.dirichlet[c] < 0;
  }
  return side.natural >= 0 && !isFree ? earlier : -1;
}

}  // namespace

std::vector<SideConditions> assignSides(Domain& domain, const ParameterList& conditions,
                                        const Problem& problem) {
  const std::vector<std::string> names = entryNames(conditions);
  std::vector<SideConditions> sides(6 * static_cast<size_t>(domain.size()));
  std::vector<bool> named(sides.size());
  int rest = names.empty() ? 0 : -1;
  std::vector<std::pair<SideFinder, SideFinder>> periodic;
  for (int c = 0; c < static_cast<int>(names.size()); ++c) {
    const auto find = [&](const char* prefix) {
      SideFinder finder(domain, conditions.sublist(names[c]),
                        concat("Problem/", conditionsName, "/", names[c]), prefix);
      for (const Side& side : finder.sides()) {
        named[side.id()] = true;
        if (const int owner = claim(sides[side.id()], problem, c); owner >= 0)
          refuse(finder.path(), ": side ", side.name(), " already belongs to ",
                 quote(names[owner]));
      }
      return finder;
    };
    const SideFinder own = find("");
    if (problem.conditions[c].type == ConditionType::Periodic)
      periodic.emplace_back(own, find("Partner "));
    else if (const int before = own.all() ? std::exchange(rest, c) : -1; before >= 0)
      refuse(own.path(), ": ", quote(names[before]), " already has all sides");
  }
  for (const auto& [first, second] : periodic) joinPeriodically(domain, first, second);
  for (const Side& side : domain.boundarySides())
    if (!named[side.id()] && rest >= 0) claim(sides[side.id()], problem, rest);
  return sides;
}

}  // namespace Ieti::Details

#include "Ieti_DomainSetup.hpp"

#include "Ieti_Array.hpp"
#include "Ieti_Formula.hpp"
#include "Ieti_Generators.hpp"
#include "Ieti_GeometryReader.hpp"
#include "Ieti_Memory.hpp"
#include "Ieti_Text.hpp"

namespace Ieti::Details {
namespace {

void checkPatchCount(const Communicator& comm, const char* parameter, double patches,
                     int dimension) {
  if (patches > maxPatches)
    refuse(parameter, ": this makes ", patches, " patches, more than the limit of ", maxPatches,
           "; they would need about ", formatBytes(patches * replicatedBytesPerPatch(dimension)),
           " of memory");
  requireMemory(comm, parameter, patches * replicatedBytesPerPatch(dimension), "use fewer patches");
}

Multipatch generate(const Communicator& comm, const ParameterList& list) {
  const auto& generator = list.get<std::string>("Generator");
  if (generator == "None")
    refuse("Geometry: there is no geometry; set Geometry/File or Geometry/Generator");
  if (generator == "Flower") return makeFlower();
  std::string text = list.get<std::string>("Patches");
  std::replace_if(
      text.begin(), text.end(),
      [](char c) { return std::string_view("x,{}").find(c) != std::string_view::npos; }, ' ');
  const auto words = splitWords(text);
  const size_t most = generator == "Grid" ? 3 : 2;
  Index counts{};
  for (size_t k = 0; k < std::min(most, words.size()); ++k)
    counts[k] = parseInteger(words[k]).value_or(0);
  if (words.size() < 2 || words.size() > most ||
      *std::min_element(counts.begin(), counts.begin() + count(words)) < 1)
    refuse("Geometry/Patches: ", quote(list.get<std::string>("Patches")), " must be two",
           most == 3 ? " or three" : "", " positive whole numbers");
  checkPatchCount(comm, "Geometry/Patches",
                  static_cast<double>(counts[0]) * counts[1] * std::max(1, counts[2]),
                  count(words));
  return generator == "Grid" ? makeGrid(counts, list.get<double>("Warp"))
                             : makeAnnulus(counts[0], counts[1]);
}

class SideSelector {
 public:
  SideSelector(const Domain& domain, const Problem& problem)
      : domain_(domain),
        problem_(problem),
        conditionOf_(6 * static_cast<size_t>(domain.size()), -1) {}

  std::vector<int> select(const ParameterList& conditions) {
    int rest = conditions.numParams() == 0 ? 0 : -1;
    for (const std::string& name : entryNames(conditions)) {
      const ParameterList& list = conditions.sublist(name);
      const std::string sides(trim(list.get<std::string>("Sides")));
      path_ = concat("Problem/", conditionsName, "/", name, sides.empty() ? "/Where" : "/Sides");
      if (sides.empty()) {
        claimWhere(list.get<std::string>("Where"));
      } else if (lowerCase(sides) == "all") {
        if (rest >= 0)
          refuse(path_, ": ", quote(problem_.conditions[rest].name), " already has all sides");
        rest = current_;
      } else if (const auto* named = boundaryNamed(sides)) {  // a name with blanks in it
        claimNamed(*named);
      } else {
        for (std::string_view word : splitWords(sides)) claimWord(std::string(word));
      }
      ++current_;
    }
    for (const Side& side : domain_.boundarySides())
      if (conditionOf_[side.id()] < 0) conditionOf_[side.id()] = rest;
    return std::move(conditionOf_);
  }

 private:
  const std::vector<Side>* boundaryNamed(const std::string& word) const {
    const auto& named = domain_.geometry.namedBoundaries;
    if (named.count(word) > 0) return &named.at(word);
    for (const auto& [name, sides] : named)
      if (lowerCase(name) == lowerCase(word)) return &sides;
    return nullptr;
  }

  void claim(const Side& side) {
    if (domain_.topology.kind(side) == SideKind::Interface)
      refuse(path_, ": side ", side.name(), " of ", domain_.geometry.source,
             " is an interface, not boundary");
    int& condition = conditionOf_[side.id()];
    if (condition >= 0 && condition != current_)
      refuse(path_, ": side ", side.name(), " already belongs to ",
             quote(problem_.conditions[condition].name));
    condition = current_;
  }

  void claimNamed(const std::vector<Side>& sides) {
    for (const Side& side : sides)
      if (domain_.topology.kind(side) != SideKind::Collapsed) claim(side);
  }

  void claimWord(const std::string& word) {
    if (const auto* named = boundaryNamed(word)) return claimNamed(*named);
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
    claim({*patch, *side - 1});
  }

  void claimWhere(const std::string& formula) {
    const FieldPtr where = makeFormula(path_, formula);
    bool found = false;
    for (const Side& side : domain_.boundarySides())
      if (where->evaluate(domain_.patch(side.patch).map(side.range(domain_.dimension()).centre()).x,
                          side.patch) != 0) {
        claim(side);
        found = true;
      }
    if (!found)
      refuse(path_, ": ", quote(formula), " holds at the centre of no boundary side of ",
             domain_.geometry.source);
  }

  const Domain& domain_;
  const Problem& problem_;
  std::vector<int> conditionOf_;
  std::string path_;
  int current_ = 0;
};

}  // namespace

Domain loadDomain(const Communicator& comm, const ParameterList& geometry) {
  const auto& path = geometry.get<std::string>("File");
  std::optional<TextFile> file;
  Multipatch patches;
  try {
    if (!path.empty()) file = readShared(comm, path, "geometry file");
  } catch (const InputError& error) {
    refuse("Geometry/File: ", error.what());
  }
  if (!file) patches = generate(comm, geometry);
  std::optional<Domain> domain;
  collectively(comm, [&] {
    domain.emplace(file ? readGeometry(*file) : std::move(patches));
    std::vector<std::string> warnings = domain->geometry.warnings;
    warnings.insert(warnings.end(), domain->topology.warnings.begin(),
                    domain->topology.warnings.end());
    if (const double height = geometry.get<double>("Extrusion Height"); height > 0) {
      if (domain->dimension() == 3)
        refuse("Geometry/Extrusion Height: ", domain->geometry.source,
               " is already three-dimensional");
      domain = domain->extruded(height);
    }
    domain->geometry.warnings = std::move(warnings);
  });
  return std::move(*domain);
}

Domain splitAndAssignSides(const Communicator& comm, Domain whole, const ParameterList& parameters,
                           Problem& problem) {
  const int splits = parameters.sublist("Geometry").get<int>("Splits");
  if (splits > 0)
    checkPatchCount(comm, "Geometry/Splits",
                    whole.size() * std::pow(2.0, whole.dimension() * splits), whole.dimension());
  collectively(comm, [&] {
    if (!problem.patchDiffusion.empty() && count(problem.patchDiffusion) != whole.size())
      refuse("Problem/Patch Diffusion: has ", problem.patchDiffusion.size(), " factors, but ",
             whole.geometry.source, " has ", whole.size(), " patches");
    const std::vector<int> conditionOf =
        SideSelector(whole, problem).select(parameters.sublist("Problem").sublist(conditionsName));
    for (int s = 0; s < splits; ++s) whole = whole.split();
    // A piece's side that is no interface lies on its parent's side of the same number.
    problem.conditionOfSide.assign(6 * static_cast<size_t>(whole.size()), -1);
    for (int p = 0; p < whole.size(); ++p)
      for (int s = 0; s < 2 * whole.dimension(); ++s)
        if (whole.topology.kind({p, s}) != SideKind::Interface)
          problem.conditionOfSide[Side{p, s}.id()] = conditionOf[Side{whole.parent[p], s}.id()];
  });
  return whole;
}

}  // namespace Ieti::Details

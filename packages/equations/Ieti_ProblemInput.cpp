#include "Ieti_ProblemInput.hpp"

#include "Ieti_Equations.hpp"
#include "Ieti_Formula.hpp"
#include "Ieti_FormulaSlips.hpp"
#include "Ieti_Radiation.hpp"
#include "Ieti_Text.hpp"

namespace Ieti::Details {
namespace {

EquationKind kindOf(const ParameterList& list) {
  const auto isChosen = [&](auto& kind) { return kind.name == list.get<std::string>("Equation"); };
  return equationKinds()[firstWhere(equationKinds(), isChosen)];
}

// In the order of the text.
std::vector<int> listedDirections(std::string text, int components, const std::string& path) {
  std::vector<int> listed;
  for (char& c : text) c = c == ',' || c == ';' ? ' ' : c;
  const std::string letters = lowerCase(trim(text));
  if (letters.empty() || letters == "all") return indicesBelow(components);
  if (components == 1) refuse(path, ": this equation has only one component");
  if (letters == "n" || letters == "normal") return {alongNormal};
  for (char letter : letters) {
    if (std::isspace(static_cast<unsigned char>(letter)) != 0) continue;
    const int c = letter - 'x';
    if (c < 0 || c >= components || contains(listed, c))
      refuse(path, ": ", quote(text), " must name each of x",
             components == 2 ? " and y" : ", y and z", " at most once, or be n alone");
    listed.push_back(c);
  }
  return listed;
}

// What the geometry asks for without being told. On the axis, the radial displacement vanishes; and
// the periodic sides of a file may turn it, and then bear a force.
void addImpliedConditions(const Domain& domain, Problem& problem) {
  if (problem.components() == 1) return;
  if (domain.axisymmetric()) {
    problem.conditions.push_back(
        {"the axis", ConditionType::Dirichlet, {makeFormula("the axis", "0"), nullptr}, {0}});
    problem.conditions.back().isImplied = true;
  }
  if (anyOf(domain.topology.periodicSides,
            [](const auto& side) { return side.second.condition < 0; })) {
    problem.conditions.push_back({"the file's periodic sides", ConditionType::Periodic});
    problem.conditions.back().isImplied = true;
  }
}

// With `selectsSides`, a z that is zero throughout is a slip wherever the plane lies.
void checkFormula(const std::string& path, const std::string& text, const Domain& domain,
                  bool selectsSides, std::vector<std::string>& warnings) {
  const std::string start = concat(path, ": ", quote(text));
  if (chainsComparisons(text))
    warnings.push_back(start +
                       " chains comparisons: a < x < b compares b with the 0 or 1 of a < x; for a "
                       "range write a < x && x < b");
  const bool moved = domain.geometry.movedIntoPlane;
  if (domain.coordinates() == 2 && (moved || selectsSides) &&
      (usesVariable(text, "z") || usesVariable(text, "nz")))
    warnings.push_back(concat(start, " uses z, which is 0 everywhere: ", domain.geometry.source,
                              moved ? " was moved into the x-y plane" : " is planar",
                              ", and its coordinates are x and y"));
}

}  // namespace

ProblemInput::ProblemInput(const ParameterList& conformed, const TablesByPath& tables,
                           std::string path)
    : list_(conformed),
      path_(std::move(path)),
      materials_(
          materialRangesOf(list_.sublist(materialsName), concat(path_, "/", materialsName))) {
  // The paths of a heat problem's tables come first, so these hide others of their names.
  for (const auto& [place, table] : tables)
    if (const size_t end = place.rfind(concat(tablesName, "/"));
        startsWith(path_ + "/", place.substr(0, end)))
      environment_->tables.emplace(lowerCase(place.substr(place.rfind('/') + 1)), table);
  const ParameterList& materials = conformed.sublist(materialsName);
  for (const auto& [name, affects, dependences] : kindOf(list_).formulas) {
    compile(name, list_.get<std::string>(name), affects, false, dependences);
    for (const std::string& material : entryNames(materials))
      compile(concat(materialsName, "/", material, "/", name),
              materials.sublist(material).get<std::string>(name), affects, false, dependences);
  }
  compile("Exact Solution", list_.get<std::string>("Exact Solution"), Affects::Errors, false);
  for (const std::string& name : entryNames(conformed.sublist(conditionsName)))
    compileCondition(name);
  if (conformed.sublist(heatName).numParams() > 0)
    heat_ = std::make_shared<ProblemInput>(conformed.sublist(heatName), tables,
                                           concat(path_, "/", heatName));
}

void ProblemInput::compile(const std::string& name, const std::string& text, Affects affects,
                           bool hasNormal, int dependences) {
  entries_[name] = {
      makeFormulas(concat(path_, "/", name), text, {hasNormal, dependences, environment_}),
      affects,
      trim(text).empty() || parseReal(text) == 0.0,
      false,
      text,
      hasNormal,
      dependences};
}

void ProblemInput::compileCondition(const std::string& name) {
  const ParameterList& condition = list_.sublist(conditionsName).sublist(name);
  const ConditionType type = typeOf(condition);
  const std::string path = concat(conditionsName, "/", name, "/");
  const bool isOnSides = isGiven(condition, "Sides") || isGiven(condition, "Where"),
             isRoller = startsWith(lowerCase(trim(condition.get<std::string>("Components"))), "n"),
             isNatural = type != ConditionType::Dirichlet && type != ConditionType::Periodic &&
                         type != ConditionType::Force;
  compile(path + "Value", condition.get<std::string>("Value"), Affects::Loads,
          isOnSides && (isNatural || isRoller));
  const auto compileOnSides = [&](const char* entry, Affects affects) {
    compile(path + entry, isGiven(condition, entry) ? condition.get<std::string>(entry) : "0",
            affects, true);
  };
  if (type == ConditionType::Robin || type == ConditionType::Radiation)
    compileOnSides("Coefficient", Affects::Structure);
  if (type == ConditionType::Radiation) {
    compileOnSides("Convection", Affects::Structure);
    compileOnSides("Ambient", Affects::Loads);
  }
  // Sides without a jump are numbered as an interface is.
  if (Entry& value = entries_.at(path + "Value"); type == ConditionType::Periodic && value.zero)
    value.affects = Affects::Structure;
}

const ProblemInput::Entry& ProblemInput::entryNamed(const std::string& name) const {
  if (entries_.count(name) == 0)
    refuse(path_, "/", name, ": this ", list_.get<std::string>("Equation"),
           " problem has no such coefficient",
           suggest(name, mapped(entries_, [](const auto& entry) { return entry.first; })));
  return entries_.at(name);
}

Affects ProblemInput::change(const std::string& name, const Change& changeOwn) {
  const std::string prefix = concat(heatName, "/");
  if (!heat_ || !startsWith(name, prefix)) return lastChange_ = changeOwn(*this, name);
  auto changed = std::make_shared<ProblemInput>(*heat_);
  changed->change(name.substr(prefix.size()), changeOwn);
  heat_ = std::move(changed);
  return lastChange_ = Affects::Loads;
}

// Which analysis runs, and which matrices it keeps, follows from the dependences.
Affects ProblemInput::affectsOfChange(const Entry& old, const Entry& now) {
  const bool beginsToVary = old.affects != Affects::Loads && anyDepends(now.fields, OnTime) &&
                            !anyDepends(old.fields, OnTime);
  return beginsToVary || anyDepends(now.fields, OnSolution) ? Affects::Structure : old.affects;
}

bool ProblemInput::isPeriodicJump(const std::string& name) const {
  const ParameterList& conditions = list_.sublist(conditionsName);
  return anyOf(entryNames(conditions), [&](const std::string& each) {
    return name == concat(conditionsName, "/", each, "/Value") &&
           typeOf(conditions.sublist(each)) == ConditionType::Periodic;
  });
}

Affects ProblemInput::replace(const std::string& name, const FieldMaker& makeFields) {
  return change(name, [&](ProblemInput& owner, const std::string& own) {
    const Entry old = owner.entryNamed(own);
    Entry now{makeFields(owner.environment_),
              old.affects,
              false,
              true,
              "",
              old.hasNormal,
              old.dependences};
    if (anyDepends(now.fields, OnTime) && (old.dependences & OnTime) == 0)
      refuse(owner.path_, "/", own, ": cannot depend on the time");
    return affectsOfChange(old, owner.entries_[own] = std::move(now));
  });
}

Affects ProblemInput::replace(const std::string& name, const std::string& formula) {
  return change(name, [&](ProblemInput& owner, const std::string& own) {
    const Entry old = owner.entryNamed(own);
    if (trim(formula).empty()) refuse(owner.path_, "/", own, ": the formula is empty");
    owner.compile(own, formula, old.affects, old.hasNormal, old.dependences);
    Entry& now = owner.entries_.at(own);
    if (now.zero && owner.isPeriodicJump(own)) return now.affects = Affects::Structure;
    return affectsOfChange(old, now);
  });
}

std::optional<std::string> ProblemInput::firstThatDepends(int on) const {
  for (const auto& [name, entry] : entries_)
    if (anyDepends(entry.fields, on)) return concat(path_, "/", name);
  return std::nullopt;
}

bool ProblemInput::hasNonlinearStiffness() const {
  const ParameterList& conditions = list_.sublist(conditionsName);
  return anyOf(entryNames(conditions),
               [&](const auto& name) {
                 return typeOf(conditions.sublist(name)) == ConditionType::Radiation;
               }) ||
         anyOf(entries_, [](const auto& entry) {
           return entry.second.affects != Affects::Mass &&
                  anyDepends(entry.second.fields, OnSolution);
         });
}

ProblemInput ProblemInput::withoutLoads() const {
  ProblemInput result = *this;
  result.heat_.reset();
  for (const auto& [name, entry] : entries_)
    if (entry.affects == Affects::Errors)
      result.compile(name, "", entry.affects, false);
    else if (entry.affects == Affects::Loads && !entry.fields.empty())
      result.compile(name, "0", entry.affects, false);
  return result;
}

std::vector<std::string> ProblemInput::variantsOf(const std::string& name) const {
  std::vector<std::string> names{name};
  for (const std::string& material : entryNames(list_.sublist(materialsName))) {
    std::string inner = concat(materialsName, "/", material, "/", name);
    if (const Entry* entry = lookUp(entries_, inner); entry != nullptr && !entry->fields.empty())
      names.push_back(std::move(inner));
  }
  return names;
}

bool ProblemInput::has(const std::string& name) const {
  return anyOf(variantsOf(name),
               [&](const std::string& each) { return !entries_.at(each).fields.empty(); });
}

bool ProblemInput::isZero(const std::string& name) const {
  return allOf(variantsOf(name), [&](const std::string& each) { return entries_.at(each).zero; });
}

Fields ProblemInput::patchwise(const std::string& name,
                               const std::function<Fields(const std::string&)>& fieldsOf) const {
  std::map<std::string, Fields> variants;
  for (const std::string& each : variantsOf(name)) variants[each] = fieldsOf(each);
  Fields fields = variants.at(name);
  for (size_t k = 0; variants.size() > 1 && k < fields.size(); ++k) {
    std::vector<FieldOnPatches> parts;
    for (const auto& [first, last, material] : materials_)
      if (const Fields* own = lookUp(variants, concat(materialsName, "/", material, "/", name)))
        parts.push_back({first, last, (*own)[k]});
    fields[k] = makePatchwiseField(std::move(parts), fields[k]);
  }
  return fields;
}

Fields ProblemInput::vector(const std::string& name, int size, const std::string& meaning) const {
  return patchwise(name,
                   [&](const std::string& each) { return vectorOfEntry(each, size, meaning); });
}

Fields ProblemInput::tensor(const std::string& name, int coordinates) const {
  return patchwise(name, [&](const std::string& each) { return tensorOfEntry(each, coordinates); });
}

Fields ProblemInput::vectorOfEntry(const std::string& name, int size,
                                   const std::string& meaning) const {
  const Entry& entry = entries_.at(name);
  const Fields& fields = entry.fields;
  const bool zero = entry.zero, callable = entry.callable;
  if (zero && !fields.empty()) return Fields(size, fields[0]);
  if (count(fields) == size || (callable && size == 2 && count(fields) == 3))
    return {fields.begin(), fields.begin() + size};
  if (callable)
    refuse(path_, "/", name, ": the callable must give ",
           size == 1 ? "a number" : concat("a vector of ", size, " entries"));
  refuse(path_, "/", name, ": has ", counted(count(fields), "formula"), ", but needs ", size,
         size == 1 ? "" : ", separated by semicolons: " + meaning);
}

Fields ProblemInput::tensorOfEntry(const std::string& name, int coordinates) const {
  const Entry& entry = entries_.at(name);
  if (entry.fields.empty())
    return makeFormulas("the identity", coordinates == 3 ? "1; 0; 0; 1; 0; 1" : "1; 0; 1");
  if (coordinates == 3) return vectorOfEntry(name, 6, "xx; xy; xz; yy; yz; zz");
  if (entry.callable && entry.fields.size() == 6)
    return {entry.fields[0], entry.fields[1], entry.fields[3]};
  return vectorOfEntry(name, 3, "xx; xy; yy");
}

Fields ProblemInput::valuesOf(const std::string& name, const std::vector<int>& listed,
                              int components) const {
  const Entry& entry = entries_.at(name);
  Fields values(components);
  for (int k = 0; k < count(listed); ++k)
    values[listed[k]] = entry.fields.size() == 1 ? entry.fields[0]
                        : entry.callable
                            ? vector(name, components)[listed[k]]
                            : vector(name, count(listed), "one per given component")[k];
  return values;
}

void ProblemInput::checkTotalIsConstant(const std::string& name) const {
  const Entry& entry = entries_.at(name);
  for (const char* variable : {"x", "y", "z", "patch"})
    if (!entry.callable && usesVariable(entry.text, variable))
      refuse(path_, "/", name, ": ", quote(entry.text), " depends on ", variable,
             ", but a Force on sides or edges is one total; a Neumann condition may vary");
}

BoundaryCondition ProblemInput::condition(const std::string& name, int components) const {
  const ParameterList& list = list_.sublist(conditionsName).sublist(name);
  const std::string inner = concat(conditionsName, "/", name, "/"), value = inner + "Value",
                    path = concat(path_, "/", inner);
  BoundaryCondition result{
      name, typeOf(list), Fields(components),
      listedDirections(list.get<std::string>("Components"), components, path + "Components")};
  const bool isDirichlet = result.type == ConditionType::Dirichlet,
             isPressure = result.type == ConditionType::Pressure;
  if (isPressure && components == 1)
    refuse(path, "Type: this equation has no Pressure; Neumann gives its flux");
  if (result.type == ConditionType::Radiation) {
    if (components > 1) refuse(path, "Type: Radiation belongs to the Equation Diffusion");
    linearizeRadiation({scalar(value), scalar(inner + "Coefficient"), scalar(inner + "Convection"),
                        scalar(inner + "Ambient")},
                       result);
    return result;
  }
  if (result.followsNormal() &&
      (result.type == ConditionType::Force || !(isGiven(list, "Sides") || isGiven(list, "Where"))))
    refuse(path, "Components: n needs a Dirichlet or a Robin condition on sides");
  if (result.type == ConditionType::Robin) result.coefficient = scalar(inner + "Coefficient");
  if (result.type == ConditionType::Force && !isGiven(list, "Points")) checkTotalIsConstant(value);
  result.sign = list.get<int>("Sign");
  result.hasJump = result.type == ConditionType::Periodic && !isZero(value);
  if (result.followsNormal() && isDirichlet)
    result.normalValue = scalar(value);
  else if (result.followsNormal() || isPressure)
    result.values = tabulated(
        components, [&](int c) { return makeNormalField(scalar(value), isPressure ? -1 : 1, c); });
  else
    result.values = valuesOf(value, result.directions, components);
  for (FieldPtr& field : result.values)
    if (!field && !isDirichlet) field = makeFormula("no load", "0");
  return result;
}

Problem ProblemInput::on(const Domain& domain) const {
  checkPatchesExist(materials_, domain, concat(path_, "/", materialsName));
  const std::shared_ptr<Equation> equation = kindOf(list_).make(*this, domain);
  const int components = equation->components;
  if (has("Exact Solution")) equation->exactSolution = vector("Exact Solution", components);
  Problem problem{equation, {}, {}};
  problem.path = path_;
  for (const std::string& name : entryNames(list_.sublist(conditionsName)))
    problem.conditions.push_back(condition(name, components));
  if (problem.conditions.empty())
    problem.conditions.push_back(
        {"all", ConditionType::Dirichlet,
         Fields(components, makeFormula("the default boundary value", "0")),
         indicesBelow(components)});
  addImpliedConditions(domain, problem);
  return problem;
}

std::vector<std::string> ProblemInput::likelySlips(const Domain& domain,
                                                   const Problem& problem) const {
  std::vector<std::string> warnings;
  for (const auto& [name, entry] : entries_)
    checkFormula(concat(path_, "/", name), entry.text, domain, false, warnings);
  if (problem.equation->thermal && isZero("Expansion"))
    warnings.push_back(path_ + "/Expansion: is 0, so the temperature causes no strain");
  const ParameterList& conditions = list_.sublist(conditionsName);
  for (const BoundaryCondition& condition : problem.conditions) {
    if (condition.isImplied || !conditions.isSublist(condition.name)) continue;
    const std::string inner = concat(conditionsName, "/", condition.name, "/"),
                      path = concat(path_, "/", inner);
    for (const char* name : {"Where", "Partner Where", "Edges Where"})
      checkFormula(path + name, conditions.sublist(condition.name).get<std::string>(name), domain,
                   true, warnings);
    const Entry& value = entries_.at(inner + "Value");
    const bool repeated =
        value.fields.size() == 1 && countOf(condition.values, value.fields[0]) > 1;
    const bool isLoneForce =
        condition.type == ConditionType::Force && !value.zero && !value.callable;
    if (repeated && (looksLikeVector(value.text) || isLoneForce))
      warnings.push_back(concat(path, "Value: ", quote(value.text),
                                " is one formula, and stands for every component; separate the "
                                "entries of a vector by semicolons"));
  }
  return warnings;
}

}  // namespace Ieti::Details

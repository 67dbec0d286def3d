#include "Ieti_ProblemInput.hpp"

#include "Ieti_Equations.hpp"
#include "Ieti_Formula.hpp"
#include "Ieti_FormulaSlips.hpp"
#include "Ieti_Text.hpp"

namespace Ieti::Details {
namespace {

EquationKind kindOf(const ParameterList& list) {
  const auto isChosen = [&](auto& kind) { return kind.name == list.get<std::string>("Equation"); };
  return equationKinds()[firstWhere(equationKinds(), isChosen)];
}

// In the order of the text.
std::vector<int> listedComponents(std::string text, int components, const std::string& path) {
  std::vector<int> listed;
  for (char& c : text) c = c == ',' || c == ';' ? ' ' : c;
  for (char letter : lowerCase(trim(text)) == "all" ? "" : lowerCase(text)) {
    if (std::isspace(static_cast<unsigned char>(letter)) != 0) continue;
    const int c = letter - 'x';
    if (components == 1) refuse(path, ": this equation has only one component");
    if (c < 0 || c >= components || contains(listed, c))
      refuse(path, ": ", quote(text), " must name each of x",
             components == 2 ? " and y" : ", y and z", " at most once");
    listed.push_back(c);
  }
  return listed.empty() ? indicesBelow(components) : listed;
}

// With `selectsSides`, a z that is zero throughout is a slip wherever the plane lies.
void checkFormula(const std::string& name, const std::string& text, const Domain& domain,
                  bool selectsSides, std::vector<std::string>& warnings) {
  const std::string start = concat("Problem/", name, ": ", quote(text));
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

ProblemInput::ProblemInput(const ParameterList& conformed) : list_(conformed) {
  for (const auto& [name, affects] : kindOf(list_).formulas)
    compile(name, list_.get<std::string>(name), affects, false);
  compile("Exact Solution", list_.get<std::string>("Exact Solution"), Affects::Errors, false);
  const ParameterList& conditions = conformed.sublist(conditionsName);
  for (const std::string& name : entryNames(conditions)) {
    const ParameterList& condition = conditions.sublist(name);
    const ConditionType type = typeOf(condition);
    const std::string path = concat(conditionsName, "/", name, "/");
    compile(path + "Value", condition.get<std::string>("Value"), Affects::Loads,
            type != ConditionType::Dirichlet);
    if (type == ConditionType::Robin)
      compile(path + "Coefficient", condition.get<std::string>("Coefficient"), Affects::Structure,
              true);
    if (type == ConditionType::Periodic) entries_.at(path + "Value").isUsed = false;
  }
}

void ProblemInput::compile(const std::string& name, const std::string& text, Affects affects,
                           bool hasNormal) {
  entries_[name] = {makeFormulas("Problem/" + name, text, hasNormal), affects,
                    trim(text).empty() || parseReal(text) == 0.0, false, text};
}

Affects ProblemInput::replace(const std::string& name, Fields fields) {
  std::vector<std::string> names;
  for (const auto& [known, entry] : entries_)
    if (entry.isUsed) names.push_back(known);
  if (!contains(names, name))
    refuse("Problem/", name, ": this ", list_.get<std::string>("Equation"),
           " problem has no such coefficient", suggest(name, names));
  Entry& entry = entries_.at(name);
  entry = {std::move(fields), entry.affects, false, true};
  return entry.affects;
}

bool ProblemInput::isZero(const std::string& name) const { return entries_.at(name).zero; }

Fields ProblemInput::vector(const std::string& name, int size, const std::string& meaning) const {
  const auto& [fields, affects, zero, callable, text, isUsed] = entries_.at(name);
  if (zero && !fields.empty()) return Fields(size, fields[0]);
  if (count(fields) == size || (callable && size == 2 && count(fields) == 3))
    return {fields.begin(), fields.begin() + size};
  if (callable)
    refuse("Problem/", name, ": the callable must give ",
           size == 1 ? "a number" : concat("a vector of ", size, " entries"));
  refuse("Problem/", name, ": has ", counted(count(fields), "formula"), ", but needs ", size,
         size == 1 ? "" : ", separated by semicolons: " + meaning);
}

Fields ProblemInput::tensor(const std::string& name, int coordinates) const {
  if (coordinates == 3) return vector(name, 6, "xx; xy; xz; yy; yz; zz");
  const Entry& entry = entries_.at(name);
  if (entry.callable && entry.fields.size() == 6)
    return {entry.fields[0], entry.fields[1], entry.fields[3]};
  return vector(name, 3, "xx; xy; yy");
}

BoundaryCondition ProblemInput::condition(const std::string& name, int components) const {
  const ParameterList& list = list_.sublist(conditionsName).sublist(name);
  const std::string path = concat(conditionsName, "/", name, "/"), value = path + "Value";
  BoundaryCondition result{name, typeOf(list), Fields(components)};
  if (result.type == ConditionType::Robin) result.coefficient = scalar(path + "Coefficient");
  if (result.type == ConditionType::Pressure) {
    if (components == 1)
      refuse("Problem/", path, "Type: this equation has no Pressure; Neumann gives its flux");
    for (int c = 0; c < components; ++c) result.values[c] = makePressureField(scalar(value), c);
    return result;
  }
  const std::vector<int> listed = listedComponents(list.get<std::string>("Components"), components,
                                                   "Problem/" + path + "Components");
  const Entry& entry = entries_.at(value);
  for (int k = 0; k < count(listed); ++k)
    result.values[listed[k]] = entry.fields.size() == 1 ? entry.fields[0]
                               : entry.callable
                                   ? vector(value, components)[listed[k]]
                                   : vector(value, count(listed), "one per given component")[k];
  return result;
}

Problem ProblemInput::on(const Domain& domain) const {
  const std::shared_ptr<Equation> equation = kindOf(list_).make(*this, domain);
  if (has("Exact Solution"))
    equation->exactSolution = vector("Exact Solution", equation->components);
  Problem problem{equation, {}, {}};
  for (const std::string& name : entryNames(list_.sublist(conditionsName)))
    problem.conditions.push_back(condition(name, equation->components));
  if (problem.conditions.empty())
    problem.conditions.push_back(
        {"all", ConditionType::Dirichlet,
         Fields(equation->components, makeFormula("the default boundary value", "0"))});
  return problem;
}

std::vector<std::string> ProblemInput::likelySlips(const Domain& domain,
                                                   const Problem& problem) const {
  std::vector<std::string> warnings;
  for (const auto& [name, entry] : entries_)
    checkFormula(name, entry.text, domain, false, warnings);
  const ParameterList& conditions = list_.sublist(conditionsName);
  for (const BoundaryCondition& condition : problem.conditions) {
    if (!conditions.isSublist(condition.name)) continue;
    const std::string path = concat(conditionsName, "/", condition.name, "/");
    for (const char* name : {"Where", "Partner Where"})
      checkFormula(path + name, conditions.sublist(condition.name).get<std::string>(name), domain,
                   true, warnings);
    const Entry& value = entries_.at(path + "Value");
    const bool repeated =
        value.fields.size() == 1 && countOf(condition.values, value.fields[0]) > 1;
    if (repeated && looksLikeVector(value.text))
      warnings.push_back(concat("Problem/", path, "Value: ", quote(value.text),
                                " is one formula, and stands for every component; separate the "
                                "entries of a vector by semicolons"));
  }
  return warnings;
}

}  // namespace Ieti::Details

// The entries of the "Problem" list that all equations have.
#include "Ieti_Equations.hpp"
#include "Ieti_Text.hpp"

namespace Ieti::Details {
namespace {

// In the order of the enumeration.
const std::vector<std::string> conditionTypes{"Dirichlet", "Neumann", "Periodic", "Robin",
                                              "Pressure"};

void checkCondition(const ParameterList& condition, const std::string& path) {
  const auto has = [&](const char* name) {
    return !trim(condition.get<std::string>(name)).empty();
  };
  const ConditionType type = typeOf(condition);
  if (has("Sides") == has("Where")) refuse(path, ": needs either Sides or Where");
  for (const auto& [name, owner] : {std::pair("Partner Sides", ConditionType::Periodic),
                                    {"Partner Where", ConditionType::Periodic},
                                    {"Coefficient", ConditionType::Robin},
                                    {"Components", ConditionType::Dirichlet}})
    if (has(name) && type != owner)
      refuse(path, "/", name, ": belongs to a condition of the Type ",
             conditionTypes[static_cast<int>(owner)]);
  if (type == ConditionType::Robin && !has("Coefficient"))
    refuse(path, ": a Robin condition needs a Coefficient");
  if (type != ConditionType::Periodic) return;
  if (has("Partner Sides") == has("Partner Where"))
    refuse(path, ": needs either Partner Sides or Partner Where");
  if (parseReal(condition.get<std::string>("Value")) != 0.0)
    refuse(path, "/Value: a periodic condition has no value");
}

void refuseOtherEquations(const ParameterList& list) {
  const auto& chosen = list.get<std::string>("Equation");
  ParameterList own;
  for (const EquationKind& kind : equationKinds())
    if (kind.name == chosen) kind.declare(own);
  for (const EquationKind& kind : equationKinds()) {
    ParameterList defaults;
    kind.declare(defaults);
    for (const std::string& name : entryNames(defaults)) {
      const std::string given = valueText(list.getEntry(name)),
                        usual = valueText(defaults.getEntry(name));
      if (!own.isParameter(name) && trim(given) != usual &&
          !(parseReal(usual) && parseReal(given) == parseReal(usual)))
        refuse("Problem/", name, ": belongs to the Equation ", kind.name, ", but the Equation is ",
               chosen);
    }
  }
}

}  // namespace

ConditionType typeOf(const ParameterList& condition) {
  return static_cast<ConditionType>(indexOf(conditionTypes, condition.get<std::string>("Type")));
}

ParameterList validCondition() {
  ParameterList list;
  declareChoice(list, "Type", conditionTypes,
                "Dirichlet gives u. Neumann gives the outward flux, diffusion times du/dn, or the "
                "traction; Robin gives that plus Coefficient times u. Periodic joins the sides "
                "with their partners. Pressure gives the traction -Value n.");
  list.set("Sides", "",
           "This is a space-separated list of `patch:side` (patches from 0, sides from 1) and of "
           "the geometry's boundary names or numbers; or `all`, for every boundary side that no "
           "other condition has.");
  list.set("Where", "",
           "In place of Sides, this is a condition on the centre of a boundary side, or of each of "
           "its exposed parts, such as `x < 1e-9`.");
  list.set("Value", "0",
           "This formula gives the data; in elasticity there is one per given component, or one "
           "for all. Except in a Dirichlet condition it may use the outward normal nx, ny, nz.");
  list.set(
      "Components", "",
      "A Dirichlet condition in elasticity fixes these, such as `x z`, or all if it is empty.");
  list.set("Coefficient", "",
           "This formula gives a Robin condition's coefficient, which must not be negative.");
  list.set("Partner Sides", "",
           "One translation or rotation takes the sides of a periodic condition onto these, which "
           "are written as in Sides.");
  list.set("Partner Where", "", "In place of Partner Sides, this selects them as Where does.");
  return list;
}

void declareProblem(ParameterList& list) {
  const auto names = mapped(equationKinds(), [](const EquationKind& kind) { return kind.name; });
  declareChoice(list, "Equation", names,
                "The parameters of the other equations must keep their defaults.");
  for (const EquationKind& kind : equationKinds()) kind.declare(list);
  list.set("Exact Solution", "", "This formula, in elasticity a vector, turns on the error norms.");
  declareOpenList(list, conditionsName,
                  "Each condition is a list, under any NAME. Without any, u = 0 on the whole "
                  "boundary; with one, sides not named have no flux or traction.");
}

void conformProblem(ParameterList& list) {
  refuseOtherEquations(list);
  ParameterList& conditions = list.sublist(conditionsName);
  for (const std::string& name : entryNames(conditions)) {
    const std::string path = concat("Problem/", conditionsName, "/", name);
    if (!conditions.isSublist(name)) refuse(path, ": must be a list with Type, Sides and Value");
    const ParameterList condition = conform(conditions.sublist(name), validCondition(), path + "/");
    checkCondition(condition, path);
    conditions.set(name, condition);
  }
}

}  // namespace Ieti::Details

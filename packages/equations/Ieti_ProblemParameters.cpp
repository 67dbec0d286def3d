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
  return static_cast<ConditionType>(
      std::find(conditionTypes.begin(), conditionTypes.end(), condition.get<std::string>("Type")) -
      conditionTypes.begin());
}

ParameterList validCondition() {
  ParameterList list;
  declareChoice(
      list, "Type", conditionTypes,
      "Dirichlet gives u. Neumann gives the outward flux, diffusion times du/dn, or the traction; "
      "Robin gives that plus Coefficient times u. "
      "Periodic joins the sides with their partners. Pressure gives the traction -Value n.");
  list.set(
      "Sides", "",
      "A space-separated list of `patch:side` (patches from 0, sides from 1) and of the geometry's "
      "boundary names or numbers; or `all`, for every boundary side that no other condition has.");
  list.set("Where", "",
           "Instead of Sides: a condition on the centre of a boundary side, or of each of its "
           "exposed parts, such as `x < 1e-9`.");
  list.set("Value", "0",
           "Formula; in elasticity one per given component, or one for all. But for Dirichlet it "
           "may use the outward normal nx, ny, nz.");
  list.set("Components", "",
           "Dirichlet in elasticity: those that it fixes, such as `x z`. All if empty.");
  list.set("Coefficient", "", "Robin: formula; not negative.");
  list.set("Partner Sides", "",
           "Periodic: the sides, written as in Sides, onto which one translation or rotation takes "
           "this condition's.");
  list.set("Partner Where", "", "Instead of Partner Sides, as in Where.");
  return list;
}

void declareProblem(ParameterList& list) {
  std::vector<std::string> names;
  for (const EquationKind& kind : equationKinds()) names.push_back(kind.name);
  declareChoice(list, "Equation", names, "The parameters of the others must keep their defaults.");
  for (const EquationKind& kind : equationKinds()) kind.declare(list);
  list.set("Exact Solution", "", "Formula, in elasticity a vector; turns on the error norms.");
  declareOpenList(list, conditionsName,
                  "One list per condition, under any NAME. Without any, u = 0 on the whole "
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

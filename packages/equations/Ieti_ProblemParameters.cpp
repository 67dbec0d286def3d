// The entries of the "Problem" list that all equations have.
#include "Ieti_Equations.hpp"
#include "Ieti_Text.hpp"

namespace Ieti::Details {
namespace {

// In the order of the enumeration.
const std::vector<std::string> conditionTypes{"Dirichlet", "Neumann", "Periodic", "Robin",
                                              "Pressure",  "Force",   "Radiation"};

void checkPlace(const ParameterList& condition, const std::string& path) {
  const int places = sumOver(std::array{"Sides", "Where", "Points", "Edges Where"},
                             [&](const char* name) { return isGiven(condition, name) ? 1 : 0; });
  if (places != 1)
    refuse(path, ": needs either Sides or Where, or in their place either Points or Edges Where");
}

void checkCondition(const ParameterList& condition, const std::string& path) {
  using Type = ConditionType;
  const std::map<std::string, std::vector<Type>> owners{
      {"Partner Sides", {Type::Periodic}},
      {"Partner Where", {Type::Periodic}},
      {"Coefficient", {Type::Robin, Type::Radiation}},
      {"Ambient", {Type::Radiation}},
      {"Convection", {Type::Radiation}},
      {"Components", {Type::Dirichlet, Type::Robin, Type::Force}},
      {"Points", {Type::Dirichlet, Type::Force}},
      {"Edges Where", {Type::Dirichlet, Type::Neumann, Type::Force}}};
  const Type type = typeOf(condition);
  checkPlace(condition, path);
  for (const auto& [name, types] : owners)
    if (isGiven(condition, name) && !contains(types, type))
      refuse(path, "/", name, ": belongs to a condition of the Type ",
             join(mapped(types, [](Type each) { return conditionTypes[static_cast<int>(each)]; }),
                  " or "));
  if (type == Type::Robin && !isGiven(condition, "Coefficient"))
    refuse(path, ": a Robin condition needs a Coefficient");
  if (type == Type::Radiation && !isGiven(condition, "Coefficient"))
    refuse(path,
           ": a Radiation condition needs a Coefficient: the emissivity times Stefan and "
           "Boltzmann's constant");
  const int sign = condition.get<int>("Sign");
  if (sign != 1 && type != Type::Periodic)
    refuse(path, "/Sign: belongs to a condition of the Type Periodic");
  if (sign == 0) refuse(path, "/Sign: must be 1 or -1");
  if (type == Type::Periodic &&
      isGiven(condition, "Partner Sides") == isGiven(condition, "Partner Where"))
    refuse(path, ": needs either Partner Sides or Partner Where");
}

// Refuses the entries of `list` that only other equations have, unless they are as in `defaults`.
void refuseOtherEquations(const ParameterList& list, const ParameterList& defaults,
                          const std::string& chosen, const std::string& path) {
  ParameterList own;
  for (const EquationKind& kind : equationKinds())
    if (kind.name == chosen) kind.declare(own);
  for (const EquationKind& kind : equationKinds()) {
    ParameterList ofKind;
    kind.declare(ofKind);
    for (const std::string& name : entryNames(ofKind)) {
      if (own.isParameter(name) || !list.isParameter(name)) continue;
      const auto textIn = [&](const ParameterList& each) {
        return each.isSublist(name) ? concat(each.sublist(name).numParams())
                                    : valueText(each.getEntry(name));
      };
      const std::string given = textIn(list), usual = textIn(defaults);
      if (trim(given) != usual && !(parseReal(usual) && parseReal(given) == parseReal(usual)))
        refuse(path, "/", name, ": belongs to the Equation ", kind.name, ", but the Equation is ",
               chosen);
    }
  }
}

// Conforms each of the named lists in `lists`, and passes it to `check` with its path.
template <class Check>
void conformEach(ParameterList& lists, const ParameterList& valid, const std::string& path,
                 const char* contents, const Check& check) {
  for (const std::string& name : entryNames(lists)) {
    const std::string inner = concat(path, "/", name);
    if (!lists.isSublist(name)) refuse(inner, ": must be a list with ", contents);
    const ParameterList conformed = conform(lists.sublist(name), valid, inner + "/");
    check(conformed, inner);
    lists.set(name, conformed);
  }
}

void conformHeat(ParameterList& list, const ParameterList& valid, const std::string& path) {
  ParameterList heat = conform(list.sublist(heatName), valid, path + "/");
  if (heat.get<std::string>("Equation") != diffusionKind().name)
    refuse(path, "/Equation: a heat problem is one of Diffusion");
  if (heat.get<bool>("Axisymmetric") && !list.get<bool>("Axisymmetric"))
    refuse(path, "/Axisymmetric: the heat problem shares the domain, so set Problem/Axisymmetric");
  conformProblem(heat, path);
  list.set(heatName, heat);
}

}  // namespace

bool isGiven(const ParameterList& list, const std::string& name) {
  return !trim(list.get<std::string>(name)).empty();
}

ConditionType typeOf(const ParameterList& condition) {
  return static_cast<ConditionType>(indexOf(conditionTypes, condition.get<std::string>("Type")));
}

ParameterList validCondition() {
  ParameterList list;
  declareChoice(
      list, "Type", conditionTypes,
      "Dirichlet gives u. Neumann gives the outward flux, diffusion times du/dn, or the "
      "traction; Robin gives that plus Coefficient times u. Periodic joins the sides "
      "with their partners. Pressure gives the traction -Value n. Force gives a total "
      "force or heat, at each of the Points or spread evenly over the sides or edges. Radiation "
      "lets the heat Value + Coefficient (Ambient^4 - u^4) + Convection (Ambient - u) in.");
  list.set("Sides", "",
           "This is a space-separated list of `patch:side` (patches from 0, sides from 1) and of "
           "the geometry's boundary names or numbers; or `all`, for every boundary side that no "
           "other condition has.");
  list.set("Where", "",
           "In place of Sides, this is a condition on the centre of a boundary side, or of each of "
           "its exposed parts, such as `x < 1e-9`.");
  list.set("Points", "",
           "In place of Sides, these are corners of patches, or for a Force any points of the "
           "domain: `x y; x y` or `x y z; x y z`.");
  list.set("Edges Where", "",
           "In place of Sides, in 3D, this is a condition on the centre of a patch's edge.");
  list.set("Value", "0",
           "This formula gives the data; in elasticity there is one per given component, or one "
           "for all. In a Neumann, Robin or Pressure condition on sides, and in a roller, it may "
           "use the outward normal nx, ny, nz.");
  list.set(
      "Components", "",
      "In elasticity, a Dirichlet, Robin or Force condition acts in these, such as `x z`, or in "
      "all if it is empty. On sides, `n` is the outward normal: a roller, or a bed without shear.");
  list.set("Coefficient", "",
           "This formula gives the coefficient of a Robin or Radiation condition, which must not "
           "be negative.");
  list.set("Ambient", "",
           "In Radiation, this formula gives the absolute temperature of the surroundings. If "
           "empty, it is 0.");
  list.set(
      "Convection", "",
      "In Radiation, this formula gives a film coefficient for the same sides. If empty, it is 0.");
  list.set("Partner Sides", "",
           "One translation or rotation takes the sides of a periodic condition onto these, which "
           "are written as in Sides.");
  list.set("Partner Where", "", "In place of Partner Sides, this selects them as Where does.");
  declareInt(
      list, "Sign", 1, -1, 1,
      "In a periodic condition, u on the partner is Sign times u plus Value; -1 is antiperiodic.");
  return list;
}

ParameterList validMaterial() {
  ParameterList list;
  list.set("Patches", "", "These patches of the file have the material, such as `0 3 5-9`.");
  for (const EquationKind& kind : equationKinds())
    for (const auto& formula : kind.formulas)
      list.set(formula.name, "",
               "Unless it is empty, this replaces the problem's own on those patches.");
  return list;
}

void declareProblem(ParameterList& list) {
  const auto names = mapped(equationKinds(), [](const EquationKind& kind) { return kind.name; });
  declareChoice(list, "Equation", names,
                "The parameters of the other equations must keep their defaults.");
  list.set("Axisymmetric", false,
           "A planar domain is then the section of a body of revolution, with x as the radius and "
           "y as the axis.");
  for (const EquationKind& kind : equationKinds()) kind.declare(list);
  declareOpenList(list, materialsName,
                  "Each material is a list, under any NAME. Patches that none of them names keep "
                  "the problem's own entries.");
  list.set("Initial Value", "0",
           "This formula, in elasticity a vector, gives u at t = 0. It also starts a nonlinear "
           "iteration.");
  declareOpenList(list, tablesName,
                  "Each table is a string, under any NAME: `x y; x y; ...`, or the path of a CSV "
                  "file with two columns. Formulas may then call NAME(...).");
  list.set("Exact Solution", "", "This formula, in elasticity a vector, turns on the error norms.");
  declareOpenList(list, conditionsName,
                  "Each condition is a list, under any NAME. Without any, u = 0 on the whole "
                  "boundary; with one, sides not named have no flux or traction.");
}

void conformProblem(ParameterList& list, const std::string& path) {
  ParameterList valid;
  declareProblem(valid);
  const std::string equation = list.get<std::string>("Equation");
  refuseOtherEquations(list, valid, equation, path);
  conformEach(list.sublist(conditionsName), validCondition(), concat(path, "/", conditionsName),
              "Type, Sides and Value", checkCondition);
  conformEach(list.sublist(materialsName), validMaterial(), concat(path, "/", materialsName),
              "Patches and their entries",
              [&](const ParameterList& material, const std::string& inner) {
                refuseOtherEquations(material, validMaterial(), equation, inner);
              });
  if (list.sublist(heatName).numParams() > 0) conformHeat(list, valid, concat(path, "/", heatName));
}

}  // namespace Ieti::Details

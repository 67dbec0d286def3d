#include "Ieti_SimulationParameters.hpp"

#include <filesystem>

#include "Ieti_Formula.hpp"
#include "Ieti_SolverOptions.hpp"
#include "Ieti_Text.hpp"

namespace Ieti::Details {
namespace {

const std::string conditionsPath = concat("Problem/", conditionsName, "/");

ParameterList validCondition() {
  ParameterList list;
  declareChoice(list, "Type", {"Dirichlet", "Neumann", "Periodic"},
                "Dirichlet gives u; Neumann gives the diffusion times the outward derivative of u; "
                "Periodic joins the sides with their partners.");
  list.set(
      "Sides", "",
      "A space-separated list of `patch:side` (patches from 0, sides from 1) and of the geometry's "
      "boundary names or numbers; or `all`, for every boundary side that no other condition has.");
  list.set("Where", "",
           "Instead of Sides: a condition on the centre of a boundary side, such as `x < 1e-9`.");
  list.set("Value", "0", "Formula; a Neumann value may use the outward normal nx, ny, nz.");
  list.set("Partner Sides", "",
           "Periodic: the sides, written as in Sides, onto which one translation or rotation takes "
           "this condition's.");
  list.set("Partner Where", "", "Instead of Partner Sides, as in Where.");
  return list;
}

void checkCondition(const ParameterList& condition, const std::string& path) {
  const auto has = [&](const char* name) {
    return !trim(condition.get<std::string>(name)).empty();
  };
  if (has("Sides") == has("Where")) refuse(path, ": needs either Sides or Where");
  if (condition.get<std::string>("Type") != "Periodic") {
    for (const char* name : {"Partner Sides", "Partner Where"})
      if (has(name))
        refuse(path, "/", name, ": only a condition of the Type Periodic has partners");
    return;
  }
  if (has("Partner Sides") == has("Partner Where"))
    refuse(path, ": needs either Partner Sides or Partner Where");
  if (parseReal(condition.get<std::string>("Value")) != 0.0)
    refuse(path, "/Value: a periodic condition has no value");
}

void declareGeometry(ParameterList& list) {
  list.set("File", "", "G+Smo XML, GeoPDEs text, GoTools g2 or an MFEM NURBS mesh.");
  declareChoice(list, "Generator", {"None", "Flower", "Grid", "Annulus"},
                "A built-in domain, used if there is no File.");
  list.set("Patches", "4 4", "Grid: patches along x, y and for 3D z. Annulus: around and across.");
  declareReal(list, "Warp", 0, -0.15, 0.15,
              "Grid: how far its inside is bent, from -0.15 to 0.15.");
  declareReal(list, "Extrusion Height", 0, 0, 1e50,
              "If positive, turns a planar domain into 3D. Sides keep their numbers; 5 and 6 are "
              "bottom and top.");
  declareInt(list, "Splits", 0, 0, 12,
             "Times each patch is cut into 2^d patches. Sides and patch data still refer to the "
             "uncut patches.");
  declareReal(list, "Tolerance", 0, 0, 1e50,
              "Sides closer than this length are moved onto each other and joined. 0 joins what "
              "rounding to five digits explains.");
}

void declareDiscretization(ParameterList& list) {
  const SpaceOptions defaults;
  declareInt(
      list, "Degree", defaults.degree, 1, maxDegree,
      "Spline degree in every direction. It may be below the geometry's, which never changes.");
  declareInt(list, "Subdivisions", defaults.subdivisions, 1, std::numeric_limits<int>::max(),
             "Equal parts that each knot span of the geometry is cut into, per direction.");
  declareChoice(
      list, "Refinement Order", {"Elevate First", "Subdivide First"},
      "Elevation keeps the smoothness at existing knots; subdivision inserts simple knots.");
  declareChoice(list, "Basis", {"B-Spline", "NURBS"},
                "NURBS divides the B-splines by the geometry's weight function.");
  declareInt(
      list, "Quadrature Points", 0, 0, 64,
      "Gauss points per direction and element. 0 is Degree + 1, and Degree + 3 for the errors.");
}

void declareProblem(ParameterList& list) {
  list.set("Diffusion", "1", "Formula; must be positive.");
  list.set("Patch Diffusion", Teuchos::Array<double>(),
           "One factor per patch, multiplied with Diffusion.");
  list.set("Source", "1", "Formula.");
  list.set("Exact Solution", "", "Formula; turns on the error norms.");
  declareOpenList(list, conditionsName,
                  "One list per condition, under any NAME. Without any, u = 0 on the whole "
                  "boundary; with one, sides not named have no flux.");
}

}  // namespace

ParameterList validSimulationParameters() {
  ParameterList list("Ieti");
  declareGeometry(list.sublist("Geometry"));
  declareDiscretization(list.sublist("Discretization"));
  declareProblem(list.sublist("Problem"));
  list.set("Solver", validSolverParameters());
  list.sublist("Output")
      .set(outputNames[0], "", "The results as JSON.")
      .set(outputNames[1], "", "NAME.pvtu for ParaView, with one .vtu piece per rank.")
      .set(outputNames[2], "", "A PNG picture of the solution.");
  return list;
}

std::string parameterReference() {
  ParameterList list = validSimulationParameters();
  list.sublist("Problem").sublist(conditionsName).set("NAME", validCondition());
  return "| Parameter | Type | Default | Meaning |\n| --- | --- | --- | --- |\n" +
         describeParameters(list, "");
}

ParameterList conformSimulationParameters(const ParameterList& given) {
  ParameterList list = conform(given, validSimulationParameters(), "");
  ParameterList& conditions = list.sublist("Problem").sublist(conditionsName);
  for (const std::string& name : entryNames(conditions)) {
    if (!conditions.isSublist(name))
      refuse(conditionsPath, name, ": must be a list with Type, Sides and Value");
    ParameterList condition =
        conform(conditions.sublist(name), validCondition(), conditionsPath + name + "/");
    checkCondition(condition, conditionsPath + name);
    conditions.set(name, condition);
  }
  list.set("Solver", SolverOptions(list.sublist("Solver"), "Solver/").list);
  return list;
}

void anchorPaths(ParameterList& list, const std::string& file) {
  const auto anchor = [&](const char* section, const char* name) {
    if (!list.isSublist(section) || !list.sublist(section).isParameter(name) ||
        list.sublist(section).isSublist(name))
      return;
    const std::string path(trim(valueText(list.sublist(section).getEntry(name))));
    list.sublist(section).set(
        name, path.empty() ? path : (std::filesystem::path(file).parent_path() / path).string());
  };
  anchor("Geometry", "File");
  for (const char* name : outputNames) anchor("Output", name);
}

SpaceOptions makeSpaceOptions(const ParameterList& discretization) {
  return {discretization.get<int>("Degree"), discretization.get<int>("Subdivisions"),
          discretization.get<std::string>("Refinement Order") == "Subdivide First",
          discretization.get<std::string>("Basis") == "NURBS",
          discretization.get<int>("Quadrature Points")};
}

Problem makeProblem(const ParameterList& problem) {
  const auto formula = [&](const std::string& name) {
    return makeFormula("Problem/" + name, problem.get<std::string>(name));
  };
  Problem result{formula("Diffusion"),
                 formula("Source"),
                 nullptr,
                 problem.get<Teuchos::Array<double>>("Patch Diffusion").toVector(),
                 {},
                 {}};
  if (!trim(problem.get<std::string>("Exact Solution")).empty())
    result.exactSolution = formula("Exact Solution");
  for (size_t p = 0; p < result.patchDiffusion.size(); ++p)
    if (!(result.patchDiffusion[p] > 0))
      refuse("Problem/Patch Diffusion: the factor of patch ", p, " is ", result.patchDiffusion[p],
             ", but must be positive");
  const ParameterList& conditions = problem.sublist(conditionsName);
  for (const std::string& name : entryNames(conditions)) {
    const bool dirichlet = conditions.sublist(name).get<std::string>("Type") == "Dirichlet";
    result.conditions.push_back(
        {name, dirichlet,
         makeFormula(conditionsPath + name + "/Value",
                     conditions.sublist(name).get<std::string>("Value"), !dirichlet)});
  }
  if (result.conditions.empty())
    result.conditions.push_back({"", true, makeFormula("the default boundary value", "0")});
  return result;
}

TextFile readShared(const Communicator& comm, const std::string& path, const std::string& what) {
  std::string bytes;
  collectively(comm, [&] {
    if (comm.getRank() == 0) bytes = readFile(path, what);
  });
  broadcast(comm, 0, bytes);
  return {path, bytes};
}

}  // namespace Ieti::Details

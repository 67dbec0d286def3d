#include "Ieti_SimulationParameters.hpp"

#include <filesystem>

#include "Ieti_Array.hpp"
#include "Ieti_SolverOptions.hpp"
#include "Ieti_Text.hpp"

namespace Ieti::Details {
namespace {

// In the order of the enumeration.
const std::vector<std::string> couplings{"Auto", "Continuous", "Discontinuous"};

void declareGeometry(ParameterList& list) {
  list.set("File", "",
           "The file may be G+Smo XML, GeoPDEs text, GoTools g2 or an MFEM NURBS mesh.");
  declareChoice(list, "Generator", {"None", "Flower", "Grid", "Annulus", "Hook"},
                "This built-in domain is used if there is no File.");
  list.set("Patches", "4 4",
           "A Grid has this many patches along x, y and in 3D z; an Annulus around and across.");
  declareReal(list, "Warp", 0, -0.15, 0.15,
              "The inside of a Grid is bent this far, from -0.15 to 0.15.");
  declareReal(list, "Extrusion Height", 0, 0, 1e50,
              "If it is positive, it turns a planar domain into 3D. Sides keep their numbers; 5 "
              "and 6 are bottom and top.");
  declareInt(list, "Splits", 0, 0, 12,
             "Each patch is cut into 2^d patches this many times. Sides and patch data still refer "
             "to the uncut patches.");
  declareReal(list, "Tolerance", 0, 0, 1e50,
              "Sides closer than this length are joined; those that match as a whole are moved "
              "onto each other. 0 joins what rounding explains.");
  declareReal(list, "Fold Limit", defaultFoldLimit, 0, 1,
              "The Jacobian may have the wrong sign on this fraction of a patch.");
}

void declareDiscretization(ParameterList& list) {
  const SpaceOptions defaults;
  declareInt(list, "Degree", defaults.degree, 1, maxDegree,
             "The splines have this degree in every direction. It may be below the geometry's, "
             "which never changes.");
  declareInt(list, "Subdivisions", defaults.subdivisions, 1, std::numeric_limits<int>::max(),
             "Each knot span of the geometry is cut into this many equal parts.");
  list.set("Patch Degrees", Teuchos::Array<int>(),
           "These replace Degree, with one entry for each patch of the file.");
  list.set("Patch Subdivisions", Teuchos::Array<int>(),
           "These replace Subdivisions, with one entry for each patch of the file.");
  declareChoice(list, "Coupling", couplings,
                "Auto is continuous where the spaces of neighbours match, and discontinuous "
                "Galerkin elsewhere. Continuous refuses what does not match.");
  declareChoice(
      list, "Refinement Order", {"Elevate First", "Subdivide First"},
      "Elevation keeps the smoothness at existing knots; subdivision inserts simple knots.");
  declareChoice(list, "Basis", {"B-Spline", "NURBS"},
                "NURBS divides the B-splines by the geometry's weight function.");
  declareInt(list, "Quadrature Points", 0, 0, maxQuadraturePoints,
             "Each element has this many Gauss points per direction. 0 means Degree + 1, and "
             "Degree + 3 for the errors.");
}

std::vector<int> byPatch(const ParameterList& discretization, const char* name, int most,
                         const Domain& domain) {
  std::vector<int> values = discretization.get<Teuchos::Array<int>>(name).toVector();
  if (const int patches = domain.parent.back() + 1; !values.empty() && count(values) != patches)
    refuse("Discretization/", name, ": has ", values.size(), " entries, but ",
           domain.geometry.source, " has ", patches, " patches");
  for (size_t p = 0; p < values.size(); ++p)
    if (values[p] < 1 || values[p] > most)
      refuse("Discretization/", name, ": the entry of patch ", p, " is ", values[p],
             ", outside the range from 1 to ", most);
  return values;
}

}  // namespace

ParameterList validSimulationParameters() {
  ParameterList list("Ieti");
  declareGeometry(list.sublist("Geometry"));
  declareDiscretization(list.sublist("Discretization"));
  declareProblem(list.sublist("Problem"));
  list.set("Solver", validSolverParameters());
  list.sublist("Output")
      .set(outputNames[0], "", "The results are written here, as JSON.")
      .set(outputNames[1], "", "NAME.pvtu is written for ParaView, with one .vtu piece per rank.")
      .set(outputNames[2], "", "A picture of the solution is written here, as PNG.")
      .set("Probes", "",
           "The results give the solution and its flux or stress at these points: `x y; x y` or `x "
           "y z; x y z`.");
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
  conformProblem(list.sublist("Problem"));
  probePoints(list.sublist("Output"), 0);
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

SpaceOptions makeSpaceOptions(const ParameterList& discretization, const Domain& domain) {
  return {
      discretization.get<int>("Degree"),
      discretization.get<int>("Subdivisions"),
      discretization.get<std::string>("Refinement Order") == "Subdivide First",
      discretization.get<std::string>("Basis") == "NURBS",
      discretization.get<int>("Quadrature Points"),
      static_cast<CouplingChoice>(indexOf(couplings, discretization.get<std::string>("Coupling"))),
      byPatch(discretization, "Patch Degrees", maxDegree, domain),
      byPatch(discretization, "Patch Subdivisions", std::numeric_limits<int>::max(), domain)};
}

std::vector<Point> probePoints(const ParameterList& output, int coordinates) {
  std::vector<Point> points;
  for (std::string_view text : splitAt(output.get<std::string>("Probes"), ';')) {
    const std::vector<std::string_view> words = splitWords(text);
    bool valid =
        coordinates > 0 ? count(words) == coordinates : words.size() == 2 || words.size() == 3;
    Point& point = points.emplace_back();
    for (int k = 0; valid && k < count(words); ++k) {
      const auto value = parseFraction(withoutSeparator(words[k]));
      valid = value.has_value();
      point[k] = value.value_or(0);
    }
    if (!valid)
      refuse("Output/Probes: point ", points.size(), ", ", quote(text), ", must be ",
             coordinates > 0 ? concat(coordinates) : "2 or 3",
             " numbers; points are separated by semicolons");
  }
  return points;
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

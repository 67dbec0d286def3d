#include "Ieti_SimulationParameters.hpp"

#include <filesystem>

#include "Ieti_AccuracyOptions.hpp"
#include "Ieti_AnalysisOptions.hpp"
#include "Ieti_Array.hpp"
#include "Ieti_ElementSize.hpp"
#include "Ieti_SolverOptions.hpp"
#include "Ieti_TableInput.hpp"
#include "Ieti_Text.hpp"

namespace Ieti::Details {
namespace {

// In the order of the enumeration.
const std::vector<std::string> couplings{"Auto", "Continuous", "Discontinuous"};

void declareGeometry(ParameterList& list) {
  list.set("File", "",
           "The file may be G+Smo XML, GeoPDEs text, GoTools g2, an MFEM NURBS mesh, or the JSON "
           "of geomdl or splinepy.");
  declareChoice(list, "Generator", {"None", "Flower", "Grid", "Annulus", "Hook", "Nozzle"},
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
  list.set("Direction Degrees", Teuchos::Array<int>(),
           "These replace Degree, with one entry for each parametric direction of every patch.");
  list.set(
      "Direction Subdivisions", Teuchos::Array<int>(),
      "These replace Subdivisions, with one entry for each parametric direction of every patch.");
  declareReal(list, "Element Size", 0, 0, 1e50,
              "If it is positive, it replaces Subdivisions: each knot span is cut into elements of "
              "about this length, alike on both sides of an interface.");
  declareChoice(list, "Coupling", couplings,
                "Auto is continuous where the spaces of neighbours match, and discontinuous "
                "Galerkin elsewhere. Continuous refuses what does not match.");
  declareChoice(
      list, "Refinement Order", {"Elevate First", "Subdivide First"},
      "Elevation keeps the smoothness at existing knots; subdivision inserts simple knots.");
  declareChoice(list, "Basis", {"B-Spline", "NURBS"},
                "NURBS divides the B-splines by the geometry's weight function.");
  declareInt(
      list, "Quadrature Points", 0, 0, maxQuadraturePoints,
      "Each element has this many Gauss points per direction. 0 means the highest degree + 1, and "
      "+ 3 for the errors.");
  declareAccuracy(list);
}

// An array with one entry for each of `size` things, which are patches or directions, or none.
std::vector<int> entriesOf(const ParameterList& discretization, const std::string& name, int most,
                           int size, const Domain& domain) {
  const bool byPatch = startsWith(name, "Patch");
  std::vector<int> values = discretization.get<Teuchos::Array<int>>(name).toVector();
  if (!values.empty() && count(values) != size)
    refuse("Discretization/", name, ": has ", values.size(), " entries, but ",
           domain.geometry.source, " has ", size, byPatch ? " patches" : " directions");
  for (size_t k = 0; k < values.size(); ++k)
    if (values[k] < 1 || values[k] > most)
      refuse("Discretization/", name, ": the entry of ", byPatch ? "patch " : "direction ", k,
             " is ", values[k], ", outside the range from 1 to ", most);
  return values;
}

void refuseRivalRefinements(const ParameterList& discretization) {
  const auto isSet = [&](const std::string& name) {
    return discretization.isType<double>(name) ? discretization.get<double>(name) > 0
                                               : !discretization.get<IntArray>(name).empty();
  };
  for (std::vector<std::string> rivals :
       {std::vector<std::string>{"Patch Degrees", "Direction Degrees"},
        std::vector<std::string>{"Patch Subdivisions", "Direction Subdivisions", "Element Size"}}) {
    eraseIf(rivals, [&](const std::string& name) { return !isSet(name); });
    if (rivals.size() > 1)
      refuse("Discretization/", rivals[1], ": ", rivals[0],
             " is set too, and only one of them can hold");
  }
}

}  // namespace

ParameterList validSimulationParameters() {
  ParameterList list("Ieti");
  declareGeometry(list.sublist("Geometry"));
  declareDiscretization(list.sublist("Discretization"));
  declareProblem(list.sublist("Problem"));
  declareAnalysis(list.sublist("Analysis"));
  list.set("Solver", validSolverParameters());
  list.sublist("Output")
      .set(resultsFileName, "", "The results are written here, as JSON.")
      .set(vtkFileName, "",
           "NAME.pvtu is written for ParaView, with one .vtu piece per rank. A transient analysis "
           "writes the series NAME.pvd.")
      .set(pictureFileName, "", "A picture of the solution is written here, as PNG.")
      .set("Show Mesh", false, "That picture has the lines between the elements.")
      .set(splineFileName, "",
           "The geometry and the solution are written here as splines: in G+Smo XML, or if the "
           "name ends in .json for splinepy and geomdl.")
      .set(historyFileName, "",
           "A transient analysis writes its history here, as CSV, while it runs.")
      .set(plotFileName, "",
           "A transient analysis plots its probes over time here, as PNG; without probes, its "
           "energy.")
      .set("Probes", "",
           "The results give the solution and its flux or stress at these points: `x y; x y` or `x "
           "y z; x y z`.");
  return list;
}

std::string parameterReference() {
  ParameterList list = validSimulationParameters();
  list.sublist("Problem").sublist(conditionsName).set("NAME", validCondition());
  list.sublist("Problem").sublist(materialsName).set("NAME", validMaterial());
  return "| Parameter | Type | Default | Meaning |\n| --- | --- | --- | --- |\n" +
         describeParameters(list, "");
}

ParameterList conformSimulationParameters(const ParameterList& given) {
  ParameterList list = conform(given, validSimulationParameters(), "");
  refuseRivalRefinements(list.sublist("Discretization"));
  conformProblem(list.sublist("Problem"));
  AnalysisOptions{list.sublist("Analysis")};  // refuses bad ones
  AccuracyOptions{list};
  probePoints(list.sublist("Output"), 0);
  list.set("Solver", SolverOptions(list.sublist("Solver"), "Solver/").list);
  return list;
}

static void anchorPath(ParameterList& list, const std::string& name, const std::string& file) {
  if (!list.isParameter(name) || list.isSublist(name)) return;
  const std::string path(trim(valueText(list.getEntry(name))));
  list.set(name, path.empty() ? path : (std::filesystem::path(file).parent_path() / path).string());
}

static void anchorTables(ParameterList& problem, const std::string& file) {
  if (problem.isSublist(heatName)) anchorTables(problem.sublist(heatName), file);
  if (!problem.isSublist(tablesName)) return;
  ParameterList& tables = problem.sublist(tablesName);
  for (const std::string& name : entryNames(tables))
    if (!tables.isSublist(name) &&
        namesTableFile(std::string(trim(valueText(tables.getEntry(name))))))
      anchorPath(tables, name, file);
}

void anchorPaths(ParameterList& list, const std::string& file) {
  if (list.isSublist("Geometry")) anchorPath(list.sublist("Geometry"), "File", file);
  if (list.isSublist("Problem")) anchorTables(list.sublist("Problem"), file);
  for (const char* name : outputNames)
    if (list.isSublist("Output")) anchorPath(list.sublist("Output"), name, file);
}

SpaceOptions makeSpaceOptions(const ParameterList& discretization, const Domain& domain) {
  constexpr int anyNumber = std::numeric_limits<int>::max();
  const int patches = domain.parent.back() + 1;
  SpaceOptions options{
      discretization.get<int>("Degree"),
      discretization.get<int>("Subdivisions"),
      discretization.get<std::string>("Refinement Order") == "Subdivide First",
      discretization.get<std::string>("Basis") == "NURBS",
      discretization.get<int>("Quadrature Points"),
      static_cast<CouplingChoice>(indexOf(couplings, discretization.get<std::string>("Coupling"))),
      entriesOf(discretization, "Patch Degrees", maxDegree, patches, domain),
      entriesOf(discretization, "Patch Subdivisions", anyNumber, patches, domain),
      entriesOf(discretization, "Direction Degrees", maxDegree, domain.dimension(), domain),
      entriesOf(discretization, "Direction Subdivisions", anyNumber, domain.dimension(), domain)};
  if (const double size = discretization.get<double>("Element Size"); size > 0)
    options.spanSubdivisions = subdivisionsForSize(domain, size);
  return options;
}

std::vector<Point> parsePoints(const std::string& list, int coordinates, const std::string& path) {
  std::vector<Point> points;
  for (std::string_view text : splitAt(list, ';')) {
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
      refuse(path, ": point ", points.size(), ", ", quote(text), ", must be ",
             coordinates > 0 ? concat(coordinates) : "2 or 3",
             " numbers; points are separated by semicolons");
  }
  return points;
}

std::vector<Point> probePoints(const ParameterList& output, int coordinates) {
  return parsePoints(output.get<std::string>("Probes"), coordinates, "Output/Probes");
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

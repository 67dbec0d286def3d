#include "Ieti_Output.hpp"

#include <iomanip>
#include <nlohmann/json.hpp>

#include "Ieti_OutputFiles.hpp"
#include "Ieti_SimulationParameters.hpp"
#include "Ieti_Text.hpp"

namespace Ieti::Details {
namespace {

using Json = nlohmann::ordered_json;

template <class T>
Json orNull(const std::optional<T>& value) {
  return value ? Json(*value) : Json();
}

Json toJson(const ParameterList& list) {
  const auto valueOf = [&](const std::string& name) -> Json {
    if (list.isSublist(name)) return toJson(list.sublist(name));
    if (list.isType<int>(name)) return list.get<int>(name);
    if (list.isType<double>(name)) return list.get<double>(name);
    if (list.isType<bool>(name)) return list.get<bool>(name);
    if (list.isType<RealArray>(name)) return list.get<RealArray>(name).toVector();
    if (list.isType<IntArray>(name)) return list.get<IntArray>(name).toVector();
    return valueText(list.getEntry(name));
  };
  Json object = Json::object();
  for (const std::string& name : entryNames(list)) object[name] = valueOf(name);
  return object;
}

// A number, an array, or null if there is none.
Json toJson(const std::vector<double>& values) {
  return values.empty() || std::isnan(values[0]) ? Json()
         : values.size() == 1                    ? Json(values[0])
                                                 : Json(values);
}

Json toJson(const std::map<std::string, std::vector<double>>& named, Json object = Json::object()) {
  for (const auto& [name, values] : named) object[name] = toJson(values);
  return object;
}

// The points are written as they were given.
Json probesToJson(const std::vector<Probe>& probes, const ParameterList& parameters) {
  Json list = Json::array();
  if (probes.empty()) return list;
  const std::vector<std::string_view> given =
      splitAt(parameters.sublist("Output").get<std::string>("Probes"), ';');
  for (size_t p = 0; p < probes.size(); ++p) {
    const double* point = probes[p].point.data();
    list.push_back(toJson(probes[p].values,
                          {{"point", std::vector(point, point + splitWords(given[p]).size())}}));
  }
  return list;
}

// Without the parameters, from which it takes only the probes' points.
Json toJson(const Results& results, const ParameterList& parameters) {
  const SolveStatus status = results.status.value_or(SolveStatus());
  const bool iterated = results.status && results.method != "Direct";
  const auto& [total, free, torn, primal, multipliers, adaptive] = results.dofs;
  const Results::Seconds& seconds = results.seconds;
  return {
      {"format_version", 1},
      {"method", results.method},
      {"converged", results.status ? Json(status.converged) : Json()},
      {"iterations", iterated ? Json(status.iterations) : Json()},
      {"condition_estimate", orNull(status.conditionEstimate)},
      {"residual_history", iterated && (status.iterations == 0 || !status.residualHistory.empty())
                               ? Json(status.residualHistory)
                               : Json()},
      {"stop_reason", results.status ? Json(status.stopReason) : Json()},
      {"error_estimate", orNull(status.errorEstimate)},
      {"ranks", results.ranks},
      {"threads", results.threads},
      {"patches", results.patches},
      {"dimension", results.dimension},
      {"measure", results.measure},
      {"pieces", results.pieces},
      {"elements_per_patch_side", results.elementsPerPatchSide},
      {"dofs",
       {{"total", total},
        {"free", free},
        {"torn", torn},
        {"primal", orNull(primal)},
        {"multipliers", orNull(multipliers)},
        {"adaptive", orNull(adaptive)}}},
      {"energy", results.energy},
      {"l2_norm", results.l2Norm},
      {"errors",
       {{"l2", orNull(results.l2Error)}, {"h1_seminorm", orNull(results.h1SeminormError)}}},
      {"probes", probesToJson(results.probes, parameters)},
      {"boundary_totals", toJson(results.boundaryTotals)},
      {"seconds",
       {{"assembly", seconds.assembly},
        {"setup", seconds.setup},
        {"solve", seconds.solve},
        {"total", seconds.total},
        {"geometry", seconds.geometry},
        {"local_factorization", orNull(seconds.localFactorization)},
        {"coarse_factorization", orNull(seconds.coarseFactorization)}}},
      {"factorization_flops", orNull(results.factorizationFlops)},
      {"peak_memory_mb", results.peakMemoryMb},
      {"warnings", results.warnings},
      {"heat", results.heat ? toJson(*results.heat, parameters) : Json()}};
}

}  // namespace

std::string resultsToJson(const Results& results, const ParameterList& parameters) {
  Json object = toJson(results, parameters);
  object["parameters"] = toJson(parameters);
  return object.dump(2, ' ', false, Json::error_handler_t::replace) + "\n";
}

void checkOutput(const Communicator& comm, const ParameterList& output, const std::string& input) {
  collectively(comm, [&] {
    std::vector<std::string> taken;
    const auto check = [&](const char* name, const std::string& path) {
      checkWritable(path, concat("Output/", name));
      if (!input.empty() && isSameFile(path, input))
        refuse("Output/", name, ": ", path, " is an input of this run");
      for (const std::string& other : taken)
        if (isSameFile(path, other))
          refuse("Output/", name, ": ", path, " is named for another output too");
      taken.push_back(path);
    };
    for (const char* name : outputNames) {
      const auto& path = output.get<std::string>(name);
      const bool isVtk = name == outputNames[1];
      if (!path.empty() && isVtk) check(name, vtkPiecePath(path, comm.getRank(), comm.getSize()));
      if (!path.empty() && comm.getRank() == 0) check(name, isVtk ? vtkIndexPath(path) : path);
    }
  });
}

std::vector<std::string> writeOutputFiles(const Solution& solution, Results results,
                                          const ParameterList& parameters, const Report& report) {
  const Communicator& comm = solution.rank.comm;
  const bool solved = !results.status || results.status->converged;
  const auto path = [&](int k) {
    return k == 0 || solved ? parameters.sublist("Output").get<std::string>(outputNames[k]) : "";
  };
  const std::string json = path(0), vtk = path(1), png = path(2);
  MissingValues inPicture, inVtk;
  ColourScale scale;
  std::optional<Canvas> picture;
  if (!png.empty()) picture = solution.draw(inPicture, scale);
  if (scale.isCut())
    report.line("Picture",
                concat(std::setprecision(3), "the colour scale is cut at ", scale.greatest,
                       "; larger values, up to ", scale.peak, ", are red"));
  VtkPiece piece;
  if (!vtk.empty()) collectively(comm, [&] { piece = solution.sample(inVtk); });
  addNew(inVtk.warnings(solution.rank, "Output/VTK File"), results.warnings);
  addNew(inPicture.warnings(solution.rank, "Output/Picture File"), results.warnings);
  OutputFiles pieces, files;
  collectively(comm, [&] {
    if (!vtk.empty()) {
      pieces.write(vtkPiecePath(vtk, comm.getRank(), comm.getSize()),
                   [&](std::ostream& out) { piece.write(out); });
      const auto pathOf = [&](int rank) { return vtkPiecePath(vtk, rank, comm.getSize()); };
      if (comm.getRank() == 0)
        files.write(vtkIndexPath(vtk), [&](std::ostream& out) {
          piece.writeIndex(out, tabulated(comm.getSize(), pathOf));
        });
    }
    if (comm.getRank() == 0 && picture)
      files.write(png, [&](std::ostream& out) { picture->writePng(out); });
    if (comm.getRank() == 0 && !json.empty())
      files.write(json, [&](std::ostream& out) { out << resultsToJson(results, parameters); });
  });
  collectively(comm, [&] { pieces.commit(); });
  collectively(comm, [&] { files.commit(); });
  return results.warnings;
}

}  // namespace Ieti::Details

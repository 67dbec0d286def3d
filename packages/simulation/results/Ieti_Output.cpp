#include "Ieti_Output.hpp"

#include <iomanip>
#include <nlohmann/json.hpp>

#include "Ieti_AnalysisOptions.hpp"
#include "Ieti_OutputFiles.hpp"
#include "Ieti_SimulationParameters.hpp"
#include "Ieti_SplineExport.hpp"
#include "Ieti_TableInput.hpp"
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

Json toJson(const HistoryEntry& entry, const ParameterList& parameters) {
  Json object{{"time", entry.time},
              {"energy", entry.energy},
              {"l2_norm", entry.l2Norm},
              {"probes", probesToJson(entry.probes, parameters)},
              {"boundary_totals", toJson(entry.boundaryTotals)}};
  if (entry.kineticEnergy) object["kinetic_energy"] = *entry.kineticEnergy;
  return object;
}

Json toJson(const MeshResult& mesh) {
  return {{"unknowns", mesh.unknowns},
          {"discretization_error", mesh.discretizationError},
          {"iterations", mesh.iterations},
          {"seconds", mesh.seconds}};
}

// An array, or null if there are no entries.
template <class Entry, class Convert>
Json listOrNull(const std::vector<Entry>& entries, const Convert& convert) {
  return entries.empty() ? Json() : Json(mapped(entries, convert));
}

// Without the parameters, from which it takes only the probes' points.
Json toJson(const Results& results, const ParameterList& parameters) {
  const SolveStatus status = results.status.value_or(SolveStatus());
  const bool iterated = results.status && results.method != "Direct";
  const auto& [total, free, torn, primal, multipliers, adaptive] = results.dofs;
  const Results::Seconds& seconds = results.seconds;
  const auto number = [](double value) { return value; };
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
      {"discretization_error", orNull(results.discretizationError)},
      {"refinements", listOrNull(results.refinements, [](auto& mesh) { return toJson(mesh); })},
      {"probes", probesToJson(results.probes, parameters)},
      {"boundary_totals", toJson(results.boundaryTotals)},
      {"kinetic_energy",
       results.history.empty() ? Json() : orNull(results.history.back().kineticEnergy)},
      {"nonlinear_iterations", orNull(results.nonlinearIterations)},
      {"eigenvalues", listOrNull(results.eigenvalues, number)},
      {"frequencies", listOrNull(results.frequencies, number)},
      {"mode_probes", listOrNull(results.modeProbes,
                                 [&](auto& probes) { return probesToJson(probes, parameters); })},
      {"history",
       listOrNull(results.history, [&](auto& entry) { return toJson(entry, parameters); })},
      {"seconds",
       {{"assembly", seconds.assembly},
        {"setup", seconds.setup},
        {"solve", seconds.solve},
        {"total", seconds.total},
        {"geometry", seconds.geometry},
        {"local_factorization", orNull(seconds.localFactorization)},
        {"coarse_factorization", orNull(seconds.coarseFactorization)},
        {"estimate", seconds.estimate}}},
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

std::vector<std::pair<std::string, std::string>> outputFilesOf(const ParameterList& parameters,
                                                               bool isSolved) {
  const bool isTransient =
      AnalysisOptions(parameters.sublist("Analysis")).type == AnalysisType::Transient;
  std::vector<std::pair<std::string, std::string>> files;
  for (const std::string name : outputNames) {
    const auto& path = parameters.sublist("Output").get<std::string>(name);
    const bool isOfHistory =
        name == historyFileName || name == plotFileName || (isTransient && name == vtkFileName);
    if (path.empty() || !(isOfHistory ? isTransient : isSolved || name == resultsFileName))
      continue;
    files.emplace_back(name, name != vtkFileName ? path
                             : isTransient       ? vtkSeriesPath(path)
                                                 : vtkIndexPath(path));
  }
  return files;
}

void checkOutput(const Communicator& comm, const ParameterList& parameters,
                 const std::string& inputFile) {
  std::vector<std::string> inputs = tableFilesOf(parameters.sublist("Problem")), taken;
  append(inputs, std::array{inputFile, parameters.sublist("Geometry").get<std::string>("File")});
  const auto check = [&](const std::string& name, const std::string& path) {
    const auto isSame = [&](const std::string& other) {
      return !other.empty() && isSameFile(path, other);
    };
    checkWritable(path, concat("Output/", name));
    if (anyOf(inputs, isSame)) refuse("Output/", name, ": ", path, " is an input of this run");
    if (anyOf(taken, isSame))
      refuse("Output/", name, ": ", path, " is named for another output too");
    taken.push_back(path);
  };
  collectively(comm, [&] {
    for (const auto& [name, path] : outputFilesOf(parameters, true)) {
      if (name == vtkFileName) check(name, vtkPiecePath(path, comm.getRank(), comm.getSize()));
      if (comm.getRank() == 0) check(name, path);
    }
  });
}

Illustrations illustrationsOf(const Solution& solution, bool showsMesh, const Report& report) {
  const auto draw = [&solution, showsMesh, report](MissingValues& missing) {
    ColourScale scale;
    Canvas picture = solution.draw(showsMesh, missing, scale);
    if (scale.isCut())
      report.line("Picture",
                  concat(std::setprecision(3), "the colour scale is cut at ", scale.greatest,
                         "; larger values, up to ", scale.peak, ", are red"));
    return picture;
  };
  return {[&solution](MissingValues& missing) { return solution.sample(missing); }, draw};
}

void stageVtk(const Communicator& comm, const VtkPiece& piece, const std::string& name,
              OutputFiles& pieces, OutputFiles* index) {
  const auto pathOf = [&](int rank) { return vtkPiecePath(name, rank, comm.getSize()); };
  pieces.write(pathOf(comm.getRank()), [&](std::ostream& out) { piece.write(out); });
  if (comm.getRank() == 0 && index != nullptr)
    index->write(vtkIndexPath(name), [&](std::ostream& out) {
      piece.writeIndex(out, tabulated(comm.getSize(), pathOf));
    });
}

std::vector<std::string> writeOutputFiles(const Solution& solution,
                                          const Illustrations& illustrations, Results results,
                                          const ParameterList& parameters) {
  const OwnedPatches& rank = solution.rank;
  const Communicator& comm = rank.comm;
  std::map<std::string, std::string> paths;
  for (const auto& [name, path] :
       outputFilesOf(parameters, !results.status || hasSolution(*results.status)))
    paths[name] = path;
  const std::string &json = paths[resultsFileName], &png = paths[pictureFileName],
                    &plot = paths[plotFileName], vtk = illustrations.vtk ? paths[vtkFileName] : "";

  MissingValues inPicture, inVtk;
  std::optional<Canvas> picture;
  if (!png.empty()) picture = illustrations.picture(inPicture);
  VtkPiece piece;
  if (!vtk.empty()) collectively(comm, [&] { piece = illustrations.vtk(inVtk); });
  addNew(inVtk.warnings(rank, "Output/VTK File"), results.warnings);
  addNew(inPicture.warnings(rank, "Output/Picture File"), results.warnings);

  const std::string& splineFile = paths[splineFileName];
  const std::vector<SplineFunction> splines =
      splineFile.empty() ? std::vector<SplineFunction>() : gatherSplines(solution);

  OutputFiles pieces, files;
  collectively(comm, [&] {
    if (!vtk.empty()) stageVtk(comm, piece, vtk, pieces, &files);
    if (comm.getRank() != 0) return;
    if (picture) files.write(png, [&](std::ostream& out) { picture->writePng(out); });
    if (!plot.empty())
      files.write(plot, [&](std::ostream& out) { illustrations.plot().writePng(out); });
    if (!splineFile.empty())
      files.write(splineFile, [&](std::ostream& out) {
        writeSplines(rank.discretization.domain, splines, splineFile, out);
      });
    if (!json.empty())
      files.write(json, [&](std::ostream& out) { out << resultsToJson(results, parameters); });
  });
  collectively(comm, [&] { pieces.commit(); });
  collectively(comm, [&] { files.commit(); });
  return results.warnings;
}

}  // namespace Ieti::Details

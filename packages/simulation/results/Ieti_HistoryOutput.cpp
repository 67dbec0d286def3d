#include "Ieti_HistoryOutput.hpp"

#include <iomanip>

#include "Ieti_Output.hpp"
#include "Ieti_Plot.hpp"
#include "Ieti_SimulationParameters.hpp"
#include "Ieti_Text.hpp"

namespace Ieti::Details {
namespace {

using Columns = std::vector<std::pair<std::string, double>>;

void addColumns(const std::string& name, const std::vector<double>& values, Columns& columns) {
  constexpr std::array ofVector{"_x", "_y", "_z"};
  constexpr std::array ofTensor{"_xx", "_yy", "_zz", "_xy", "_yz", "_xz"};
  for (size_t k = 0; k < values.size(); ++k)
    columns.emplace_back(name + (values.size() == 1   ? ""
                                 : values.size() <= 3 ? ofVector[k]
                                                      : ofTensor[k]),
                         values[k]);
}

Columns columnsOf(const HistoryEntry& entry) {
  Columns columns{{"time", entry.time}, {"energy", entry.energy}, {"l2_norm", entry.l2Norm}};
  if (entry.kineticEnergy) columns.emplace_back("kinetic_energy", *entry.kineticEnergy);
  for (size_t p = 0; p < entry.probes.size(); ++p) {
    const auto& values = entry.probes[p].values;
    addColumns(concat("probe", p + 1, "_value"), values.at("value"), columns);
    for (const auto& [key, ofKey] : values)
      if (key != "value") addColumns(concat("probe", p + 1, "_", key), ofKey, columns);
  }
  for (const auto& [name, total] : entry.boundaryTotals)
    addColumns("total_" + name, total, columns);
  return columns;
}

std::string csvCellOf(const std::string& text) {
  if (text.find_first_of(",\"\n\r") == std::string::npos) return text;
  std::string cell = "\"";
  for (char c : text) cell.append(c == '"' ? 2 : 1, c);
  return cell + "\"";
}

std::vector<Curve> curvesOfProbes(const std::vector<HistoryEntry>& history, int coordinates) {
  std::vector<Curve> curves;
  for (size_t p = 0; p < history[0].probes.size(); ++p) {
    const Probe& probe = history[0].probes[p];
    const std::string place = join(
        tabulated(coordinates, [&](int k) { return concat(std::setprecision(4), probe.point[k]); }),
        " ");
    const int components = count(probe.values.at("value"));
    for (int c = 0; c < components; ++c)
      curves.push_back({concat(components > 1 ? concat("xyz"[c], " ") : "", "at ", place),
                        mapped(history, [&](const HistoryEntry& entry) {
                          return entry.probes[p].values.at("value")[c];
                        })});
  }
  return curves;
}

}  // namespace

HistoryFiles::HistoryFiles(const ParameterList& output)
    : vtkName_(output.get<std::string>(vtkFileName)),
      csvPath_(output.get<std::string>(historyFileName)) {}

std::vector<std::string> HistoryFiles::add(const HistoryEntry& entry, const Solution& solution) {
  std::vector<std::string> warnings;
  if (!vtkName_.empty()) warnings = addToSeries(entry.time, solution);
  if (!csvPath_.empty())
    collectively(solution.rank.comm, [&] {
      if (solution.rank.comm.getRank() == 0) addRow(entry);
    });
  ++entries_;
  return warnings;
}

void HistoryFiles::addRow(const HistoryEntry& entry) {
  const Columns columns = columnsOf(entry);
  if (!table_)
    table_.emplace(csvPath_, "")
        .add(
            join(mapped(columns, [](const auto& column) { return csvCellOf(column.first); }), ",") +
            "\n");
  const auto textOf = [](const auto& column) {
    return std::isfinite(column.second) ? formatReal(column.second) : "nan";
  };
  table_->add(join(mapped(columns, textOf), ",") + "\n");
}

// The series names an entry only when all its pieces are in their places.
std::vector<std::string> HistoryFiles::addToSeries(double time, const Solution& solution) {
  const Communicator& comm = solution.rank.comm;
  const std::string name = vtkNameOfEntry(vtkName_, entries_);
  MissingValues missing;
  OutputFiles pieces, index;
  collectively(comm, [&] {
    stageVtk(comm, solution.sample(missing), name, pieces, comm.getSize() > 1 ? &index : nullptr);
  });
  collectively(comm, [&] { pieces.commit(); });
  collectively(comm, [&] {
    if (comm.getRank() != 0) return;
    index.commit();
    if (!series_) series_.emplace(vtkSeriesPath(vtkName_), vtkSeriesClosing).add(vtkSeriesOpening);
    series_->add(
        vtkSeriesEntry(time, comm.getSize() > 1 ? vtkIndexPath(name) : vtkPiecePath(name, 0, 1)));
  });
  return missing.warnings(solution.rank, "Output/VTK File");
}

Canvas plotHistory(const std::vector<HistoryEntry>& history, int coordinates) {
  const auto times = mapped(history, [](const HistoryEntry& entry) { return entry.time; });
  const bool moves = history[0].kineticEnergy.has_value();
  std::vector<Curve> curves = curvesOfProbes(history, coordinates);
  if (!curves.empty()) return plotOverTime(times, curves, moves ? "displacement" : "solution");
  curves.push_back({moves ? "strain energy" : "energy",
                    mapped(history, [&](auto& entry) { return entry.energy / (moves ? 2 : 1); })});
  if (moves)
    curves.push_back(
        {"kinetic energy", mapped(history, [](auto& entry) { return *entry.kineticEnergy; })});
  return plotOverTime(times, curves, "energy");
}

}  // namespace Ieti::Details

#pragma once

#include <optional>

#include "Ieti_OutputFiles.hpp"
#include "Ieti_ParameterSchema.hpp"
#include "Ieti_Solution.hpp"

namespace Ieti::Details {

/// The files that a transient analysis writes as it goes: the history as CSV, and the VTK series.
/// Whenever the run ends, they hold all entries up to then.
class HistoryFiles {
 public:
  /// `output` is the conformed "Output" list. Nothing is written before the first entry.
  explicit HistoryFiles(const ParameterList& output);
  /// Returns warnings about the files. Collective.
  std::vector<std::string> add(const HistoryEntry& entry, const Solution& solution);

 private:
  std::vector<std::string> addToSeries(double time, const Solution& solution);
  void addRow(const HistoryEntry& entry);

  std::string vtkName_, csvPath_;
  /// Only rank 0 has these.
  std::optional<GrowingFile> series_, table_;
  int entries_ = 0;
};

/// The solution at the probes over time; or, if no probe is inside the domain, the energies.
Canvas plotHistory(const std::vector<HistoryEntry>& history, int coordinates);

}  // namespace Ieti::Details

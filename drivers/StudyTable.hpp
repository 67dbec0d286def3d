#pragma once

#include <nlohmann/json.hpp>
#include <ostream>

namespace Ieti::Drivers {

/// The outcome of a sweep: for every row, one run per column.
struct StudyTable {
  struct Run {
    /// Null if the run failed.
    nlohmann::json results;
    std::string failure;

    std::string status() const;
    /// The value at a key such as "dofs.torn", or null.
    nlohmann::json at(const std::string& key) const;
  };
  struct Row {
    std::vector<std::string> values;
    std::vector<Run> runs;
  };

  /// A single run is listed downwards.
  void writeMarkdown(std::ostream& out) const;
  /// One line per run.
  void writeCsv(std::ostream& out) const;

  std::string title;
  std::vector<std::string> rowParameters, columns;
  /// Keys of the results that are shown once per row, and for every run.
  std::vector<std::string> rowKeys, runKeys;
  std::vector<Row> rows;
};

}  // namespace Ieti::Drivers

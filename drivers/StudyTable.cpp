#include "StudyTable.hpp"

#include <cctype>
#include <iomanip>
#include <map>

#include "Ieti_Text.hpp"

namespace Ieti::Drivers {

using namespace Details;

namespace {

std::string heading(const std::string& key) {
  static const std::map<std::string, std::string> shortNames{
      {"condition_estimate", "κ"}, {"iterations", "it."}, {"elements_per_patch_side", "H/h"}};
  return shortNames.count(key) > 0 ? shortNames.at(key) : key.substr(key.rfind('/') + 1);
}

std::string shown(const nlohmann::json& value) {
  if (value.is_number_float())
    return concat(
        std::setprecision(
            std::abs(value.get<double>()) < 1e5 && std::abs(value.get<double>()) >= 1e3 ? 5 : 3),
        value.get<double>());
  return value.is_null() ? "-" : value.is_string() ? value.get<std::string>() : value.dump();
}

// Text that Markdown shows as it is. An underscore inside a word starts no emphasis.
std::string escapeMarkdown(const std::string& text) {
  const auto isWordAt = [&](size_t i) {
    return i < text.size() && std::isalnum(static_cast<unsigned char>(text[i])) != 0;
  };
  std::string escaped;
  for (size_t i = 0; i < text.size(); ++i) {
    const char c = text[i];
    if (std::string_view("\\`*[]|~$#").find(c) != std::string_view::npos ||
        (c == '_' && !(isWordAt(i - 1) && isWordAt(i + 1))))
      escaped += '\\';
    escaped += c == '<' ? "&lt;" : c == '>' ? "&gt;" : c == '&' ? "&amp;" : std::string(1, c);
  }
  return oneLine(escaped);
}

void writeMarkdownRow(std::ostream& out, const std::vector<std::string>& cells) {
  for (const std::string& cell : cells) out << "| " << escapeMarkdown(cell) << ' ';
  out << "|\n";
}

// A spreadsheet would run such a cell as a formula, quoted or not, but for an apostrophe before it.
bool looksLikeFormula(const std::string& cell) {
  return trim(cell).find_first_of("=+-@") == 0 && !parseReal(cell);
}

void writeCsvRow(std::ostream& out, const std::vector<std::string>& cells) {
  for (size_t c = 0; c < cells.size(); ++c) {
    const std::string cell = looksLikeFormula(cells[c]) ? "'" + cells[c] : cells[c];
    out << (c > 0 ? "," : "");
    // Some spreadsheets split at semicolons and tabs too.
    if (cell.find_first_of(",;\t\"\r\n") == std::string::npos)
      out << cell;
    else
      out << std::quoted(cell, '"', '"');
  }
  out << "\n";
}

}  // namespace

std::string StudyTable::Run::status() const {
  return results.is_null() ? "failed" : at("converged") == true ? "converged" : "not converged";
}

nlohmann::json StudyTable::Run::at(const std::string& key) const {
  const nlohmann::json* value = &results;
  std::istringstream parts(key);
  for (std::string part; std::getline(parts, part, '.'); value = &value->at(part))
    if (!value->contains(part)) return nullptr;
  return *value;
}

void StudyTable::writeMarkdown(std::ostream& out) const {
  std::vector<std::vector<std::string>> lines(1);
  for (const auto* keys : {&rowParameters, &rowKeys})
    for (const std::string& key : *keys) lines[0].push_back(heading(key));
  for (const std::string& column : columns)
    for (const std::string& key : runKeys)
      lines[0].push_back(column.empty() ? heading(key) : column + ": " + heading(key));
  std::vector<std::string> failures;
  for (const Row& row : rows) {
    std::vector<std::string>& cells = lines.emplace_back(row.values);
    const auto finished = std::find_if(row.runs.begin(), row.runs.end(),
                                       [](const Run& run) { return !run.results.is_null(); });
    for (const std::string& key : rowKeys)
      cells.push_back(finished == row.runs.end() ? "-" : shown(finished->at(key)));
    for (const Run& run : row.runs) {
      if (run.results.is_null()) failures.push_back(run.failure);
      for (const std::string& key : runKeys)
        cells.push_back(run.results.is_null()         ? concat("failed (", failures.size(), ")")
                        : run.status() == "converged" ? shown(run.at(key))
                                                      : shown(run.at(key)) + " (not converged)");
    }
  }
  if (rows.size() == 1 && columns.size() == 1) {
    std::vector<std::vector<std::string>> listed{{"Quantity", "Value"}};
    for (size_t c = 0; c < lines[0].size(); ++c) listed.push_back({lines[0][c], lines[1][c]});
    lines = std::move(listed);
  }
  lines.emplace(lines.begin() + 1, lines[0].size(), "---");
  out << "# " << escapeMarkdown(title) << "\n\n";
  for (const auto& cells : lines) writeMarkdownRow(out, cells);
  for (size_t f = 0; f < failures.size(); ++f)
    out << (f == 0 ? "\n" : "") << f + 1 << ". " << escapeMarkdown(failures[f]) << "\n";
}

void StudyTable::writeCsv(std::ostream& out) const {
  std::vector<std::string> keys = rowKeys, header = rowParameters;
  keys.insert(keys.end(), runKeys.begin(), runKeys.end());
  header.insert(header.end(), {"column", "status"});
  header.insert(header.end(), keys.begin(), keys.end());
  header.emplace_back("message");
  writeCsvRow(out, header);
  for (const Row& row : rows)
    for (size_t c = 0; c < columns.size(); ++c) {
      const Run& run = row.runs[c];
      std::vector<std::string> cells = row.values;
      cells.insert(cells.end(), {columns[c], run.status()});
      for (const std::string& key : keys) {
        const nlohmann::json value = run.at(key);
        cells.push_back(value.is_null()     ? ""
                        : value.is_string() ? value.get<std::string>()
                                            : value.dump());
      }
      cells.push_back(run.failure);
      writeCsvRow(out, cells);
    }
}

}  // namespace Ieti::Drivers

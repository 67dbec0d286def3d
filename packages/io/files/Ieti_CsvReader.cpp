#include "Ieti_CsvReader.hpp"

#include <algorithm>
#include <tuple>

#include "Ieti_Ranges.hpp"
#include "Ieti_Text.hpp"

namespace Ieti::Details {
namespace {

using Cells = std::vector<std::string>;

struct Line {
  std::string_view text;
  std::string place;
};

// A spreadsheet's errors, such as #DIV/0!, go on with a capital.
bool isComment(std::string_view line) {
  return line[0] == '#' && (line.size() == 1 || line[1] < 'A' || line[1] > 'Z');
}

std::vector<Line> linesOf(const TextFile& file) {
  std::vector<Line> lines;
  const std::string_view text = file.text();
  for (size_t start = 0, end = 0; start < text.size(); start = end + 1) {
    end = std::min(text.find('\n', start), text.size());
    const std::string_view line = text.substr(start, end - start);
    if (line.find_first_not_of(" \t;,\"") != std::string_view::npos && !trim(line).empty() &&
        !isComment(trim(line)))
      lines.push_back({line, file.place(start)});
  }
  return lines;
}

// Without the empty cells at either end, which stand for columns that the sheet does not use.
Cells cellsOf(std::string_view line, char separator) {
  Cells cells(1);
  bool isQuoted = false;
  for (char c : line) {
    if (c == '"')
      isQuoted = !isQuoted;
    else if (c == separator && !isQuoted)
      cells.emplace_back();
    else
      cells.back() += c;
  }
  for (std::string& cell : cells) cell = std::string(trim(cell));
  if (separator == ' ') eraseIf(cells, [](const std::string& cell) { return cell.empty(); });
  while (!cells.empty() && cells.back().empty()) cells.pop_back();
  cells.erase(cells.begin(),
              std::find_if(cells.begin(), cells.end(), [](auto& cell) { return !cell.empty(); }));
  return cells;
}

// A cell with both marks has the first between its thousands.
char decimalMarkOf(std::string_view cell) {
  const size_t last = cell.find_last_of(".,");
  return last == std::string_view::npos ? '\0' : cell[last];
}

// Whether digits and marks are grouped as in 12,345,678.
bool hasThousands(std::string_view digits, char mark) {
  if (!digits.empty() && isAmong(digits[0], "+-")) digits.remove_prefix(1);
  const std::vector<std::string_view> groups = splitAt(digits, mark);
  return groups.size() > 1 && !groups[0].empty() && groups[0].size() <= 3 && groups[0][0] != '0' &&
         std::all_of(groups.begin() + 1, groups.end(),
                     [](auto group) { return group.size() == 3; });
}

std::optional<double> numberIn(std::string cell) {
  if (const std::string_view minus = "\xE2\x88\x92"; startsWith(cell, minus))
    cell.replace(0, minus.size(), "-");
  for (const std::string_view blank : {"\xC2\xA0", "\xE2\x80\xAF"})  // those that do not break
    for (size_t at = cell.find(blank); at != std::string::npos; at = cell.find(blank))
      cell.replace(at, blank.size(), " ");
  if (hasThousands(cell.substr(0, cell.find_first_of(".,")), ' '))
    cell.erase(std::remove(cell.begin(), cell.end(), ' '), cell.end());
  const char mark = decimalMarkOf(cell), other = mark == ',' ? '.' : ',';
  if (mark != '\0' && hasThousands(cell.substr(0, cell.rfind(mark)), other))
    cell.erase(std::remove(cell.begin(), cell.end(), other), cell.end());
  std::replace(cell.begin(), cell.end(), ',', '.');
  return parseReal(cell);
}

bool isNumber(const std::string& cell) { return numberIn(cell).has_value(); }

// The one that makes two numbers of most lines. Semicolons and tabs are never part of a number.
char separatorOf(const std::vector<Line>& lines) {
  for (char separator : {';', '\t'})
    if (isAmong(separator, trim(lines.back().text))) return separator;
  constexpr std::array candidates{',', ' '};
  return bestOf(candidates, [&](char separator) {
    return sumOver(lines, [&](const Line& line) {
      const Cells cells = cellsOf(line.text, separator);
      return cells.size() == 2 && allOf(cells, isNumber) ? 1 : 0;
    });
  });
}

/// Finds numbers whose marks may stand between thousands, and not before decimals.
class MarkCheck {
 public:
  void add(const std::string& cell, const std::string& place) {
    const char mark = decimalMarkOf(cell);
    if (mark == '\0') return;
    if (mark_ == '\0') std::tie(mark_, first_, place_) = std::tie(mark, cell, place);
    if (mark != mark_)
      refuse(place, ": ", quote(cell), " and ", quote(first_),
             " have different decimal marks; save the numbers without marks between thousands");
    mayBeThousands_ = mayBeThousands_ && hasThousands(cell, mark);
  }

  // Spreadsheets separate by semicolons where the comma is their decimal mark.
  void finish(char separator) const {
    if (mayBeThousands_ && mark_ == (separator == ';' ? '.' : ','))
      refuse(place_, ": the mark in ", quote(first_),
             " may stand before decimals or between thousands; save the numbers without marks "
             "between thousands, or with another number of decimals");
  }

 private:
  char mark_ = '\0';
  std::string first_, place_;
  bool mayBeThousands_ = true;
};

}  // namespace

std::vector<NumberPair> readTwoColumns(const TextFile& file) {
  const std::vector<Line> lines = linesOf(file);
  if (lines.empty()) refuse(file.name(), ": the file has no rows");
  const char separator = separatorOf(lines);
  std::vector<NumberPair> rows;
  MarkCheck marks;
  for (const auto& [text, place] : lines) {
    const Cells cells = cellsOf(text, separator);
    const bool isHeader =
        separator == ' ' && cells.size() > 2 ? !isNumber(cells[0]) : !anyOf(cells, isNumber);
    if (rows.empty() && isHeader) continue;
    if (cells.size() != 2)
      refuse(place, ": has ", counted(count(cells), "column"), ", but a table needs two");
    for (const std::string& cell : cells) {
      if (!isNumber(cell)) refuse(place, ": ", quote(cell), " is not a number");
      marks.add(cell, place);
    }
    rows.push_back({*numberIn(cells[0]), *numberIn(cells[1]), place});
  }
  marks.finish(separator);
  if (rows.empty()) refuse(file.name(), ": no line has two numbers");
  return rows;
}

}  // namespace Ieti::Details

#include "Ieti_TableInput.hpp"

#include <cctype>

#include "Ieti_CsvReader.hpp"
#include "Ieti_SimulationParameters.hpp"
#include "Ieti_Text.hpp"

namespace Ieti::Details {
namespace {

std::vector<NumberPair> inlinePoints(std::string text) {
  std::replace(text.begin(), text.end(), '\n', ';');
  std::vector<NumberPair> points;
  for (std::string_view point : splitAt(text, ';')) {
    if (point.empty()) continue;
    const std::string place = concat("point ", points.size() + 1);
    const auto numbers = mapped(splitWords(point), [](std::string_view word) {
      return parseFraction(withoutSeparator(word));
    });
    if (numbers.size() != 2 || !numbers[0] || !numbers[1])
      refuse(place, ", ", quote(point), ", must be 2 numbers; points are separated by semicolons");
    points.push_back({*numbers[0], *numbers[1], place});
  }
  return points;
}

std::shared_ptr<const Table> makeTable(const std::string& path, std::vector<NumberPair> points) {
  if (points.size() < 2) refuse("has ", counted(count(points), "point"), ", but needs two or more");
  const bool falls = points.back().x < points[0].x;
  for (size_t k = 1; k < points.size(); ++k)
    if (!(falls ? points[k].x < points[k - 1].x : points[k].x > points[k - 1].x))
      refuse(
          points[k].place, ": the argument ", points[k].x, " follows ", points[k - 1].x,
          ", but the arguments must ", falls ? "fall" : "rise", " throughout",
          points[k].x == points[k - 1].x ? "; for a jump, give two that are close together" : "");
  if (falls) std::reverse(points.begin(), points.end());
  return std::make_shared<Table>(path, mapped(points, [](auto& point) { return point.x; }),
                                 mapped(points, [](auto& point) { return point.y; }));
}

void checkName(const std::string& name, const std::vector<std::string>& names) {
  const auto isInName = [](unsigned char c) {
    return c == '_' || (c < 128 && std::isalnum(c) != 0);
  };
  if (name.empty() || !allOf(name, isInName) ||
      std::isalpha(static_cast<unsigned char>(name[0])) == 0)
    refuse("a table's name must be a letter followed by letters, digits or underscores");
  if (isReservedInFormulas(lowerCase(name)))
    refuse("formulas ignore case, and have a variable or function named ", lowerCase(name),
           "; rename the table");
  if (countOf(mapped(names, lowerCase), lowerCase(name)) > 1)
    refuse("formulas ignore case, and so cannot tell this table from another");
}

std::string valueOf(const ParameterList& tables, const std::string& name) {
  if (tables.isSublist(name))
    refuse("must be `x y; x y; ...` or the path of a CSV file, not a list");
  return std::string(trim(valueText(tables.getEntry(name))));
}

void addTables(const Communicator& comm, const ParameterList& problem, const std::string& path,
               TablesByPath& all) {
  const ParameterList& tables = problem.sublist(tablesName);
  for (const std::string& name : entryNames(tables)) {
    const std::string place = concat(path, "/", tablesName, "/", name);
    try {
      checkName(name, entryNames(tables));
      const std::string value = valueOf(tables, name);
      all[place] = makeTable(place, namesTableFile(value)
                                        ? readTwoColumns(readShared(comm, value, "table file"))
                                        : inlinePoints(value));
    } catch (const InputError& error) {
      refuse(place, ": ", error.what());
    }
  }
  if (problem.sublist(heatName).numParams() > 0)
    addTables(comm, problem.sublist(heatName), concat(path, "/", heatName), all);
}

}  // namespace

bool namesTableFile(const std::string& value) {
  const auto isNumber = [](std::string_view word) {
    return parseFraction(withoutSeparator(word)).has_value();
  };
  return value.find_first_of(";\n") == std::string::npos && !allOf(splitWords(value), isNumber);
}

// Each table is read from its own parameter, so the ranks must agree on those before they read.
TablesByPath loadTables(const Communicator& comm, const ParameterList& problem) {
  requireSame(comm, "Problem/Tables", join(tableFilesOf(problem)));
  TablesByPath tables;
  addTables(comm, problem, "Problem", tables);
  return tables;
}

std::vector<std::string> tableFilesOf(const ParameterList& problem) {
  std::vector<std::string> files;
  if (problem.sublist(heatName).numParams() > 0) files = tableFilesOf(problem.sublist(heatName));
  const ParameterList& tables = problem.sublist(tablesName);
  for (const std::string& name : entryNames(tables))
    if (!tables.isSublist(name) && namesTableFile(valueOf(tables, name)))
      files.push_back(valueOf(tables, name));
  return files;
}

}  // namespace Ieti::Details

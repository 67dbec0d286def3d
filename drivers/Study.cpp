#include <filesystem>
#include <iostream>

#include "Driver.hpp"
#include "Ieti_Output.hpp"
#include "Ieti_OutputFiles.hpp"
#include "Ieti_Simulation.hpp"
#include "Ieti_SimulationParameters.hpp"
#include "Ieti_Text.hpp"
#include "StudyTable.hpp"

using namespace Ieti;
using namespace Ieti::Details;
using namespace Ieti::Drivers;

namespace {

ParameterList validStudy() {
  ParameterList list;
  list.set("Title", "Study")
      .set("Row Results", "dofs.torn")
      .set("Results", "condition_estimate iterations");
  for (const char* name : {"Base", "Rows", "Columns"}) declareOpenList(list, name, "");
  return list;
}

std::vector<std::string> resultKeys(const ParameterList& study, const char* name) {
  const nlohmann::json empty = nlohmann::json::parse(resultsToJson(Results(), ParameterList()));
  std::vector<std::string> known, keys;
  for (const auto& [key, value] : empty.items()) {
    if (!value.is_structured()) known.push_back(key);
    for (auto entry = value.begin(); value.is_object() && entry != value.end(); ++entry)
      known.push_back(key + "." + entry.key());
  }
  for (std::string_view key : splitWords(study.get<std::string>(name))) {
    if (std::find(known.begin(), known.end(), key) == known.end())
      refuse(name, ": unknown result ", quote(key), suggest(key, known));
    keys.emplace_back(key);
  }
  return keys;
}

// Rows are all combinations of the listed values, the last parameter running fastest.
StudyTable layOut(const ParameterList& study) {
  const ParameterList &rows = study.sublist("Rows"), &columns = study.sublist("Columns");
  StudyTable table{study.get<std::string>("Title"),
                   entryNames(rows),
                   entryNames(columns),
                   resultKeys(study, "Row Results"),
                   resultKeys(study, "Results"),
                   {{}}};
  for (const std::string& parameter : table.rowParameters) {
    const auto values = rows.isSublist(parameter) ? std::vector<std::string>()
                                                  : splitArray(valueText(rows.getEntry(parameter)));
    if (values.empty()) refuse("Rows/", parameter, ": needs an array of values, such as {2, 4, 8}");
    if (values.size() * table.rows.size() > 100000)
      refuse("Rows/", parameter, ": this makes more than the limit of 100000 rows");
    for (const StudyTable::Row& row : std::exchange(table.rows, {}))
      for (const std::string& value : values) {
        table.rows.push_back(row);
        table.rows.back().values.push_back(value);
      }
  }
  for (const std::string& column : table.columns)
    if (!columns.isSublist(column))
      refuse("Columns/", column, ": must be a list of the parameters that this column sets");
  if (table.columns.empty()) table.columns.emplace_back();
  return table;
}

// Nested lists and names with slashes both spell paths.
void setAll(Input& run, const Input& study, const ParameterList& list, const std::string& origin,
            const std::string& prefix) {
  for (const std::string& name : entryNames(list)) {
    if (list.isSublist(name))
      setAll(run, study, list.sublist(name), origin, concat(prefix, name, "/"));
    else
      run.set(prefix + name, valueText(list.getEntry(name)),
              study.places.at(concat(origin, prefix, name)));
  }
}

Input inputOfRun(const Input& study, const ParameterList& list, const StudyTable& table,
                 const StudyTable::Row& row, const std::string& column) {
  Input run;
  setAll(run, study, list.sublist("Base"), "Base/", "");
  for (size_t k = 0; k < row.values.size(); ++k)
    run.set(table.rowParameters[k], row.values[k],
            study.places.at("Rows/" + table.rowParameters[k]));
  if (list.sublist("Columns").isSublist(column))
    setAll(run, study, list.sublist("Columns").sublist(column), "Columns/" + column + "/", "");
  anchorPaths(run.list, study.path);
  return run;
}

StudyTable::Run solve(const CommPtr& comm, const Input& input, bool& badInput) {
  try {
    Simulation simulation(comm);
    simulation.expectOneLoad();
    simulation.setParameters(input.list);
    simulation.solve();
    simulation.writeOutput();
    badInput = false;
    return {
        nlohmann::json::parse(resultsToJson(simulation.getResults(), simulation.getParameters())),
        ""};
  } catch (const InputError& error) {
    return {nullptr, input.locate(error.what())};
  } catch (const Error& error) {
    badInput = false;
    return {nullptr, error.what()};
  }
}

}  // namespace

int main(int argc, char** argv) {
  std::vector<std::string> settings;
  std::string geometry, stem;
  const Program program{
      "ieti-study",
      "Solves a sweep of problems and writes their table as Markdown and CSV.",
      "A study (XML or YAML)",
      {{"--geometry", "FILE", "Use this geometry file in every run", &geometry},
       {"--output", "NAME", "Write NAME.md and NAME.csv; the default is the study's name, here",
        &stem},
       {"--set", "LIST/NAME=VALUE", "Override a parameter in every run; may be repeated", nullptr,
        &settings}}};
  return runProgram(argc, argv, program, [&](const CommPtr& comm, Input& input) {
    static_cast<ParameterFile&>(input) =
        readParameterFile(readShared(*comm, input.path, "study file"));
    const ParameterList study = conform(input.list, validStudy(), "");
    StudyTable table = layOut(study);
    if (stem.empty()) stem = std::filesystem::path(input.path).stem().string();
    const bool root = comm->getRank() == 0;
    collectively(*comm, [&] {
      for (const char* extension : {".md", ".csv"})
        if (root) checkWritable(stem + extension, "--output");
    });

    bool onlyBadInput = true;
    for (StudyTable::Row& row : table.rows)
      for (const std::string& column : table.columns) {
        Input run = inputOfRun(input, study, table, row, column);
        if (!geometry.empty()) run.set("Geometry/File", geometry, "--geometry");
        run.applySettings(settings);
        row.runs.push_back(solve(comm, run, onlyBadInput));
        if (root)
          std::cout << trim(join(row.values) + " " + column) << ": " << row.runs.back().status()
                    << std::endl;
      }
    if (onlyBadInput) refuse(table.rows[0].runs[0].failure);

    collectively(*comm, [&] {
      if (!root) return;
      OutputFiles files;
      files.write(stem + ".md", [&](std::ostream& out) { table.writeMarkdown(out); });
      files.write(stem + ".csv", [&](std::ostream& out) { table.writeCsv(out); });
      files.commit();
      table.writeMarkdown(std::cout << "\n");
      std::cout << "\nWrote " << stem << ".md and " << stem << ".csv\n";
    });
    return Solved;
  });
}

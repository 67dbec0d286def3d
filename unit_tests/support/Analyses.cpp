#include "Analyses.hpp"

namespace Ieti::Testing {

Settings transient(double endTime, int steps) {
  return {{"Analysis/Type", "Transient"},
          {"Analysis/End Time", formatReal(endTime)},
          {"Analysis/Time Step", formatReal(endTime / steps)}};
}

Settings modes(int number) {
  return {{"Analysis/Type", "Modes"}, {"Analysis/Modes", concat(number)}};
}

Settings problem(const Settings& entries) {
  Settings settings;
  for (const auto& [name, value] : entries) settings["Problem/" + name] = value;
  return settings;
}

std::vector<Settings> solverPaths() {
  return {localSolver("Cholesky"),
          localSolver("Fast Diagonalization"),
          {{"Discretization/Coupling", "Discontinuous"}}};
}

std::vector<double> probeHistoryOf(const Results& results) {
  return mapped(results.history,
                [](const HistoryEntry& entry) { return entry.probes[0].values.at("value")[0]; });
}

}  // namespace Ieti::Testing

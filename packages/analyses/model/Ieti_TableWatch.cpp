#include "Ieti_TableWatch.hpp"

#include <iomanip>

#include "Ieti_Text.hpp"

namespace Ieti::Details {

void TableWatch::beginTrial() const {
  for (const auto& [name, table] : environment_.tables) table->takeArgumentOutside();
}

void TableWatch::acceptTrial() {
  for (const auto& [name, table] : environment_.tables)
    if (const std::optional<double> argument = table->takeArgumentOutside())
      outside_[name].include(*argument);
}

std::vector<std::string> TableWatch::warnings(const Communicator& comm) const {
  // The splines may overshoot the end of a table by this part of its range.
  constexpr double margin = 0.01;
  std::vector<std::string> warnings;
  for (const auto& [name, table] : environment_.tables) {
    const Interval outside =
        (outside_.count(name) > 0 ? outside_.at(name) : Interval()).overRanks(comm);
    const double below = table->first() - outside.least, above = outside.greatest - table->last();
    if (std::max(below, above) > margin * (table->last() - table->first()))
      warnings.push_back(concat(table->path(), ": its arguments go from ", table->first(), " to ",
                                table->last(), ", but the solution needs it at ",
                                std::setprecision(3),
                                below > above ? outside.least : outside.greatest));
  }
  return warnings;
}

}  // namespace Ieti::Details

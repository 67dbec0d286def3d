#pragma once

#include "Ieti_Report.hpp"
#include "Ieti_Solution.hpp"

namespace Ieti::Details {

/// One JSON object in the format of docs/drivers.md.
std::string resultsToJson(const Results& results, const ParameterList& parameters);

/// Refuses output files that cannot be written, or that would replace `input` or each other.
/// Collective.
void checkOutput(const Communicator& comm, const ParameterList& output, const std::string& input);

/// Writes the files of the "Output" list, all or none. Returns the results' warnings, and after
/// them those about the files. Collective.
std::vector<std::string> writeOutputFiles(const Solution& solution, Results results,
                                          const ParameterList& parameters, const Report& report);

}  // namespace Ieti::Details

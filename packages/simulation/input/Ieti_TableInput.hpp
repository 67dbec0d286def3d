#pragma once

#include "Ieti_Collective.hpp"
#include "Ieti_ProblemInput.hpp"

namespace Ieti::Details {

/// Whether the value of a table's parameter names a file, and does not list the points itself.
bool namesTableFile(const std::string& value);

/// The tables of a conformed "Problem" list and of its heat problem. Collective.
TablesByPath loadTables(const Communicator& comm, const ParameterList& problem);

/// The files that those are read from.
std::vector<std::string> tableFilesOf(const ParameterList& problem);

}  // namespace Ieti::Details

// What the three programs share: start-up, the command line's common parts, and exit statuses.
#pragma once

#include <functional>

#include "Ieti_ParameterFile.hpp"
#include "Ieti_Transfer.hpp"

namespace Ieti::Drivers {

enum ExitStatus { Solved = 0, Failed = 1, BadInput = 2, NotConverged = 3 };

struct Option {
  std::string name, valueName, help;
  /// Null for an option that may be repeated, which fills `values`.
  std::string* value = nullptr;
  std::vector<std::string>* values = nullptr;
};

struct Program {
  std::string name, purpose, inputHelp;
  std::vector<Option> options;
  bool describesParameters = false;
};

/// The parameters of a run, and where each came from.
struct Input : Details::ParameterFile {
  std::string path;

  /// Applies "A/B=value" settings from the command line.
  void applySettings(const std::vector<std::string>& settings);
  void set(const std::string& parameter, const std::string& value, const std::string& origin);
  /// Reads `path`: a parameter file, or a geometry file, which stands for a list that names it.
  void read(const Comm& comm);
};

/// Starts MPI and Kokkos, parses the command line, and runs `body`. An exception becomes one
/// message, which names the parameter's place in the input, and the same status on every rank.
int runProgram(int argc, char** argv, const Program& program,
               const std::function<int(const Details::CommPtr&, Input&)>& body);

void printWarnings(const Comm& comm, const Program& program,
                   const std::vector<std::string>& warnings, size_t first = 0);

}  // namespace Ieti::Drivers

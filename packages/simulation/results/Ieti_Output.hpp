#pragma once

#include "Ieti_OutputFiles.hpp"
#include "Ieti_Report.hpp"
#include "Ieti_Solution.hpp"
#include "Ieti_StopReasons.hpp"

namespace Ieti::Details {

/// One JSON object in the format of docs/drivers.md.
std::string resultsToJson(const Results& results, const ParameterList& parameters);

/// Whether the discrete problem has been solved, although its mesh may miss the Target Error.
inline bool hasSolution(const SolveStatus& status) {
  return status.converged || status.stopReason == StopReason::targetMissed;
}

/// The files that a run with these conformed parameters writes, each after its parameter's name.
/// One without a solution writes fewer.
std::vector<std::pair<std::string, std::string>> outputFilesOf(const ParameterList& parameters,
                                                               bool isSolved);

/// Refuses output files that cannot be written, or that would replace each other, the `inputFile`,
/// the geometry or a table. Collective.
void checkOutput(const Communicator& comm, const ParameterList& parameters,
                 const std::string& inputFile = "");

/// What an analysis puts into the output files. It leaves out what it does not have. Only the
/// second function may communicate, and only rank 0 calls the third.
struct Illustrations {
  std::function<VtkPiece(MissingValues&)> vtk;
  std::function<Canvas(MissingValues&)> picture;
  std::function<Canvas()> plot{};
};
/// Those of a single solution.
Illustrations illustrationsOf(const Solution& solution, bool showsMesh, const Report& report);

/// Writes the files of the "Output" list, all or none. Returns the results' warnings, and after
/// them those about the files. Collective.
std::vector<std::string> writeOutputFiles(const Solution& solution,
                                          const Illustrations& illustrations, Results results,
                                          const ParameterList& parameters);

/// Stages this rank's piece, and on rank 0 the index of all pieces unless `index` is null.
void stageVtk(const Communicator& comm, const VtkPiece& piece, const std::string& name,
              OutputFiles& pieces, OutputFiles* index);

}  // namespace Ieti::Details

#pragma once

#include "Ieti_Collective.hpp"
#include "Ieti_ParameterFile.hpp"
#include "Ieti_ProblemInput.hpp"
#include "Ieti_Space.hpp"

namespace Ieti::Details {

/// The parameters of the "Output" list that name files.
constexpr const char *resultsFileName = "Results File", *vtkFileName = "VTK File",
                     *pictureFileName = "Picture File", *historyFileName = "History File",
                     *plotFileName = "Plot File", *splineFileName = "Spline File";
constexpr std::array<const char*, 6> outputNames{resultsFileName, vtkFileName,  pictureFileName,
                                                 historyFileName, plotFileName, splineFileName};

ParameterList validSimulationParameters();
/// Markdown for every parameter.
std::string parameterReference();
ParameterList conformSimulationParameters(const ParameterList& given);
/// Makes the relative paths in a list relative to the file it came from.
void anchorPaths(ParameterList& list, const std::string& file);

/// This and the next take the conformed sublist that their argument is named for.
SpaceOptions makeSpaceOptions(const ParameterList& discretization, const Domain& domain);
/// Each point must have `coordinates` numbers. If that is 0, two or three will do.
std::vector<Point> probePoints(const ParameterList& output, int coordinates);
/// The same for any list of points. `path` names it in messages.
std::vector<Point> parsePoints(const std::string& list, int coordinates, const std::string& path);

/// Reads a file on rank 0 for all ranks.
TextFile readShared(const Communicator& comm, const std::string& path, const std::string& what);

}  // namespace Ieti::Details

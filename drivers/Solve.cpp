#include <iostream>

#include "Driver.hpp"
#include "Ieti_Output.hpp"
#include "Ieti_Report.hpp"
#include "Ieti_SimulationAccess.hpp"
#include "Ieti_SimulationParameters.hpp"
#include "Ieti_Text.hpp"

using namespace Ieti;
using namespace Ieti::Details;
using namespace Ieti::Drivers;

int main(int argc, char** argv) {
  std::vector<std::string> settings;
  std::string resultsFile;
  const Program program{
      "ieti-solve",
      "Solves a diffusion or an elasticity problem on a multipatch spline domain.",
      "A parameter list (XML or YAML), or a geometry file for a default problem",
      {{"--set", "LIST/NAME=VALUE", "Override a parameter; may be repeated", nullptr, &settings},
       {"--results", "FILE", "Write the results as JSON", &resultsFile}},
      true};
  return runProgram(argc, argv, program, [&](const CommPtr& comm, Input& input) {
    input.read(*comm);
    input.applySettings(settings);
    if (!resultsFile.empty()) input.set("Output/Results File", resultsFile, "--results");

    Simulation simulation(comm);
    SimulationAccess::expectOneLoad(simulation);
    simulation.setParameters(input.list);
    const ParameterList output = simulation.getParameters().sublist("Output");
    checkOutput(*comm, output, input.path);
    simulation.setOutputStream(Teuchos::rcpFromRef(std::cout));
    simulation.initialize();
    const size_t earlyWarnings = simulation.getWarnings().size();
    printWarnings(*comm, program, simulation.getWarnings());
    const SolveStatus status = simulation.solve();
    printWarnings(*comm, program, simulation.getWarnings(), earlyWarnings);
    const size_t warningsOfSolve = simulation.getWarnings().size();
    simulation.writeOutput();
    printWarnings(*comm, program, simulation.getWarnings(), warningsOfSolve);

    const Report report(comm->getRank() == 0 ? &std::cout : nullptr);
    for (const char* name : outputNames)
      if (const auto& path = output.get<std::string>(name);
          !path.empty() && (status.converged || name == outputNames[0]))
        report.line("Wrote", name == outputNames[1] ? vtkIndexPath(path) : path);
    if (!status.converged && comm->getRank() == 0)
      std::cerr << concat(program.name, ": error: ", input.path, ": not converged after ",
                          counted(status.iterations, "iteration"), ": ", status.advice, "\n");
    return status.converged ? Solved : NotConverged;
  });
}

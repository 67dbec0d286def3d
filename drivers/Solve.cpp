#include <csignal>
#include <iostream>

#include "Driver.hpp"
#include "Ieti_Output.hpp"
#include "Ieti_Report.hpp"
#include "Ieti_SimulationAccess.hpp"
#include "Ieti_StopReasons.hpp"
#include "Ieti_Text.hpp"

using namespace Ieti;
using namespace Ieti::Details;
using namespace Ieti::Drivers;

namespace {

volatile std::sig_atomic_t interrupted = 0;

// The first signal lets a transient analysis finish its step and write its files. A second one ends
// the program as usual.
void stopOnSignals(Simulation& simulation) {
  SimulationAccess::stopWhen(simulation, [isInstalled = false]() mutable {
    struct sigaction action {};
    action.sa_handler = [](int) { interrupted = 1; };
    action.sa_flags = SA_RESETHAND | SA_RESTART;
    if (!std::exchange(isInstalled, true))
      for (int number : {SIGINT, SIGTERM}) sigaction(number, &action, nullptr);
    return interrupted != 0;
  });
}

int exitStatusOf(const SolveStatus& status, const Results& results, const std::string& prefix,
                 bool prints) {
  const bool isStopped = status.stopReason == StopReason::stopped;
  if (isStopped && prints)
    std::cerr << concat(prefix, "interrupted at t = ", results.history.back().time,
                        "; the files have the steps up to then\n");
  if (status.stopReason == StopReason::targetMissed && prints)
    std::cerr << concat(prefix,
                        "the Target Error is missed; the results are those of the best mesh\n");
  if (!hasSolution(status) && prints)
    std::cerr << concat(prefix, "not converged",
                        results.nonlinearIterations || !results.history.empty()
                            ? ""
                            : " after " + counted(status.iterations, "iteration"),
                        ": ", status.advice, "\n");
  return isStopped ? Failed : status.converged ? Solved : NotConverged;
}

}  // namespace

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
    simulation.expectOneLoad();
    simulation.setParameters(input.list);
    checkOutput(*comm, simulation.getParameters(), input.path);
    stopOnSignals(simulation);
    simulation.setOutputStream(Teuchos::rcpFromRef(std::cout));
    simulation.initialize();
    std::vector<std::string> printed;
    const auto printNewWarnings = [&] {
      const size_t known = printed.size();
      addNew(simulation.getWarnings(), printed);
      printWarnings(*comm, program, printed, known);
    };
    printNewWarnings();
    const SolveStatus status = simulation.solve();
    printNewWarnings();
    simulation.writeOutput();
    printNewWarnings();

    const Report report(comm->getRank() == 0 ? &std::cout : nullptr);
    for (const auto& [name, path] : outputFilesOf(simulation.getParameters(), hasSolution(status)))
      report.line("Wrote", path);
    return exitStatusOf(status, simulation.getResults(),
                        concat(program.name, ": error: ", input.path, ": "), comm->getRank() == 0);
  });
}

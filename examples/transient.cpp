// A thermostat: after each time step a callback reads a probe, and switches the heating on or off.
#include <Ieti.hpp>
#include <Tpetra_Core.hpp>
#include <iostream>

int main(int argc, char** argv) {
  const Tpetra::ScopeGuard guard(&argc, &argv);
  Ieti::useSingleThreadedBlas();
  const auto comm = Tpetra::getDefaultComm();

  Teuchos::ParameterList parameters;
  parameters.sublist("Geometry").set("Generator", "Grid");
  parameters.sublist("Analysis")
      .set("Type", "Transient")
      .set("End Time", 1.0)
      .set("Time Step", 0.002);
  Ieti::Simulation plate(comm);
  plate.setParameters(parameters);

  constexpr double lowest = 0.04, highest = 0.05;
  bool isHeating = true;
  int switches = 0;
  plate.setStepCallback([&](const Ieti::Simulation::Step& step) {
    const double temperature = *plate.evaluate({{0.5, 0.5, 0}})[0];
    if (isHeating ? temperature < highest : temperature > lowest) return true;
    isHeating = !isHeating;
    plate.setSource(
        [power = isHeating ? 1.0 : 0.0](const Ieti::Simulation::Point&) { return power; });
    if (comm->getRank() == 0)
      std::cout << "t = " << step.time << (isHeating ? ": on\n" : ": off\n");
    return ++switches < 6;
  });
  const Ieti::SolveStatus status = plate.solve();
  return status.converged && status.stopReason == "stopped" ? 0 : 1;
}

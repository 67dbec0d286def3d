// Level 1: a parameter list and callables in, the solution out.
#include <Ieti.hpp>
#include <Tpetra_Core.hpp>
#include <cmath>
#include <iostream>

int main(int argc, char** argv) {
  const Tpetra::ScopeGuard guard(&argc, &argv);
  Ieti::useSingleThreadedBlas();
  const auto comm = Tpetra::getDefaultComm();

  Teuchos::ParameterList parameters;
  parameters.sublist("Geometry").set("Generator", "Annulus").set("Patches", "6 2");
  parameters.sublist("Discretization").set("Degree", 4).set("Subdivisions", 8);
  parameters.sublist("Problem").sublist("Boundary Conditions").sublist("wall").set("Sides", "all");

  // The exact solution is sin(x) cos(y).
  using Point = Ieti::Simulation::Point;
  const auto exact = [](const Point& x) { return std::sin(x[0]) * std::cos(x[1]); };
  Ieti::Simulation simulation(comm);
  simulation.setParameters(parameters);
  simulation.setSource([&](const Point& x) { return 2 * exact(x); });
  simulation.setBoundaryValue("wall", [&](const Point& x, const Point&) { return exact(x); });
  const Ieti::SolveStatus status = simulation.solve();

  const Point probe{1.2, 0.7, 0};
  const double value = simulation.evaluate({probe})[0].value();
  if (comm->getRank() == 0)
    std::cout << "u(1.2, 0.7) = " << value << " after " << status.iterations << " iterations\n";
  return status.converged && std::abs(value - exact(probe)) < 1e-6 ? 0 : 1;
}

// Steps the heat equation in time on a patch from memory, and does so for several shapes.
#include <Ieti.hpp>
#include <Tpetra_Core.hpp>
#include <Tpetra_CrsMatrix.hpp>
#include <cmath>
#include <iostream>

namespace {

constexpr double pi = 3.14159265358979323846, step = 0.01;

Ieti::Simulation::SplinePatch rectangle(double width) {
  return {
      {1, 1}, {{0, 0, 1, 1}, {0, 0, 1, 1}}, {{0, 0, 0}, {width, 0, 0}, {0, 1, 0}, {width, 1, 0}}};
}

// By implicit Euler, (K + M / step) u = M u_before / step. Returns the factor by which the last
// step has cooled the plate.
double cool(Ieti::Simulation& plate) {
  plate.setSource([](const Ieti::Simulation::Point&) { return 1.0; });
  plate.solve();  // to warm it
  const auto mass = plate.getMatrices().mass;
  auto u = plate.getCoefficients();
  plate.setSource([](const Ieti::Simulation::Point&) { return 0.0; });
  Ieti::MultiVector load(u->getMap(), 1);
  double before = 0;
  for (int n = 0; n < 60; ++n) {
    before = u->getVector(0)->norm2();
    mass->apply(*u, load, Teuchos::NO_TRANS, 1 / step);
    plate.solve(load);
    u = plate.getCoefficients();
  }
  return u->getVector(0)->norm2() / before;
}

}  // namespace

int main(int argc, char** argv) {
  const Tpetra::ScopeGuard scope(&argc, &argv);
  Ieti::useSingleThreadedBlas();
  Teuchos::ParameterList parameters;
  parameters.sublist("Geometry").set("Splits", 1);
  parameters.sublist("Problem").set("Reaction", std::to_string(1 / step));
  Ieti::Simulation plate(Tpetra::getDefaultComm());
  plate.setParameters(parameters);
  bool right = true;
  for (double width : {1.0, 1.5, 2.0}) {
    plate.setPatches({rectangle(width)});
    const double eigenvalue = (1 / cool(plate) - 1) / step,
                 exact = pi * pi * (1 + 1 / (width * width));
    right = right && std::abs(eigenvalue / exact - 1) < 1e-4;
    if (Tpetra::getDefaultComm()->getRank() == 0)
      std::cout << "width " << width << ": decays at the rate " << eigenvalue << ", exactly "
                << exact << "\n";
  }
  return right ? 0 : 1;
}

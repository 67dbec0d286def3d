// Fills by position what the public structs have gained since the release before.
#include <Ieti.hpp>
#include <iostream>

int main() {
  const Ieti::SolveStatus status{true, 7, 2.5, {1, 0.5}, "tolerance", 0.25, "advice"};
  const Ieti::Probe probe{{1, 2, 3}, {{"value", {4}}}};
  const Ieti::Results results{
      status, "BDDC", 1, 2, 3, 4, 5, {6, 7, 8, 9, 10, 11}, 12, 13, 14, 15,
      {16, 17, 18, 19, 20, 21, 22}, 23, 24, {"odd"}, 25, 26, {probe}, {{"wall", {27}}}};
  const Ieti::Simulation::SplinePatch patch{{1, 2}, {{3}, {4}}, {{5, 6, 7}}, {8}};
  const Ieti::Simulation::PatchSolution solution{1, patch, {2}, {{3}}, {4}, {5}, {6}};
  const auto print = [](const auto&... values) { ((std::cout << values << " "), ...) << "\n"; };
  print(status.stopReason, *status.errorEstimate, status.advice);
  print(*results.dofs.adaptive, results.measure, results.pieces, results.probes[0].point[2],
        results.probes[0].values.at("value")[0], results.boundaryTotals.at("wall")[0]);
  print(patch.degrees[1], patch.knots[1][0], patch.controlPoints[0][2], patch.weights[0]);
  print(solution.patch, solution.geometry.weights[0], solution.degrees[0], solution.knots[0][0],
        solution.weights[0], solution.coefficients[0], solution.globalIds[0]);
}

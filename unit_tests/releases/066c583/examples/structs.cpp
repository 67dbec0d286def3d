// Fills the public structs by position, which holds only while they grow at their ends.
#include <Ieti.hpp>
#include <iostream>

int main() {
  const Ieti::SolveStatus status{true, 7, 2.5, {1, 0.5}};
  const Ieti::PrimalConstraint constraint{4, {8, 9}, {0.25, 0.75}};
  const Ieti::Subdomain subdomain{{8}, {0, 1}, {0}, {1.5}, {3.5}, {constraint}};
  const Ieti::Results results{
      status, "BDDC", 1, 2, 3, 4, 5, {6, 7, 8, 9, 10}, 11, 12, 13, 14,
      {15, 16, 17, 18, 19, 20, 21}, 22, 23, {"odd"}};
  const auto print = [](const auto&... values) { ((std::cout << values << " "), ...) << "\n"; };
  print(status.converged, status.iterations, *status.conditionEstimate, status.residualHistory[1]);
  print(constraint.id, constraint.globalIds[1], constraint.weights[1]);
  print(subdomain.globalIds[0], subdomain.rowOffsets[1], subdomain.columns[0], subdomain.values[0],
        subdomain.coefficients[0], subdomain.constraints[0].id);
  print(results.status->iterations, results.method, results.ranks, results.threads, results.patches,
        results.dimension, results.elementsPerPatchSide);
  print(results.dofs.total, results.dofs.free, results.dofs.torn, *results.dofs.primal,
        *results.dofs.multipliers);
  print(results.energy, results.l2Norm, *results.l2Error, *results.h1SeminormError);
  print(results.seconds.assembly, results.seconds.setup, results.seconds.solve,
        results.seconds.total, results.seconds.geometry, *results.seconds.localFactorization,
        *results.seconds.coarseFactorization);
  print(*results.factorizationFlops, results.peakMemoryMb, results.warnings[0]);
}

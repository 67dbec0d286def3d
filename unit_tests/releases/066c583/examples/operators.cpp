// Level 2: drive F and its preconditioner with your own Belos solver.
#include <BelosPseudoBlockCGSolMgr.hpp>
#include <BelosTpetraAdapter.hpp>
#include <Ieti.hpp>
#include <Tpetra_Core.hpp>
#include <iostream>

int main(int argc, char** argv) {
  const Tpetra::ScopeGuard guard(&argc, &argv);
  Ieti::useSingleThreadedBlas();
  const auto comm = Tpetra::getDefaultComm();

  Teuchos::ParameterList parameters;
  parameters.sublist("Geometry").set("Generator", "Flower");
  parameters.sublist("Problem").set("Source", "1 + x");
  parameters.sublist("Solver").sublist("Local Solver").set("Type", "Cholesky");
  Ieti::Simulation simulation(comm);
  simulation.setParameters(parameters);

  const auto matrix = simulation.getOperator();
  const auto lambda = Teuchos::rcp(new Ieti::MultiVector(matrix->getDomainMap(), 1));
  using Problem = Belos::LinearProblem<double, Ieti::MultiVector, Ieti::Operator>;
  const auto problem = Teuchos::rcp(new Problem(matrix, lambda, simulation.getRightHandSide()));
  problem->setLeftPrec(simulation.getPreconditioner());
  problem->setProblem();
  Belos::PseudoBlockCGSolMgr<double, Ieti::MultiVector, Ieti::Operator> cg(
      problem, Teuchos::parameterList());
  const bool converged = cg.solve() == Belos::Converged;

  simulation.recoverSolution(*lambda);
  const double energy = simulation.getResults().energy;
  if (comm->getRank() == 0)
    std::cout << "energy " << energy << " after " << cg.getNumIters() << " iterations\n";

  // The same as Ieti's own iteration finds.
  simulation.solve();
  return converged && std::abs(energy / simulation.getResults().energy - 1) < 1e-7 ? 0 : 1;
}

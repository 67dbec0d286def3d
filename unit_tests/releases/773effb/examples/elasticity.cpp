// An ordinary Tpetra code for elasticity. Its XML file chooses between MueLu and Ieti, and the
// lines for Ieti are marked.
//
//     example-elasticity solver.xml [PRECONDITIONER]
#include <Ieti_Stratimikos.hpp>  // Ieti
#include <Stratimikos_MueLuHelpers.hpp>
#include <Teuchos_XMLParameterListHelpers.hpp>
#include <Thyra_LinearOpWithSolveFactoryHelpers.hpp>
#include <Thyra_TpetraThyraWrappers.hpp>
#include <Tpetra_Core.hpp>
#include <iostream>

#include "Assembly.hpp"

using namespace Example;

int main(int argc, char** argv) {
  const Tpetra::ScopeGuard scope(&argc, &argv);
  const auto comm = Tpetra::getDefaultComm();
  if (argc < 2) {
    std::cerr << "usage: example-elasticity solver.xml [PRECONDITIONER]\n";
    return 2;
  }
  const RCP<Teuchos::ParameterList> parameters = Teuchos::getParametersFromXmlFile(argv[1]);
  if (argc > 2) parameters->set("Preconditioner Type", argv[2]);

  const Assembly body(comm, Mesh{3, 6, 2}, Material{3, 1});
  const auto system = Teuchos::rcp(new Ieti::UnassembledSystem());  // Ieti
  system->unknownsPerNode = 3;                                      // Ieti
  system->coordinates = body.coordinates;                           // Ieti
  body.sumElements([&](const std::vector<Id>& ids, const double* matrix) {
    system->addElement(ids, matrix);  // Ieti
  });
  body.matrix->endAssembly();

  Stratimikos::DefaultLinearSolverBuilder builder;
  Ieti::enableStratimikos(builder, system);  // Ieti
  Stratimikos::enableMueLu(builder);
  parameters->sublist("Preconditioner Types")
      .sublist("MueLu")
      .set("Nullspace", body.rigidMotions());
  builder.setParameterList(parameters);

  const RCP<const Tpetra::Operator<>> matrix = body.matrix;
  const auto solver = Thyra::linearOpWithSolve(*builder.createLinearSolveStrategy(""),
                                               Thyra::createConstLinearOp(matrix));
  const RCP<Tpetra::MultiVector<>> load = body.loads(1),
                                   solution = Teuchos::rcp(new Tpetra::MultiVector<>(body.map, 1));
  Thyra::solve<double>(*solver, Thyra::NOTRANS, *Thyra::createMultiVector(load),
                       Thyra::createMultiVector(solution).ptr());

  const double work = load->getVector(0)->dot(*solution->getVector(0)),
               size = load->getVector(0)->norm2();
  matrix->apply(*solution, *load, Teuchos::NO_TRANS, -1, 1);
  const double residual = load->getVector(0)->norm2() / size;
  if (comm->getRank() == 0)
    std::cout << parameters->get<std::string>("Preconditioner Type") << ": work " << work
              << ", relative residual " << residual << "\n";
  return residual < 1e-7 ? 0 : 1;
}

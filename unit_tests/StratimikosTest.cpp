#include <Thyra_LinearOpWithSolveFactoryHelpers.hpp>
#include <Thyra_TpetraThyraWrappers.hpp>

#include "Body.hpp"
#include "Ieti_Stratimikos.hpp"

namespace Ieti::Testing {
namespace {

using Teuchos::RCP;

/// A Thyra application, which has chosen Ieti in its parameters.
class Application {
 public:
  Application(const RCP<const UnassembledSystem>& system, const std::string& krylov,
              const std::string& parameter = "Subdomain Size") {
    const auto list = Teuchos::rcp(new Teuchos::ParameterList());
    list->set("Preconditioner Type", "Ieti").set("Linear Solver Type", "Belos");
    list->sublist("Preconditioner Types").sublist("Ieti").set(parameter, 100);
    Teuchos::ParameterList& belos = list->sublist("Linear Solver Types").sublist("Belos");
    belos.set("Solver Type", krylov).sublist("VerboseObject").set("Verbosity Level", "none");
    belos.sublist("Solver Types")
        .sublist(krylov)
        .set("Convergence Tolerance", 1e-11)
        .set("Maximum Iterations", 40);
    Stratimikos::DefaultLinearSolverBuilder builder;
    enableStratimikos(builder, system);
    builder.setParameterList(list);
    strategy_ = builder.createLinearSolveStrategy("");
    solver_ = strategy_->createOp();
  }

  void expectSolves(const Body& body, const std::vector<GlobalOrdinal>& fixed,
                    const Vectors& loads) {
    const RCP<const Operator> matrix = body.sparse(fixed);
    Thyra::initializeOp<double>(*strategy_, Thyra::createConstLinearOp(matrix), solver_.ptr());
    const auto solutions = Teuchos::rcp(new MultiVector(body.map, loads.size()));
    EXPECT_EQ(Thyra::solve<double>(*solver_, Thyra::NOTRANS,
                                   *Thyra::createMultiVector(body.distribute(loads)),
                                   Thyra::createMultiVector(solutions).ptr())
                  .solveStatus,
              Thyra::SOLVE_STATUS_CONVERGED);
    expectClose(body.gather(*solutions), body.solveDensely(fixed, loads));
  }

 private:
  RCP<Thyra::LinearOpWithSolveFactoryBase<double>> strategy_;
  RCP<Thyra::LinearOpWithSolveBase<double>> solver_;
};

}  // namespace

TEST(Stratimikos, PreconditionsEachNewMatrix) {
  const auto system = Teuchos::rcp(new UnassembledSystem());
  Application application(system, "Pseudo Block CG");
  for (const Example::Material& material : {Example::Material{3, 1}, {3, 30}, {3, 1e4}}) {
    Body body({3, 6, 1}, material);
    body.eliminateWall(true);
    *system = body.system();
    system->map = Teuchos::null;
    application.expectSolves(body, {}, body.randomLoads(3));
  }
}

// As most applications do, this one imposes its Dirichlet data on the assembled matrix alone.
TEST(Stratimikos, FindsTheDirichletRowsOfTheAssembledMatrix) {
  const Body body({2, 8, 2}, {2, 1});
  const auto system = Teuchos::rcp(new UnassembledSystem(body.system()));
  Vectors loads = body.randomLoads(2);
  Application(system, "Pseudo Block GMRES").expectSolves(body, body.wall(), loads);
  for (GlobalOrdinal id : body.wall()) loads[0][id] = 0;
  Application(system, "Pseudo Block CG").expectSolves(body, body.wall(), {loads[0]});
}

TEST(Stratimikos, SaysWhatIsMissing) {
  const Body body({2, 4, 1}, {1, 1});
  expectRefusal(
      [&] {
        Application(Teuchos::null, "Block CG").expectSolves(body, body.wall(), body.randomLoads(1));
      },
      {"assembled matrix is not enough", "addElement"});
  expectRefusal<std::exception>(
      [&] {
        Application(Teuchos::rcp(new UnassembledSystem(body.system())), "Block CG",
                    "Subdomain Sice")
            .expectSolves(body, body.wall(), body.randomLoads(1));
      },
      {"Subdomain Sice"});
}

}  // namespace Ieti::Testing

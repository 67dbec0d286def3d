#include "Ieti_MueLuModule.hpp"

#include <MueLu_CreateTpetraPreconditioner.hpp>

void ietiCreateMueLu(const Teuchos::RCP<Ieti::Operator>& matrix,
                     Teuchos::RCP<Ieti::Operator>& cycle) {
  Teuchos::ParameterList list;
  list.set("verbosity", "none").set("multigrid algorithm", "sa").set("coarse: max size", 500);
  // Dropping weak couplings keeps aggregates from crossing jumps of the diffusion.
  list.set("aggregation: drop tol", 0.02).set("smoother: type", "RELAXATION");
  list.sublist("smoother: params")
      .set("relaxation: type", "Symmetric Gauss-Seidel")
      .set("relaxation: sweeps", 2)
      .set("relaxation: use l1", true);
  cycle = MueLu::CreateTpetraPreconditioner(matrix, list);
}

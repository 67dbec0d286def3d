#include "Ieti_MueLuModule.hpp"

#include <MueLu_CreateTpetraPreconditioner.hpp>

void ietiCreateMueLu(const Teuchos::RCP<Ieti::Operator>& matrix,
                     Teuchos::RCP<Ieti::Operator>& cycle) {
  Teuchos::ParameterList list;
  list.set("verbosity", "none").set("multigrid algorithm", "sa").set("coarse: max size", 20);
  // Dropping weak couplings keeps aggregates from crossing jumps of the diffusion.
  list.set("aggregation: drop tol", 0.02).set("sa: use filtered matrix", false);
  // Unlike Gauss-Seidel, a polynomial smoother is the same symmetric operator on any number of
  // ranks.
  list.set("smoother: type", "CHEBYSHEV")
      .sublist("smoother: params")
      .set("chebyshev: degree", 3)
      .set("chebyshev: ratio eigenvalue", 10.0)
      .set("chebyshev: eigenvalue max iterations", 30);
  // The default, a distributed KLU2, gives wrong answers in Trilinos 13.2.
  list.set("coarse: type", "CHEBYSHEV")
      .sublist("coarse: params")
      .set("chebyshev: degree", 20)
      .set("chebyshev: ratio eigenvalue", 200.0);
  cycle = MueLu::CreateTpetraPreconditioner(matrix, list);
}

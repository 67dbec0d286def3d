#include "Ieti_MueLuModule.hpp"

#include <MueLu_CreateTpetraPreconditioner.hpp>
#include <MueLu_SmootherBase.hpp>
#include <Xpetra_MatrixMatrix.hpp>

namespace {

using Node = Ieti::Map::node_type;
using Smoother = MueLu::SmootherBase<Ieti::Scalar, Ieti::LocalOrdinal, Ieti::GlobalOrdinal, Node>;
using Vectors = Xpetra::MultiVector<Ieti::Scalar, Ieti::LocalOrdinal, Ieti::GlobalOrdinal, Node>;
using Matrix = Xpetra::Matrix<Ieti::Scalar, Ieti::LocalOrdinal, Ieti::GlobalOrdinal, Node>;
using Helpers = Xpetra::Helpers<Ieti::Scalar, Ieti::LocalOrdinal, Ieti::GlobalOrdinal, Node>;

class ExactSmoother final : public Smoother {
 public:
  explicit ExactSmoother(Teuchos::RCP<const Ieti::Operator> inverse)
      : inverse_(std::move(inverse)) {}
  void Apply(Vectors& x, const Vectors& b, bool) const override {
    inverse_->apply(Xpetra::toTpetra(b), Xpetra::toTpetra(x));
  }
  size_t getNodeSmootherComplexity() const override {
    return Teuchos::OrdinalTraits<size_t>::invalid();
  }

 private:
  Teuchos::RCP<const Ieti::Operator> inverse_;
};

}  // namespace

void ietiCreateMueLu(const Teuchos::RCP<Ieti::Operator>& matrix,
                     const Ieti::Details::Inverter& invert, Teuchos::RCP<Ieti::Operator>& cycle) {
  // With few rows per rank, every rank becomes a neighbour of every other; such a level is
  // gathered.
  const int coarsest = std::max(200, 40 * matrix->getDomainMap()->getComm()->getSize());
  Teuchos::ParameterList list;
  list.set("verbosity", "none")
      .set("multigrid algorithm", "sa")
      .set("coarse: max size", coarsest)
      .set("coarse: type", "RELAXATION");
  // Dropping weak couplings keeps aggregates from crossing jumps of the diffusion.
  list.set("aggregation: drop tol", 0.02).set("sa: use filtered matrix", false);
  // Unlike Gauss-Seidel, a polynomial smoother is the same symmetric operator on any number of
  // ranks.
  list.set("smoother: type", "CHEBYSHEV")
      .sublist("smoother: params")
      .set("chebyshev: degree", 3)
      .set("chebyshev: ratio eigenvalue", 10.0)
      .set("chebyshev: eigenvalue max iterations", 30);
  const auto multigrid = MueLu::CreateTpetraPreconditioner(matrix, list);

  const auto hierarchy = multigrid->GetHierarchy();
  MueLu::Level& level = *hierarchy->GetLevel(hierarchy->GetNumLevels() - 1);
  const Teuchos::RCP<Smoother> exact = Teuchos::rcp(
      new ExactSmoother(invert(Helpers::Op2TpetraCrs(*level.Get<Teuchos::RCP<Matrix>>("A")))));
  level.Set("PreSmoother", exact);
  if (level.IsAvailable("PostSmoother")) level.Delete("PostSmoother", MueLu::NoFactory::get());
  cycle = multigrid;
}

#include "Ieti_Stratimikos.hpp"

#include <Teuchos_VerboseObjectParameterListHelpers.hpp>
#include <Thyra_DefaultPreconditioner.hpp>
#include <Thyra_LinearOpSourceBase.hpp>
#include <Thyra_PreconditionerFactoryBase.hpp>
#include <Thyra_TpetraThyraWrappers.hpp>
#include <Tpetra_Import.hpp>
#include <Tpetra_Vector.hpp>

#include "Ieti_OperatorProbe.hpp"
#include "Ieti_Operators.hpp"
#include "Ieti_ParameterSchema.hpp"
#include "Ieti_SolverAccess.hpp"
#include "Ieti_Text.hpp"

namespace Ieti {
namespace {

using Teuchos::ParameterList;
using Teuchos::RCP;
using Source = Thyra::LinearOpSourceBase<Scalar>;
using ThyraOperator = Thyra::TpetraLinearOp<Scalar, LocalOrdinal, GlobalOrdinal, Map::node_type>;

constexpr const char* verboseObject = "VerboseObject";

/// An operator whose rows are scaled.
class ScaledOperator final : public Operator {
 public:
  ScaledOperator(RCP<const Operator> inner, RCP<const Tpetra::Vector<>> factors)
      : inner_(std::move(inner)), factors_(std::move(factors)) {}

  RCP<const Map> getDomainMap() const override { return inner_->getDomainMap(); }
  RCP<const Map> getRangeMap() const override { return inner_->getRangeMap(); }
  /// Only rows that are diagonal are scaled, so it stays symmetric.
  bool hasTransposeApply() const override { return true; }
  void apply(const MultiVector& x, MultiVector& y, Teuchos::ETransp, Scalar alpha,
             Scalar beta) const override {
    MultiVector product(y.getMap(), y.getNumVectors(), false);
    inner_->apply(x, product);
    if (beta == 0) y.putScalar(0);
    y.elementWiseMultiply(alpha, *factors_, product, beta);
  }

 private:
  RCP<const Operator> inner_;
  RCP<const Tpetra::Vector<>> factors_;
};

// Lists the Dirichlet rows of the assembled operator, which Ieti then takes for the identity's.
// Returns the factors that turn them back.
RCP<const Tpetra::Vector<>> listDirichletRows(const Details::OperatorProbe& probe,
                                              const RCP<const Map>& map,
                                              UnassembledSystem& system) {
  const auto factors = Teuchos::rcp(new Tpetra::Vector<>(map));
  const auto values = factors->getDataNonConst();
  const std::vector<double>& diagonal = probe.dirichletDiagonal();
  for (int i = 0; i < Details::count(diagonal); ++i) {
    values[i] = diagonal[i] == 0 ? 1 : 1 / diagonal[i];
    if (diagonal[i] != 0) system.dirichletIds.push_back(map->getGlobalElement(i));
  }
  return factors;
}

// The null modes that the solver has found free, on the operator's map.
Details::Vectors nullSpaceOn(const RCP<const Map>& map, const Solver& solver) {
  const Details::ReducedProblem& problem = Details::SolverAccess::problemOf(solver);
  if (problem.nullSpace().empty()) return {};
  MultiVector moved(map, problem.nullSpace().size());
  moved.doImport(*Details::toMultiVector(problem.givenMap(), problem.nullSpace()),
                 Tpetra::Import<>(problem.givenMap(), map), Tpetra::INSERT);
  return Details::toColumns(map, moved);
}

/// Keeps its solver, so that a new matrix of the same structure reuses the analysis.
struct Preconditioner final : Thyra::DefaultPreconditioner<Scalar> {
  std::unique_ptr<Solver> solver;
  ParameterList parameters;
};

class Factory final : public Thyra::PreconditionerFactoryBase<Scalar> {
 public:
  explicit Factory(RCP<const UnassembledSystem> system) : system_(std::move(system)) {}

  bool isCompatible(const Source& source) const override {
    return dynamic_cast<const ThyraOperator*>(source.getOp().get()) != nullptr;
  }
  RCP<Thyra::PreconditionerBase<Scalar>> createPrec() const override {
    return Teuchos::rcp(new Preconditioner());
  }

  void initializePrec(const RCP<const Source>& source, Thyra::PreconditionerBase<Scalar>* base,
                      const Thyra::ESupportSolveUse) const override {
    if (!isCompatible(*source)) throw InputError("Ieti preconditions only a Thyra::TpetraLinearOp");
    const RCP<const Operator> assembled =
        dynamic_cast<const ThyraOperator&>(*source->getOp()).getConstTpetraOperator();
    const RCP<const Map> map = assembled->getDomainMap();
    UnassembledSystem system = system_.is_null() ? UnassembledSystem() : *system_;
    if (system.map.is_null()) system.map = map;
    const Details::OperatorProbe probe(*assembled);
    const RCP<const Tpetra::Vector<>> factors = listDirichletRows(probe, map, system);
    Solver& solver = solverOf(dynamic_cast<Preconditioner&>(*base), map->getComm());
    solver.setSystem(system);
    const RCP<Operator> bddc =
        Teuchos::rcp(new ScaledOperator(solver.getBddcPreconditioner(map), factors));
    probe.checkNullSpace(nullSpaceOn(map, solver));
    if (getVerbLevel() != Teuchos::VERB_NONE && map->getComm()->getRank() == 0)
      for (const std::string& warning : solver.getWarnings())
        *getOStream() << "Ieti: warning: " << warning << "\n";
    dynamic_cast<Preconditioner&>(*base).initializeUnspecified(Thyra::createLinearOp(bddc));
  }

  void uninitializePrec(Thyra::PreconditionerBase<Scalar>* base, RCP<const Source>* source,
                        Thyra::ESupportSolveUse* use) const override {
    if (source != nullptr) *source = Teuchos::null;
    if (use != nullptr) *use = Thyra::SUPPORT_SOLVE_UNSPECIFIED;
    dynamic_cast<Preconditioner&>(*base).uninitialize();
  }

  void setParameterList(const RCP<ParameterList>& parameters) override {
    parameters_ = parameters;
    if (!parameters.is_null() && parameters->isSublist(verboseObject))
      Teuchos::readVerboseObjectSublist(parameters.get(), this);
  }
  RCP<ParameterList> getNonconstParameterList() override { return parameters_; }
  RCP<const ParameterList> getParameterList() const override { return parameters_; }
  RCP<ParameterList> unsetParameterList() override {
    return std::exchange(parameters_, Teuchos::null);
  }
  RCP<const ParameterList> getValidParameters() const override {
    const auto valid = Teuchos::rcp(new ParameterList(*Solver::getValidParameters()));
    Teuchos::setupVerboseObjectSublist(valid.get());
    return valid;
  }
  std::string description() const override { return "Ieti's BDDC preconditioner"; }

 private:
  Solver& solverOf(Preconditioner& preconditioner, const RCP<const Comm>& comm) const {
    ParameterList parameters =
        parameters_.is_null() ? ParameterList() : ParameterList(*parameters_);
    parameters.remove(verboseObject, false);
    const bool leavesMethodOpen =
        !parameters.isParameter("Method") ||
        Details::lowerCase(Details::valueText(parameters.getEntry("Method"))) == "auto";
    if (leavesMethodOpen) parameters.set("Method", "BDDC");
    const bool changed =
        !preconditioner.solver || !Teuchos::haveSameValues(parameters, preconditioner.parameters);
    if (Details::maxAll(*comm, changed ? 1 : 0) > 0) {
      auto solver = std::make_unique<Solver>(comm);
      solver->setParameters(parameters);
      preconditioner.solver = std::move(solver);
      preconditioner.parameters = parameters;
    }
    return *preconditioner.solver;
  }

  RCP<const UnassembledSystem> system_;
  RCP<ParameterList> parameters_;
};

class FactoryMaker final
    : public Teuchos::AbstractFactory<Thyra::PreconditionerFactoryBase<Scalar>> {
 public:
  explicit FactoryMaker(RCP<const UnassembledSystem> system) : system_(std::move(system)) {}
  obj_ptr_t create() const override { return Teuchos::rcp(new Factory(system_)); }

 private:
  RCP<const UnassembledSystem> system_;
};

}  // namespace

void enableStratimikos(Stratimikos::DefaultLinearSolverBuilder& builder,
                       const Teuchos::RCP<const UnassembledSystem>& system,
                       const std::string& name) {
  if (builder.getValidParameters()->sublist("Preconditioner Types").isParameter(name))
    Details::refuse("enableStratimikos: the builder has a preconditioner ", Details::quote(name),
                    " already");
  builder.setPreconditioningStrategyFactory(Teuchos::rcp(new FactoryMaker(system)), name);
}

}  // namespace Ieti

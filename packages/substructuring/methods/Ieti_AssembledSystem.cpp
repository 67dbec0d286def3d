
#include "Ieti_Collective.hpp"
#include "Ieti_DecomposedSystem.hpp"
#include "Ieti_Tasks.hpp"

namespace Ieti::Details {
namespace {

// Every sharer holds the whole value; afterwards their values sum to it.
void shareOut(const Interface& interface, LocalVectors& vectors) {
  for (int s = 0; s < interface.subdomainCount(); ++s) {
    const LocalStructure& structure = interface.structure(s);
    for (size_t first = 0; first < vectors[s].size(); first += structure.roles.size())
      for (const Glob& glob : interface.globs(s))
        for (int position : glob.positions)
          vectors[s][first + structure.interface[position]] *= 1.0 / glob.multiplicity();
  }
}

// Each rank numbers its part of the interface and then its interiors, which gives a contiguous map.
FullBddc makeContiguousBddc(const std::shared_ptr<const Decomposition>& parts) {
  const Interface& interface = parts->interface();
  std::vector<double> ownedIds(interface.transfer().size());
  long long owned = count(ownedIds);
  for (int s = 0; s < interface.subdomainCount(); ++s)
    owned += interface.structure(s).interiorSize();
  long long next = sumBefore(*interface.comm(), owned);
  for (double& id : ownedIds) id = static_cast<double>(next++);
  const LocalVectors interfaceIds = interface.transfer().restricted(ownedIds.data());
  LocalIds ids(interfaceIds.size());
  for (int s = 0; s < count(ids); ++s) {
    const LocalStructure& structure = interface.structure(s);
    for (Role role : structure.roles) ids[s].push_back(role == Role::Interior ? next++ : -1);
    for (int k = 0; k < structure.interfaceSize(); ++k)
      ids[s][structure.interface[k]] = static_cast<long long>(interfaceIds[s][k]);
  }
  return {parts, contiguousMap(interface.comm(), owned), ids};
}

class AssembledSystem final : public DecomposedSystem {
 public:
  explicit AssembledSystem(std::shared_ptr<Decomposition> decomposition)
      : DecomposedSystem(std::move(decomposition), PreconditionerType::ScaledDirichlet),
        bddc_(makeContiguousBddc(parts_)) {}

  void compute(std::vector<SubdomainData>& subdomains) override {
    matrices_ = mapped(subdomains, [](const SubdomainData& subdomain) { return subdomain.matrix; });
    const auto splitsComponents = [](const auto& matrix) {
      const Surrogate* surrogate = matrix->separableApproximation();
      return surrogate != nullptr && surrogate->components.size() > 1;
    };
    overratesBending_ = onAnyRank(*parts_->interface().comm(), anyOf(matrices_, splitsComponents));
    correction_.reset();
    if (parts_->configuration().coarseSplines)
      correction_ = std::make_unique<CoarseCorrection>(parts_->interface().comm(),
                                                       parts_->configuration(), subdomains);
    parts_->compute(subdomains);
  }
  const CoarseCorrection* coarseCorrection() const override { return correction_.get(); }
  const Transfer& space() const override { return bddc_.transfer(); }

  // Bending has less energy than surrogates by component give it; on a compact patch about this
  // fraction. A coarse correction makes up for that.
  double lowestEigenvalueGuess() const override {
    constexpr double bendingFraction = 0.1;
    return (overratesBending_ && !correction_ ? bendingFraction : 1) *
           parts_->lowestEigenvalueGuess();
  }

  void apply(const double* x, double* y, int columns) const override { multiply(x, y, columns, 0); }
  void applyRelaxed(const double* x, double* y, double relaxation) const override {
    multiply(x, y, 1, relaxation);
  }

  void applyPreconditioner(PreconditionerType, const double* x, double* y,
                           int columns) const override {
    bddc_.apply(x, y, columns, correction_.get());
  }

  RightHandSide reduce(LocalVectors loads, int columns) const override {
    return {space().assembled(loads, columns), std::vector<double>(columns, 0.0), {}};
  }

  LocalVectors recover(LocalVectors, const double* x, int columns) const override {
    return space().restricted(x, columns);
  }

 private:
  void multiply(const double* x, double* y, int columns, double relaxation) const {
    LocalVectors& local = bddc_.workspace();
    space().restrictTo(x, local, columns);
    forEachTask("Ieti::applyMatrices", count(local), [&](int s, int) {
      std::vector<double> product(local[s].size());
      for (size_t first = 0; first < product.size(); first += matrices_[s]->size())
        matrices_[s]->applyRelaxed(&local[s][first], &product[first], relaxation);
      local[s].swap(product);
    });
    space().assemble(local, y, columns);
  }

  FullBddc bddc_;
  std::unique_ptr<CoarseCorrection> correction_;
  std::vector<std::shared_ptr<const LocalMatrix>> matrices_;
  bool overratesBending_ = false;
};

}  // namespace

void FullBddc::apply(const double* x, double* y, int columns,
                     const CoarseCorrection* correction) const {
  const Interface& interface = decomposition_->interface();
  transfer_.restrictTo(x, local_, columns);
  shareOut(interface, local_);
  std::vector<LocalVectors> coarse = tabulated(correction != nullptr ? columns : 0, [&](int j) {
    return correction->solve(local_, j, columns);
  });
  decomposition_->condense(local_, columns);
  LocalVectors values = interface.interfaceParts(local_);
  interface.transfer().sumOverSharers(values, columns);
  decomposition_->applyBddc(values, columns);
  interface.transfer().sumOverSharers(values, columns);
  interface.setInterfaceParts(values, local_);
  decomposition_->recover(local_, columns);
  for (int j = 0; j < count(coarse); ++j)
    correction->addProlonged(std::move(coarse[j]), local_, j, columns);
  shareOut(interface, local_);
  transfer_.assemble(local_, y, columns);
}

std::shared_ptr<DecomposedSystem> makeAssembledSystem(
    std::shared_ptr<Decomposition> decomposition) {
  return std::make_shared<AssembledSystem>(std::move(decomposition));
}

}  // namespace Ieti::Details

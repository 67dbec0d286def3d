#include "Ieti_ReducedSystem.hpp"

namespace Ieti::Details {
namespace {

class SchurSystem final : public ReducedSystem {
 public:
  using ReducedSystem::ReducedSystem;

  void compute(std::vector<SubdomainData>& subdomains) override { parts_->compute(subdomains); }
  const Transfer& space() const override { return parts_->interface().transfer(); }

  void apply(const double* x, double* y) const override {
    LocalVectors values;
    space().restrictTo(x, values);
    parts_->applySchur(values);
    space().assemble(values, y);
  }

  void precondition(PreconditionerType, const double* x, double* y) const override {
    LocalVectors values;
    space().restrictTo(x, values);
    parts_->applyBddc(values);
    space().assemble(values, y);
  }

  RightHandSide reduce(LocalVectors loads) const override {
    parts_->condense(loads);
    RightHandSide result{std::vector<double>(space().size()), 0, std::move(loads)};
    space().assemble(parts_->interface().interfaceParts(result.state), result.values.data());
    return result;
  }

  LocalVectors recover(LocalVectors state, const double* x) const override {
    LocalVectors values;
    space().restrictTo(x, values);
    parts_->interface().setInterfaceParts(values, state);
    parts_->recover(state);
    return state;
  }
};

}  // namespace

std::shared_ptr<ReducedSystem> makeSchurSystem(std::shared_ptr<Decomposition> decomposition,
                                               PreconditionerType preconditioner) {
  return std::make_shared<SchurSystem>(std::move(decomposition), preconditioner);
}

}  // namespace Ieti::Details

#include "Ieti_DecomposedSystem.hpp"

namespace Ieti::Details {
namespace {

class SchurSystem final : public DecomposedSystem {
 public:
  using DecomposedSystem::DecomposedSystem;

  const Transfer& space() const override { return parts_->interface().transfer(); }

  void apply(const double* x, double* y, int columns) const override {
    LocalVectors values = space().restricted(x, columns);
    parts_->applySchur(values, columns);
    space().assemble(values, y, columns);
  }

  void applyPreconditioner(PreconditionerType, const double* x, double* y,
                           int columns) const override {
    LocalVectors values = space().restricted(x, columns);
    parts_->applyBddc(values, columns);
    space().assemble(values, y, columns);
  }

  RightHandSide reduce(LocalVectors loads, int columns) const override {
    parts_->condense(loads, columns);
    std::vector<double> b = space().assembled(parts_->interface().interfaceParts(loads), columns);
    return {std::move(b), std::vector<double>(columns, 0.0), std::move(loads)};
  }

  LocalVectors recover(LocalVectors state, const double* x, int columns) const override {
    parts_->interface().setInterfaceParts(space().restricted(x, columns), state);
    parts_->recover(state, columns);
    return state;
  }
};

}  // namespace

std::shared_ptr<DecomposedSystem> makeSchurSystem(std::shared_ptr<Decomposition> decomposition,
                                                  PreconditionerType preconditioner) {
  return std::make_shared<SchurSystem>(std::move(decomposition), preconditioner);
}

}  // namespace Ieti::Details

#include <cmath>
#include <numeric>

#include "Ieti_Collective.hpp"
#include "Ieti_JumpOperator.hpp"
#include "Ieti_ReducedSystem.hpp"

namespace Ieti::Details {
namespace {

class DualSystem final : public ReducedSystem {
 public:
  DualSystem(std::shared_ptr<Decomposition> decomposition, PreconditionerType preconditioner)
      : ReducedSystem(std::move(decomposition), preconditioner), jump_(parts_->interface()) {}

  void compute(std::vector<SubdomainData>& subdomains) override {
    parts_->compute(subdomains);
    jump_.setScaling(parts_->scaling());
  }
  const Transfer& space() const override { return jump_.multipliers(); }

  void apply(const double* lambda, double* jumps) const override {
    LocalVectors values = jump_.applyTransposed(JumpOperator::Plain, lambda);
    parts_->applyTildeSchurInverse(values);
    jump_.apply(JumpOperator::Plain, values, jumps);
  }

  void precondition(PreconditionerType type, const double* jumps, double* lambda) const override {
    const auto form =
        type == PreconditionerType::Dirichlet ? JumpOperator::Plain : JumpOperator::Scaled;
    LocalVectors values = jump_.applyTransposed(form, jumps);
    if (type == PreconditionerType::Lumped)
      parts_->applyInterfaceStiffness(values);
    else
      parts_->applySchur(values);
    jump_.apply(form, values, lambda);
  }

  RightHandSide reduce(LocalVectors loads) const override {
    parts_->condense(loads);
    LocalVectors values = parts_->interface().interfaceParts(loads), magnitudes = values;
    parts_->applyTildeSchurInverse(values);
    RightHandSide result{std::vector<double>(space().size()), 0, std::move(loads)};
    jump_.apply(JumpOperator::Plain, values, result.values.data());

    // d is a difference of these values, which in a symmetric problem are differences themselves.
    // The response to |g| has the size of the terms that cancel, and so that of the round-off.
    for (auto& local : magnitudes)
      for (double& value : local) value = std::abs(value);
    parts_->applyTildeSchurInverse(magnitudes);
    double squares = 0;
    for (const LocalVectors* terms : {&values, &magnitudes})
      for (const auto& local : *terms)
        squares += std::inner_product(local.begin(), local.end(), local.begin(), 0.0);
    result.noise = 1e-14 * std::sqrt(sumAll(*parts_->interface().comm(), squares));
    return result;
  }

  LocalVectors recover(LocalVectors state, const double* lambda) const override {
    LocalVectors values = parts_->interface().interfaceParts(state);
    const LocalVectors forces = jump_.applyTransposed(JumpOperator::Plain, lambda);
    for (size_t s = 0; s < values.size(); ++s)
      for (size_t k = 0; k < values[s].size(); ++k) values[s][k] -= forces[s][k];
    parts_->applyTildeSchurInverse(values);
    parts_->average(values);
    parts_->interface().setInterfaceParts(values, state);
    parts_->recover(state);
    return state;
  }

 private:
  JumpOperator jump_;
};

}  // namespace

std::shared_ptr<ReducedSystem> makeDualSystem(std::shared_ptr<Decomposition> decomposition,
                                              PreconditionerType preconditioner) {
  return std::make_shared<DualSystem>(std::move(decomposition), preconditioner);
}

}  // namespace Ieti::Details

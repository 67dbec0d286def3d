#include "Ieti_StiffnessAndMass.hpp"

#include "Ieti_FreeUnknowns.hpp"

namespace Ieti::Details {

static bool isZero(const double* values, size_t size) {
  return std::all_of(values, values + size, [](double value) { return value == 0; });
}

MassMatrices::MassMatrices(const OwnedPatches& rank) : rank_(rank), matrices_(rank.size()) {
  const MassForm form(rank.discretization.equation());
  rank.assembleEach("Ieti::mass", [&](int s, PatchAssembler& assembler) {
    matrices_[s] =
        assembler.assemble(rank.space(s), rank.space(s).assemblyPoints, form, {}).stiffness;
  });
}

std::vector<LocalVectors> MassMatrices::times(
    const std::vector<const LocalVectors*>& functions) const {
  std::vector<LocalVectors> products =
      tabulated(functions.size(), [&](int) { return zerosOn(rank_); });
  rank_.forEach("Ieti::applyMass", [&](int s) {
    const PatchLayout& layout = rank_.dg[s].layout;
    std::vector<const double*> x;
    std::vector<double*> y;
    for (size_t j = 0; j < functions.size(); ++j)
      for (int first = 0; first < layout.ownSize(); first += layout.nodes) {
        if (isZero(&(*functions[j])[s][first], layout.nodes)) continue;
        x.push_back(&(*functions[j])[s][first]);
        y.push_back(&products[j][s][first]);
      }
    matrices_[s]->applyToMany(x, y);
  });
  return products;
}

std::optional<int> MassMatrices::firstPatchWithoutMass() const {
  double first = HUGE_VAL;
  for (int s = 0; s < rank_.size(); ++s)
    if (!(minOf(matrices_[s]->diagonal()) > 0))
      first = std::min<double>(first, rank_.space(s).label);
  first = minAll(rank_.comm, first);
  return std::isfinite(first) ? std::optional(static_cast<int>(first)) : std::nullopt;
}

void TrackedFunction::add(double factor, const TrackedFunction& other) {
  addScaled(factor, other.values, values);
  addScaled(factor, other.stiffness, stiffness);
  addScaled(factor, other.mass, mass);
}

void TrackedFunction::scale(double factor) {
  for (LocalVectors* part : {&values, &stiffness, &mass}) Details::scale(*part, factor);
}

StiffnessAndMass::StiffnessAndMass(const OwnedPatches& rank, const Strategy& strategy,
                                   double tolerance)
    : rank_(rank),
      stiffness_(mapped(PatchForms(rank).assemble(strategy, tolerance),
                        [](const AssembledPatch& patch) { return patch.matrix; })),
      mass_(rank) {}

TrackedFunction StiffnessAndMass::track(LocalVectors coefficients, Product product) const {
  LocalVectors stiffness = zerosOn(rank_), mass = std::move(mass_.times({&coefficients})[0]);
  rank_.forEach("Ieti::applyStiffness", [&](int s) {
    if (isZero(coefficients[s].data(), coefficients[s].size())) return;
    if (product == Product::FromDifferences && rank_.hasConstants(s))
      stiffness_[s]->applyToDifferences(coefficients[s].data(), stiffness[s].data());
    else
      stiffness_[s]->apply(coefficients[s].data(), stiffness[s].data());
  });
  return {std::move(coefficients), std::move(stiffness), std::move(mass)};
}

}  // namespace Ieti::Details

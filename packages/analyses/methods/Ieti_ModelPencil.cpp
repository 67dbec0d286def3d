#include "Ieti_ModelPencil.hpp"

namespace Ieti::Details {

static std::vector<LocalVectors*> addressesOf(std::vector<LocalVectors>& columns) {
  return tabulated(columns.size(), [&](int j) { return &columns[j]; });
}

Pencil ModelPencil::pencil() {
  return {model_.unknowns().map(),
          [this](const double* x, double* y, int columns) {
            assemble(massTimes(functionsOf(x, columns)), y);
          },
          [this](const double* x, double* y, int columns, double error) {
            solve(x, y, columns, error);
          },
          [this](const double* x, double* y, int columns) {
            assemble(matrixTimes(functionsOf(x, columns)), y);
          },
          [this](const double* x, double* y, int columns) { precondition(x, y, columns); }};
}

std::vector<LocalVectors> ModelPencil::massTimes(const std::vector<LocalVectors>& functions) const {
  return mass_.times(mapped(functions, [](const LocalVectors& each) { return &each; }));
}

std::vector<LocalVectors> ModelPencil::matrixTimes(
    const std::vector<LocalVectors>& functions) const {
  const OwnedPatches& rank = model_.rank();
  std::vector<LocalVectors> products(functions.size(), zerosOn(rank));
  rank.assembleEach("Ieti::applyStiffness", [&](int s, PatchAssembler& assembler) {
    model_.patches()
        .forms()
        .matrixOf(s, assembler)
        ->applyToMany(mapped(functions, [&](const LocalVectors& each) { return each[s].data(); }),
                      tabulated(products.size(), [&](int k) { return products[k][s].data(); }));
  });
  return products;
}

std::vector<LocalVectors> ModelPencil::functionsOf(const double* x, int columns) const {
  const FreeUnknowns& unknowns = model_.unknowns();
  return tabulated(columns,
                   [&](size_t j) { return unknowns.coefficientsOf(x + j * unknowns.size()); });
}

void ModelPencil::assemble(std::vector<LocalVectors> loads, double* y) const {
  for (LocalVectors& column : loads) {
    const std::vector<double> sum =
        model_.unknowns().assembled(reducedLoads(model_.rank(), std::move(column)));
    y = std::copy(sum.begin(), sum.end(), y);
  }
}

void ModelPencil::write(std::vector<LocalVectors> unknowns, double* y) const {
  for (LocalVectors& column : unknowns) {
    const std::vector<double> vector = model_.unknowns().vectorOf(std::move(column));
    y = std::copy(vector.begin(), vector.end(), y);
  }
}

void ModelPencil::solve(const double* x, double* y, int columns, double error) {
  std::vector<LocalVectors> values = massTimes(functionsOf(x, columns));
  for (LocalVectors& column : values) column = reducedLoads(model_.rank(), std::move(column));
  accumulate(model_.solveForCorrections(addressesOf(values), {error}), status_);
  if (!status_.converged) throw SolveFailed();
  write(std::move(values), y);
  model_.context().report().eigensolverStep(++blocks_, status_.iterations);
}

void ModelPencil::precondition(const double* x, double* y, int columns) {
  const FreeUnknowns& unknowns = model_.unknowns();
  std::vector<LocalVectors> values = tabulated(columns, [&](size_t j) {
    return model_.problem().onSubdomains(unknowns.sharedOut(x + j * unknowns.size()));
  });
  inOneBlock(addressesOf(values),
             [&](LocalVectors& block) { model_.solver().method()->precondition(block, columns); });
  for (LocalVectors& column : values) column = model_.problem().onPatches(std::move(column));
  write(std::move(values), y);
  status_.iterations += columns;
  model_.context().report().eigensolverStep(++blocks_, status_.iterations);
}

}  // namespace Ieti::Details

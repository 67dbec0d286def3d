#include "Ieti_PatchAssembler.hpp"

#include "Ieti_Coefficients.hpp"

namespace Ieti::Details {

namespace {

// Terms that differentiate only one function have row sums too. They are what the matrix has beyond
// its reaction.
void addRowSumsOfMixedTerms(const Form& form, StencilMatrix& matrix) {
  const int nodes = matrix.size() / form.components;
  for (int d = 0; d < form.components; ++d) {
    const auto isMixed = [&](const Term& term) {
      return term.trial == d && term.trialDerivative == noDerivative && !term.isReaction();
    };
    if (!anyOf(form.terms, isMixed)) continue;
    std::vector<double> sums = times(-1, matrix.timesConstant(d));
    sums.resize(matrix.size(), 0.0);
    matrix.addRowsTo(tabulated(nodes, [&](int i) { return d * nodes + i; }), sums.data());
    for (int c = 0; c < form.components; ++c)
      std::copy_n(&sums[c * nodes], nodes, matrix.rowSums(c, d, false).begin());
  }
}

}  // namespace

PatchAssembler::System PatchAssembler::assemble(const PatchSpace& space, int points,
                                                const Form& form, const Fields& load,
                                                std::unique_ptr<StencilMatrix> blank) {
  const QuadratureGrid grid(space, points);
  System system;
  system.stiffness =
      blank ? std::move(blank) : std::make_unique<StencilMatrix>(space, form.components);
  system.load.assign(system.stiffness->size(), 0.0);
  const SumFactorization sums(grid, *system.stiffness);
  for (int c = 0; c < form.components; ++c)
    for (int d = c; d < form.components; ++d) assemblePart(grid, form, load, c, d, sums, system);
  if (space.rational) system.stiffness->scale(space.weights());
  addRowSumsOfMixedTerms(form, *system.stiffness);
  system.load = space.weighted(std::move(system.load));
  return system;
}

void PatchAssembler::assemblePart(const QuadratureGrid& grid, const Form& form, const Fields& load,
                                  int c, int d, const SumFactorization& sums, System& system) {
  const PatchSpace& space = grid.space;
  const PartCoefficients part(space, form, c, d);
  const CoefficientLayout& layout = part.layout();
  const bool hasReaction = part.hasReaction(),
             loaded = c == d && !load.empty() && load[c]->uniformValue(space.label) != 0.0;
  double* coefficients =
      scratch(coefficients_, (layout.arrays() + (hasReaction ? 2 : 1)) * grid.points());
  double *density = coefficients + layout.arrays() * grid.points(),
         *reaction = density + grid.points();

  ChunkTally tally(space);
  forEachChunk(grid, [&](const Chunk& chunk) {
    form.evaluate(chunk.points(space), chunk.materials);
    if (d == 0) tally.add(chunk);
    part.store(chunk, coefficients + chunk.offset, grid.points());
    part.storeReaction(chunk, reaction);
    if (loaded) storeLoad(chunk, space, *load[c], density);
  });
  if (d == 0) {
    tally.refuseLargeFold();
    system.minCoefficient = tally.minCoefficient();
    system.measure = tally.measure();
  }
  sums.write(c, d, layout, coefficients, workspace_);
  const int nodes = volume(space.size());
  if (loaded) grid.integrate(density, &system.load[static_cast<size_t>(c) * nodes]);
  if (!hasReaction) return;
  std::vector<double> rowSums(nodes, 0.0);
  grid.integrate(reaction, rowSums.data());
  system.stiffness->rowSums(c, c) = space.weighted(std::move(rowSums));
}

std::vector<double> PatchAssembler::integrate(const PatchSpace& space, int points,
                                              const Fields& fields) {
  const QuadratureGrid grid(space, points);
  const size_t nodes = volume(space.size());
  std::vector<double> integrals(fields.size() * nodes, 0.0);
  double* density = scratch(coefficients_, grid.points());
  for (size_t f = 0; f < fields.size(); ++f) {
    if (fields[f]->uniformValue(space.label) == 0.0) continue;
    forEachChunk(grid, [&](const Chunk& chunk) { storeLoad(chunk, space, *fields[f], density); });
    grid.integrate(density, &integrals[f * nodes]);
  }
  return space.weighted(std::move(integrals));
}

}  // namespace Ieti::Details

#include "Ieti_PatchForms.hpp"

#include "Ieti_BoundaryData.hpp"
#include "Ieti_DgTerms.hpp"
#include "Ieti_DomainStatistics.hpp"
#include "Ieti_KroneckerAssembly.hpp"
#include "Ieti_SideIntegrals.hpp"
#include "Ieti_SurrogateAxes.hpp"

namespace Ieti::Details {

std::shared_ptr<const Equation> PatchForms::equation() const {
  const std::shared_ptr<const Equation>& physical = rank_.discretization.problem.equation;
  if (massFactor_ > 0) return withMass(physical->linearization(), massFactor_);
  return physical->tangent ? physical->tangent : physical;
}

bool PatchForms::hasWeakConditions(int s) const {
  return hasRobinSide(rank_.discretization, rank_.patches[s]) || rank_.dg[s].hasConditions();
}

std::vector<SideMass> PatchForms::assembleRobinSides(int s, MatrixSummary& summary) const {
  const Discretization& discretization = rank_.discretization;
  std::vector<SideMass> sides;
  for (const auto& [side, condition] : naturalSidesOf(discretization, rank_.patches[s]))
    for (const SideWeight& weight : robinWeightsOf(discretization.problem.conditions[condition])) {
      SideMass mass = assembleSideMass(rank_.space(s), side, weight);
      if (countOf(mass.rowSums, 0.0) == count(mass.rowSums)) continue;
      for (const auto& [c, d] : mass.blocks)
        summary.robinRowSums[side.side].push_back({c, d, mass.rowSums});
      sides.push_back(std::move(mass));
    }
  return sides;
}

void PatchForms::addSurrogate(int s, const MatrixSummary& summary, GridMatrix& matrix) const {
  const PatchSpace& space = rank_.space(s);
  const int nodes = volume(space.size());
  const SurrogateAxes axes(rank_.discretization, rank_.patches[s]);
  SideReactions ofSides{};
  for (int side = 0; side < 6; ++side) {
    if (summary.robinRowSums[side].empty()) continue;
    std::vector<double> sums(matrix.size(), 0.0);
    for (const RowSums& block : summary.robinRowSums[side])
      axes.addReaction(block, functionsOn(space, {rank_.patches[s], side}), sums);
    for (int i = 0; i < count(sums); ++i) ofSides[i / nodes][side] += sums[i];
  }
  std::vector<double> reaction(matrix.rowSums().empty() ? 0 : matrix.size(), 0.0);
  for (const RowSums& block : matrix.rowSums())
    axes.addReaction(block, indicesBelow(nodes), reaction);
  Surrogate surrogate = approximateSeparably(space, *equation(), reaction, ofSides, axes.byNode());
  axes.describeTurns(matrix, surrogate);
  matrix.setSeparableApproximation(std::move(surrogate));
}

std::vector<AssembledPatch> PatchForms::assemble(const Strategy& strategy, double tolerance) {
  const Discretization& discretization = rank_.discretization;
  iteratesOnMatrices_ = strategy.inexact();
  // The materials may have changed since the strategy was chosen, so they are looked at again.
  double coefficientError = 0;
  if (iteratesOnMatrices_ && discretization.domain.dimension() == 3)
    coefficientError =
        allowedCoefficientError(rank_.comm, discretization,
                                allPatchStatistics(rank_.comm, discretization, false), tolerance);
  // Allocated in one go, small matrices lie side by side, and their memory can later hold factors.
  std::vector<std::unique_ptr<StencilMatrix>> blanks(rank_.size());
  if (!iteratesOnMatrices_)
    rank_.forEach("Ieti::allocate", [&](int s) {
      blanks[s] =
          std::make_unique<StencilMatrix>(rank_.space(s), discretization.equation().components);
    });

  std::vector<AssembledPatch> assembled(rank_.size());
  rank_.assembleEach("Ieti::assemble", [&](int s, PatchAssembler& assembler) {
    const bool approximated = iteratesOnMatrices_ && strategy.approximated[rank_.patches[s]];
    std::optional<AssembledPatch> products;
    if (approximated) products = assembleKroneckerProducts(s, coefficientError);
    const auto format = approximated ? MatrixFormat::StencilWithSurrogate : MatrixFormat::Stencil;
    assembled[s] = products ? std::move(*products)
                            : assembleStencil(s, assembler, format, std::move(blanks[s]));
    summaries_[s] = assembled[s].summary;
    matrices_[s] = assembled[s].matrix;
  });
  const int compressed = sumOver(summaries_, [](const MatrixSummary& summary) {
    return summary.format == MatrixFormat::KroneckerProducts ? 1 : 0;
  });
  compressedCount_ = iteratesOnMatrices_ ? static_cast<int>(sumAll(rank_.comm, compressed)) : 0;
  matrixError_ = compressedCount_ > 0 ? allowedMatrixError(tolerance) : 0;
  return assembled;
}

AssembledPatch PatchForms::assembleStencil(int s, PatchAssembler& assembler, MatrixFormat format,
                                           std::unique_ptr<StencilMatrix> blank) const {
  const std::shared_ptr<const Equation> form = equation();
  const PatchSpace& space = rank_.space(s);
  const DgPatch& dg = rank_.dg[s];
  PatchAssembler::System inside =
      assembler.assemble(space, space.assemblyPoints, *form, form->load, std::move(blank));
  StencilMatrix& stencil = *inside.stiffness;
  AssembledPatch patch{
      nullptr, std::move(inside.load), {format, inside.minCoefficient, inside.measure}};
  MatrixSummary& summary = patch.summary;

  for (const SideMass& side : assembleRobinSides(s, summary)) {
    side.addTo(stencil);
    side.addRowSumsTo(stencil, space.size());
  }
  if (format == MatrixFormat::StencilWithSurrogate) addSurrogate(s, summary, stencil);
  if (dg.sides.empty()) {
    patch.matrix = std::move(inside.stiffness);
  } else {
    DgTerms terms = assembleDgTerms(dg, stencil);
    summary.heldWeakly = !terms.dirichletRowSums.empty();
    for (const DgTerms::Total& total : terms.totals)
      summary.weightsOnParts.push_back(
          {total.condition, total.component, Functional::nonZerosOf(total.reactionWeights)});
    patch.matrix = std::make_shared<CoupledMatrix>(std::move(inside.stiffness), dg.layout,
                                                   terms.matrix, std::move(terms.dirichletRowSums));
  }
  summary.trace = sumOf(patch.matrix->diagonal());
  summary.reaction = sumOf(stencil.reaction());
  return patch;
}

std::optional<AssembledPatch> PatchForms::assembleKroneckerProducts(int s,
                                                                    double coefficientError) const {
  auto inside = assembleKronecker(rank_.space(s), *equation(), coefficientError);
  if (!inside) return std::nullopt;
  MatrixSummary summary{MatrixFormat::KroneckerProducts, inside->minCoefficient, inside->measure};
  std::unique_ptr<GridMatrix> matrix = std::move(inside->stiffness);
  if (std::vector<SideMass> sides = assembleRobinSides(s, summary); !sides.empty())
    matrix = std::make_unique<RobinMatrix>(rank_.space(s), std::move(matrix), std::move(sides));
  addSurrogate(s, summary, *matrix);
  summary.trace = sumOf(matrix->diagonal());
  summary.reaction = sumOf(matrix->reaction());
  return AssembledPatch{std::move(matrix), std::move(inside->load), std::move(summary)};
}

std::shared_ptr<const PatchMatrix> PatchForms::matrixOf(int s, PatchAssembler& assembler) const {
  if (auto matrix = heldMatrix(s)) return matrix;
  return assembleStencil(s, assembler).matrix;
}

}  // namespace Ieti::Details

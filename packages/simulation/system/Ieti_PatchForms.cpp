#include "Ieti_PatchForms.hpp"

#include <atomic>

#include "Ieti_BoundaryData.hpp"
#include "Ieti_BoundaryTotals.hpp"
#include "Ieti_DgTerms.hpp"
#include "Ieti_DomainStatistics.hpp"
#include "Ieti_KroneckerAssembly.hpp"
#include "Ieti_SideIntegrals.hpp"
#include "Ieti_StrategyChoice.hpp"

namespace Ieti::Details {

bool PatchForms::hasWeakConditions(int s) const {
  return hasRobinSide(rank_.discretization, rank_.patches[s]) || rank_.dg[s].hasConditions();
}

MatrixFormat PatchForms::preferredFormat(int s, const Strategy& strategy) const {
  const int patch = rank_.patches[s];
  if (strategy.approximated.empty() || !strategy.approximated[patch]) return MatrixFormat::Stencil;
  return allowsKroneckerMatrix(rank_.discretization, patch, !rank_.dg[s].sides.empty())
             ? MatrixFormat::KroneckerProducts
             : MatrixFormat::StencilWithSurrogate;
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
  std::atomic<int> compressed{0};
  rank_.assembleEach("Ieti::assemble", [&](int s, PatchAssembler& assembler) {
    MatrixFormat format = preferredFormat(s, strategy);
    std::optional<AssembledPatch> products;
    if (format == MatrixFormat::KroneckerProducts)
      products = assembleKroneckerProducts(s, coefficientError);
    if (products) ++compressed;
    format = std::min(format, MatrixFormat::StencilWithSurrogate);
    assembled[s] = products ? std::move(*products)
                            : assembleStencil(s, assembler, format, std::move(blanks[s]));
    summaries_[s] = assembled[s].summary;
    matrices_[s] = assembled[s].matrix;
  });
  compressedCount_ = iteratesOnMatrices_ ? static_cast<int>(sumAll(rank_.comm, compressed)) : 0;
  matrixError_ = compressedCount_ > 0 ? allowedMatrixError(tolerance) : 0;
  return assembled;
}

AssembledPatch PatchForms::assembleStencil(int s, PatchAssembler& assembler, MatrixFormat format,
                                           std::unique_ptr<StencilMatrix> blank) const {
  const Discretization& discretization = rank_.discretization;
  const Equation& equation = discretization.equation();
  const PatchSpace& space = rank_.space(s);
  const DgPatch& dg = rank_.dg[s];
  PatchAssembler::System inside =
      assembler.assemble(space, space.assemblyPoints, equation, equation.load, std::move(blank));
  StencilMatrix& stencil = *inside.stiffness;
  AssembledPatch patch{
      nullptr, std::move(inside.load), {format, inside.minCoefficient, inside.measure}};
  MatrixSummary& summary = patch.summary;

  for (const auto& [side, condition] : naturalSidesOf(discretization, dg.patch))
    if (const FieldPtr& coefficient = discretization.problem.conditions[condition].coefficient)
      summary.robinRowSums[side.side] = addSideMass(space, side, *coefficient, stencil);
  if (format == MatrixFormat::StencilWithSurrogate) {
    SideReactions ofSides{};
    for (int side = 0; side < 6; ++side) ofSides[side] = sumOf(summary.robinRowSums[side]);
    stencil.setSeparableApproximation(
        approximateSeparably(space, equation, stencil.reaction(), ofSides));
  }
  if (dg.sides.empty()) {
    patch.matrix = std::move(inside.stiffness);
  } else {
    DgTerms terms = assembleDgTerms(dg, stencil);
    summary.heldWeakly = !terms.dirichletRowSums.empty();
    for (const DgTerms::Total& total : terms.totals)
      summary.weightsOnParts.push_back(
          {total.condition, total.component, nonZerosOf(total.reactionWeights)});
    patch.matrix = std::make_shared<CoupledMatrix>(std::move(inside.stiffness), dg.layout,
                                                   terms.matrix, std::move(terms.dirichletRowSums));
  }
  summary.trace = sumOf(patch.matrix->diagonal());
  summary.reaction = sumOf(stencil.reaction());
  return patch;
}

std::optional<AssembledPatch> PatchForms::assembleKroneckerProducts(int s,
                                                                    double coefficientError) const {
  const Equation& equation = rank_.discretization.equation();
  auto inside = assembleKronecker(rank_.space(s), equation, coefficientError);
  if (!inside) return std::nullopt;
  KroneckerMatrix& matrix = *inside->stiffness;
  matrix.setSeparableApproximation(
      approximateSeparably(rank_.space(s), equation, matrix.reaction(), {}));
  const MatrixSummary summary{MatrixFormat::KroneckerProducts, inside->minCoefficient,
                              inside->measure, sumOf(matrix.diagonal()), sumOf(matrix.reaction())};
  return AssembledPatch{std::move(inside->stiffness), std::move(inside->load), summary};
}

std::shared_ptr<const PatchMatrix> PatchForms::matrixOf(int s, PatchAssembler& assembler) const {
  if (auto matrix = heldMatrix(s)) return matrix;
  return assembleStencil(s, assembler).matrix;
}

}  // namespace Ieti::Details

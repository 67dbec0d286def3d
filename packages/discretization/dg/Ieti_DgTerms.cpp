#include "Ieti_DgTerms.hpp"

#include "Ieti_ExposedCell.hpp"

namespace Ieti::Details {
namespace {

void addPenaltyTerms(const CellView& view, HalfMatrix& matrix) {
  std::vector<CellView::Block> diagonal, penalties;
  for (int c = 0; c < view.layout.components; ++c) {
    diagonal.push_back({c, c});
    for (int d = 0; d < view.layout.components; ++d)
      penalties.push_back({c, d, view.flux.penalty()[c][d]});
  }
  const std::vector<double> weights = view.weights();
  view.addFluxTerms(weights, diagonal, matrix);
  view.addMassTerms(weights, penalties, matrix);
}

// The weights of a total in component c are its terms applied to the constant of that component.
void addRowSums(const DgPatch& dg, DgTerms& terms, StencilMatrix& stencil) {
  const PatchLayout& layout = dg.layout;
  for (const auto& [condition, c, load, weights] : terms.totals)
    if (dg.discretization.problem.conditions[condition].type == ConditionType::Dirichlet) {
      terms.dirichletRowSums.resize(layout.components, std::vector(weights.size(), 0.0));
      addScaled(1, weights, terms.dirichletRowSums[c]);
    } else {
      for (int i = 0; i < layout.ownSize(); ++i)
        if (weights[i] != 0)
          stencil.rowSums(layout.componentOf(i), c)[layout.nodeOf(i)] += weights[i];
    }
}

}  // namespace

DgTerms::Total& DgTerms::totalOf(int condition, int component) {
  for (Total& total : totals)
    if (total.condition == condition && total.component == component) return total;
  return totals.emplace_back(Total{condition, component});
}

std::vector<double>& DgTerms::weightsOf(int condition, int component, int size) {
  std::vector<double>& weights = totalOf(condition, component).reactionWeights;
  weights.resize(size, 0.0);
  return weights;
}

DgTerms assembleDgTerms(const DgPatch& dg, StencilMatrix& stencil) {
  DgTerms terms;
  forEachCell(dg, Cells::All, FluxOffset::Without, [&](const CellView& view) {
    if (view.cell.neighbour)
      addPenaltyTerms(view, terms.matrix);
    else
      ExposedCell(dg, view, 0).addForm(terms);
  });
  addRowSums(dg, terms, stencil);
  return terms;
}

std::vector<DgTerms::Total> addExposedResidual(const DgPatch& dg, double offset,
                                               const std::vector<double>& u,
                                               std::vector<double>& residual) {
  if (!dg.hasConditions()) return {};
  DgTerms terms;
  forEachCell(dg, Cells::Exposed, FluxOffset::With, [&](const CellView& view) {
    ExposedCell(dg, view, offset).addResidual(u, residual, terms);
  });
  return std::move(terms.totals);
}

std::vector<DgTerms::Total> addDgLoads(const DgPatch& dg, double offset,
                                       std::vector<double>& load) {
  return addExposedResidual(dg, offset, {}, load);
}

void addDgThermalLoad(const DgPatch& dg, std::vector<double>& load) {
  if (dg.sides.empty() || !dg.discretization.equation().thermal) return;
  forEachCell(dg, Cells::WithNeighbour, FluxOffset::With, [&](const CellView& view) {
    view.addTimesJumps(view.weights(), view.fluxOffset(), load);
  });
}

DgTerms addDgResidual(const DgPatch& dg, double offset, const std::vector<double>& u,
                      std::vector<double>& residual) {
  DgTerms terms;
  forEachCell(dg, Cells::All, FluxOffset::With, [&](const CellView& view) {
    if (view.cell.neighbour)
      addPenaltyTerms(view, terms.matrix);
    else
      ExposedCell(dg, view, offset).addResidual(u, residual, terms);
  });
  return terms;
}

void addExposedLoads(const DgPatch& dg, const PatchSpace& space, std::vector<double>& load) {
  const Problem& problem = dg.discretization.problem;
  const PatchLayout layout{problem.components(), volume(space.size())};
  CellJumps functions;
  for (const auto& [side, cells] : dg.sides) {
    const Trace trace(space, side);
    for (const DgCell& cell : cells) {
      if (cell.conditions.natural < 0) continue;
      functions.evaluate(
          {space.firstActive(cell.points[cell.points.size() / 2].u), {}, {}, cell.points}, trace,
          nullptr);
      const ExposedPoints points(space, side, cell);
      functions.addIntegrals(points.weights(),
                             points.natural(problem.conditions[cell.conditions.natural]), layout,
                             load);
    }
  }
}

double dgEnergy(const DgPatch& dg, const std::vector<double>& u, double unit) {
  double energy = 0;
  forEachCell(dg, Cells::All, FluxOffset::With, [&](const CellView& view) {
    energy += view.cell.neighbour ? view.penaltyEnergy(view.jumpsOf(u), u, unit)
                                  : ExposedCell(dg, view, 0).energyOf(u, unit);
  });
  return energy;
}

void addResidualOfNeighbours(const DgPatch& dg, const std::vector<double>& u,
                             std::vector<double>& residual) {
  if (dg.sides.empty()) return;
  forEachCell(dg, Cells::WithNeighbour, FluxOffset::With, [&](const CellView& view) {
    const PointVectors jumps = view.jumpsOf(u), offsets = view.fluxOffset();
    PointVectors traction = view.fluxOf(u);
    for (int q = 0; q < view.points(); ++q)
      traction[q] += offsets[q] - view.flux.penalty() * jumps[q];
    view.addTimesJumps(view.weights(), traction, residual);
    view.addTimesFluxes(view.weights(), jumps, residual);
  });
}

void addFluxesOfNeighbours(const DgPatch& dg, const std::vector<double>& u,
                           std::vector<double>& residual,
                           const std::function<void(const DgCell&, double)>& noteJump) {
  if (dg.sides.empty()) return;
  forEachCell(dg, Cells::WithNeighbour, FluxOffset::With, [&](const CellView& view) {
    const PointVectors jumps = view.jumpsOf(u), offsets = view.fluxOffset();
    PointVectors flux = view.fluxOf(u);
    double energy = 0;
    for (int q = 0; q < view.points(); ++q) {
      flux[q] += offsets[q];
      energy += view.cell.points[q].weight * dot(jumps[q], view.flux.penalty() * jumps[q]);
    }
    view.addTimesJumps(view.weights(), flux, residual);
    noteJump(view.cell, energy);
  });
}

void removeExposedPenalty(const DgPatch& dg, const std::vector<double>& u,
                          std::vector<double>& residual,
                          const std::function<void(const DgCell&, double)>& noteJump) {
  if (!dg.hasConditions()) return;
  forEachCell(dg, Cells::Exposed, FluxOffset::Without, [&](const CellView& view) {
    noteJump(view.cell, ExposedCell(dg, view, 0).removePenalty(u, residual));
  });
}

}  // namespace Ieti::Details

#include "Ieti_CellView.hpp"

namespace Ieti::Details {
namespace {

// From the flux's own points to those of the cell.
PointVectors interpolated(const CellView& view, const PointVectors& atFluxPoints) {
  PointVectors values(view.points());
  const double* factor = view.lagrange.data();
  for (Point& value : values)
    for (const Point& known : atFluxPoints) value += *factor++ * known;
  return values;
}

}  // namespace

std::vector<double> CellView::weights() const {
  return mapped(cell.points, [](const DgPoint& point) { return point.weight; });
}

PointVectors CellView::jumpsOf(const std::vector<double>& u) const {
  return tabulated(points(), [&](int q) { return jumps.of(q, layout, u); });
}

PointVectors CellView::fluxOf(const std::vector<double>& u) const {
  const std::vector<double> own = pick(u, flux.unknowns());
  PointVectors values(flux.points());
  for (int q = 0; q < flux.points(); ++q)
    for (int c = 0; c < layout.components; ++c)
      values[q][c] = dot(flux.at(c, q), own.data(), own.size());
  return interpolated(*this, values);
}

PointVectors CellView::fluxOffset() const {
  return interpolated(*this, tabulated(flux.points(), [&](int q) { return flux.offsetAt(q); }));
}

double CellView::penaltyEnergy(const PointVectors& jumpsAtPoints, const std::vector<double>& u,
                               double unit) const {
  const PointVectors ofGradient = fluxOf(u), thermal = fluxOffset();
  return sumOver(indicesBelow(points()), [&](int q) {
    const Point& jump = jumpsAtPoints[q];
    return cell.points[q].weight *
           dot(jump, flux.penalty() * jump - 2 * (ofGradient[q] + thermal[q] / unit));
  });
}

void CellView::addTimesJumps(const std::vector<double>& weights, const PointVectors& vectors,
                             std::vector<double>& load) const {
  jumps.addIntegrals(weights, vectors, layout, load);
}

void CellView::addTimesFluxes(const std::vector<double>& weights, const PointVectors& vectors,
                              std::vector<double>& load) const {
  for (int c = 0; c < layout.components; ++c) {
    std::vector<double> moments(flux.points(), 0.0);
    for (int q = 0; q < points(); ++q)
      addScaled(weights[q] * vectors[q][c], &lagrange[q * moments.size()], moments.data(),
                moments.size());
    for (int q = 0; q < flux.points(); ++q)
      for (size_t i = 0; moments[q] != 0 && i < flux.unknowns().size(); ++i)
        load[flux.unknowns()[i]] += moments[q] * flux.at(c, q)[i];
  }
}

// Between the flux side and the neighbour only the neighbour's rows have the entry, and so it is
// not halved.
void CellView::addMassTerms(const std::vector<double>& weights, const std::vector<Block>& blocks,
                            HalfMatrix& matrix) const {
  std::vector<double> mass, row;
  std::vector<int> columns;
  for (int a = 0; a < count(jumps.nodes); ++a) {
    const bool isOwn = a < jumps.ownNodes;
    mass.assign(isOwn ? jumps.ownNodes : jumps.nodes.size(), 0.0);
    for (int q = 0; q < points(); ++q)
      addScaled(weights[q] * jumps.at(q)[a], jumps.at(q), mass.data(), mass.size());
    row.resize(mass.size());
    columns.resize(mass.size());
    for (const auto& [test, trial, factor] : blocks) {
      for (int b = 0; b < count(mass); ++b) {
        columns[b] = layout.unknown(jumps.nodes[b], trial);
        row[b] = (isOwn == (b < jumps.ownNodes) ? factor / 2 : factor) * mass[b];
      }
      matrix.add(layout.unknown(jumps.nodes[a], test), columns, row.data());
    }
  }
}

void CellView::addFluxTerms(const std::vector<double>& weights, const std::vector<Block>& blocks,
                            HalfMatrix& matrix) const {
  std::vector<double> moments, row;
  for (int a = 0; a < count(jumps.nodes); ++a) {
    moments.assign(flux.points(), 0.0);
    for (int q = 0; q < points(); ++q)
      addScaled(weights[q] * jumps.at(q)[a], &lagrange[q * moments.size()], moments.data(),
                moments.size());
    for (const auto& [test, trial, factor] : blocks) {
      row.assign(flux.unknowns().size(), 0.0);
      for (int q = 0; q < flux.points(); ++q)
        addScaled(-factor * moments[q], flux.at(trial, q), row.data(), row.size());
      matrix.add(layout.unknown(jumps.nodes[a], test), flux.unknowns(), row.data());
    }
  }
}

void forEachCell(const DgPatch& dg, Cells which, FluxOffset offset,
                 const std::function<void(const CellView&)>& visit) {
  const Equation& equation = dg.discretization.equation();
  std::array<bool, 6> penalized{};
  for (const auto& [side, cells] : dg.sides)
    penalized[side.side] = anyOf(cells, [](const DgCell& cell) { return cell.isPenalized(); });
  const QuadratureGrid grid(dg.space, dg.space.assemblyPoints);
  std::optional<PatchTemperature> temperature;
  if (offset == FluxOffset::With && equation.thermal)
    temperature.emplace(dg.discretization, dg.patch);
  NeighbourTraces traces(dg.discretization.spaces);
  CellJumps jumps;
  std::vector<double> lagrange;
  for (const auto& [side, cells] : dg.sides) {
    const Trace own(dg.space, side);
    ElementFlux flux(grid, equation, side, penalized, temperature ? &*temperature : nullptr);
    for (const DgCell& cell : cells) {
      if (which == (cell.neighbour ? Cells::Exposed : Cells::WithNeighbour)) continue;
      jumps.evaluate(cell, own, cell.neighbour ? &traces.of(*cell.neighbour) : nullptr);
      if (cell.isPenalized()) {
        flux.moveTo(cell.first);
        lagrange.resize(cell.points.size() * flux.points());
        for (size_t q = 0; q < cell.points.size(); ++q)
          flux.lagrange(cell.points[q].u, &lagrange[q * flux.points()]);
      }
      visit(CellView{dg.layout, side, cell, jumps, flux, lagrange});
    }
  }
}

}  // namespace Ieti::Details

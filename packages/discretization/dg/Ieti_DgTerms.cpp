#include "Ieti_DgTerms.hpp"

#include "Ieti_CellValues.hpp"
#include "Ieti_ElementFlux.hpp"

namespace Ieti::Details {
namespace {

/// One cell, with all that its terms need.
struct CellView {
  /// Whether component c has a jump that is penalized.
  bool isHeld(int c) const { return cell.neighbour || cell.conditions.dirichlet[c] >= 0; }
  int points() const { return count(cell.points); }
  const double* lagrangeAt(int point) const { return &lagrange[point * flux.points()]; }

  const Side& side;
  const DgCell& cell;
  const CellJumps& jumps;
  /// These two are set only if some component is held.
  const ElementFlux& flux;
  const std::vector<double>& lagrange;
};

bool isPenalized(const DgCell& cell) { return cell.neighbour || cell.conditions.fixesSome(); }

enum class Cells { All, Exposed };

template <class Visit>
void forEachCell(const DgPatch& dg, Cells which, const Visit& visit) {
  std::array<bool, 6> penalized{};
  for (const auto& [side, cells] : dg.sides) penalized[side.side] = anyOf(cells, isPenalized);
  const QuadratureGrid grid(dg.space, dg.space.assemblyPoints);
  NeighbourTraces traces(dg.discretization.spaces);
  CellJumps jumps;
  std::vector<double> lagrange;
  for (const auto& [side, cells] : dg.sides) {
    const Trace own(dg.space, side);
    ElementFlux flux(grid, dg.discretization.equation(), side, penalized);
    for (const DgCell& cell : cells) {
      if (which == Cells::Exposed && cell.neighbour) continue;
      jumps.evaluate(cell, own, cell.neighbour ? &traces.of(*cell.neighbour) : nullptr);
      if (isPenalized(cell)) {
        flux.moveTo(cell.first);
        lagrange.resize(cell.points.size() * flux.points());
        for (size_t q = 0; q < cell.points.size(); ++q)
          flux.lagrange(cell.points[q].u, &lagrange[q * flux.points()]);
      }
      visit(CellView{side, cell, jumps, flux, lagrange});
    }
  }
}

// The natural condition on a cell, or null.
const BoundaryCondition* naturalOn(const Problem& problem, const DgCell& cell) {
  return cell.conditions.natural < 0 ? nullptr : &problem.conditions[cell.conditions.natural];
}

// Adds the integrals of `values` times the functions to component c, and returns their sum.
double addIntegrals(const CellJumps& jumps, const std::vector<double>& weights,
                    const std::vector<double>& values, double* ofComponent) {
  double sum = 0;
  for (int q = 0; q < count(values); ++q)
    for (size_t a = 0; a < jumps.nodes.size(); ++a) {
      const double term = weights[q] * values[q] * jumps.at(q)[a];
      ofComponent[jumps.nodes[a]] += term;
      sum += term;
    }
  return sum;
}

// Component c of t(u) at the cell's points.
std::vector<double> fluxAtPoints(const CellView& view, const std::vector<double>& u, int c) {
  const ElementFlux& flux = view.flux;
  std::vector<double> atNodes(flux.points(), 0.0);
  for (int q = 0; q < flux.points(); ++q)
    for (size_t i = 0; i < flux.unknowns().size(); ++i)
      atNodes[q] += flux.at(c, q)[i] * u[flux.unknowns()[i]];
  return tabulated(view.points(),
                   [&](int q) { return dot(atNodes.data(), view.lagrangeAt(q), flux.points()); });
}

class DgAssembler {
 public:
  DgAssembler(const DgPatch& dg, double offset, std::vector<double>& load)
      : problem_(dg.discretization.problem),
        space_(dg.space),
        layout_(dg.layout),
        offset_(offset),
        load_(load) {}

  /// Adds a cell's terms to the matrix, and the weights of its conditions to the totals.
  void addForm(const CellView& view) {
    if (isPenalized(view.cell)) addPenaltyTerms(view);
    if (view.cell.neighbour) return;
    const ExposedPoints points(space_, view.side, view.cell);
    for (int c = 0; c < layout_.components; ++c)
      if (view.isHeld(c))
        addDirichletWeights(view, c);
      else if (const Field* robin = problem_.robinCoefficient(view.cell.conditions))
        addRobinTerms(view, points, *robin, c);
  }

  /// Adds the data of a cell without a neighbour to the load and the totals.
  void addLoads(const CellView& view) {
    const ExposedPoints points(space_, view.side, view.cell);
    const SideConditions& conditions = view.cell.conditions;
    std::vector<Point> data = points.dirichlet(problem_);
    for (Point& value : data) value[0] -= offset_;
    const Point sums = addDataTerms(view, data, load_);
    const BoundaryCondition* condition = naturalOn(problem_, view.cell);
    for (int c = 0; c < layout_.components; ++c)
      if (view.isHeld(c))
        totalOf(conditions.dirichlet[c], c).load += sums[c];
      else if (condition != nullptr)
        totalOf(conditions.natural, c).load +=
            addIntegrals(view.jumps, points.weights(), points.natural(*condition->values[c]),
                         &load_[layout_.unknown(0, c)]);
  }

  /// For a cell without a neighbour: adds the residual of its terms at u to the load and the
  /// totals.
  void addResidual(const CellView& view, const std::vector<double>& u) {
    const ExposedPoints points(space_, view.side, view.cell);
    const auto values =
        tabulated(view.points(), [&](int q) { return view.jumps.of(q, layout_, u); });
    if (isPenalized(view.cell)) addDirichletResidual(view, points, u, values);
    const BoundaryCondition* condition = naturalOn(problem_, view.cell);
    for (int c = 0; condition != nullptr && c < layout_.components; ++c) {
      if (view.isHeld(c)) continue;
      std::vector<double> flux = points.natural(*condition->values[c]);
      if (condition->coefficient) {
        const std::vector<double> coefficient = points.coefficient(*condition->coefficient);
        for (int q = 0; q < view.points(); ++q) flux[q] -= coefficient[q] * values[q][c];
      }
      totalOf(view.cell.conditions.natural, c).load +=
          addIntegrals(view.jumps, points.weights(), flux, &load_[layout_.unknown(0, c)]);
    }
  }
  DgTerms take() { return std::move(terms_); }

  DgTerms finish(StencilMatrix& stencil) {
    for (const auto& [condition, c, load, weights] : terms_.totals)
      if (problem_.conditions[condition].type == ConditionType::Dirichlet) {
        terms_.dirichletRowSums.resize(layout_.components, std::vector(weights.size(), 0.0));
        addScaled(1, weights, terms_.dirichletRowSums[c]);
      } else {
        for (int i = 0; i < layout_.ownSize(); ++i)
          if (weights[i] != 0) stencil.addReaction(i, weights[i]);
      }
    return std::move(terms_);
  }

 private:
  DgTerms::Total& totalOf(int condition, int c) {
    for (DgTerms::Total& total : terms_.totals)
      if (total.condition == condition && total.component == c) return total;
    return terms_.totals.emplace_back(
        DgTerms::Total{condition, c, 0, std::vector<double>(layout_.size(), 0.0)});
  }

  // Row a of the cell's mass matrix, times `factor`, into the rows of component c and the columns
  // of d. Between the flux side and the neighbour only the neighbour's rows have it, and so it is
  // not halved.
  void addMassRow(const CellJumps& jumps, int a, int c, int d, double factor) {
    const int length = a < jumps.ownNodes ? jumps.ownNodes : count(jumps.nodes);
    columns_.resize(length);
    row_.resize(length);
    for (int b = 0; b < length; ++b) {
      columns_[b] = layout_.unknown(jumps.nodes[b], d);
      row_[b] = ((a < jumps.ownNodes) == (b < jumps.ownNodes) ? factor / 2 : factor) * mass_[b];
    }
    terms_.matrix.add(layout_.unknown(jumps.nodes[a], c), columns_, row_.data());
  }

  void addPenaltyTerms(const CellView& view) {
    const CellJumps& jumps = view.jumps;
    const ElementFlux& flux = view.flux;
    for (int a = 0; a < count(jumps.nodes); ++a) {
      mass_.assign(a < jumps.ownNodes ? jumps.ownNodes : jumps.nodes.size(), 0.0);
      moments_.assign(flux.points(), 0.0);
      for (int q = 0; q < view.points(); ++q) {
        const double weighted = view.cell.points[q].weight * jumps.at(q)[a];
        addScaled(weighted, jumps.at(q), mass_.data(), mass_.size());
        addScaled(weighted, view.lagrangeAt(q), moments_.data(), moments_.size());
      }
      for (int c = 0; c < layout_.components; ++c) {
        if (!view.isHeld(c)) continue;
        row_.assign(flux.unknowns().size(), 0.0);
        for (int q = 0; q < flux.points(); ++q)
          addScaled(-moments_[q], flux.at(c, q), row_.data(), row_.size());
        terms_.matrix.add(layout_.unknown(jumps.nodes[a], c), flux.unknowns(), row_.data());
        for (int d = 0; d < layout_.components; ++d)
          if (view.isHeld(d)) addMassRow(jumps, a, c, d, flux.penalty()[c][d]);
      }
    }
  }

  // Adds the integrals of - t(v) . g + v . penalty g, and returns those of penalty g.
  Point addDataTerms(const CellView& view, const std::vector<Point>& data,
                     std::vector<double>& load) {
    const ElementFlux& flux = view.flux;
    Point sums{};
    for (int c = 0; c < layout_.components; ++c) {
      if (!view.isHeld(c)) continue;
      moments_.assign(flux.points(), 0.0);
      for (int q = 0; q < view.points(); ++q) {
        const Point weighted = view.cell.points[q].weight * data[q];
        addScaled(weighted[c], view.lagrangeAt(q), moments_.data(), moments_.size());
        for (size_t a = 0; a < view.jumps.nodes.size(); ++a) {
          const double term = dot(flux.penalty()[c], weighted) * view.jumps.at(q)[a];
          load[layout_.unknown(view.jumps.nodes[a], c)] += term;
          sums[c] += term;
        }
      }
      for (int q = 0; q < flux.points(); ++q)
        for (size_t i = 0; i < flux.unknowns().size(); ++i)
          load[flux.unknowns()[i]] -= moments_[q] * flux.at(c, q)[i];
    }
    return sums;
  }

  void addDirichletWeights(const CellView& view, int c) {
    Point constant{};
    constant[c] = 1;
    addDataTerms(view, std::vector(view.points(), constant),
                 totalOf(view.cell.conditions.dirichlet[c], c).reactionWeights);
  }

  // The data's terms for g - u, and the integrals of t(u) . v. `values` are u at the points.
  void addDirichletResidual(const CellView& view, const ExposedPoints& points,
                            const std::vector<double>& u, const std::vector<Point>& values) {
    std::vector<Point> difference = points.dirichlet(problem_);
    for (int q = 0; q < view.points(); ++q)
      for (int c = 0; c < layout_.components; ++c)
        if (view.isHeld(c))
          difference[q][c] = difference[q][c] - (c == 0 ? offset_ : 0) - values[q][c];
    const Point sums = addDataTerms(view, difference, load_);
    const auto weights =
        mapped(view.cell.points, [](const DgPoint& point) { return point.weight; });
    for (int c = 0; c < layout_.components; ++c)
      if (view.isHeld(c))
        totalOf(view.cell.conditions.dirichlet[c], c).load +=
            sums[c] + addIntegrals(view.jumps, weights, fluxAtPoints(view, u, c),
                                   &load_[layout_.unknown(0, c)]);
  }

  void addRobinTerms(const CellView& view, const ExposedPoints& points, const Field& field, int c) {
    const std::vector<double> coefficient = points.coefficient(field);
    addIntegrals(view.jumps, points.weights(), coefficient,
                 &totalOf(view.cell.conditions.natural, c).reactionWeights[layout_.unknown(0, c)]);
    for (int a = 0; a < view.jumps.ownNodes; ++a) {
      mass_.assign(view.jumps.ownNodes, 0.0);
      for (int q = 0; q < view.points(); ++q)
        addScaled(points.weights()[q] * coefficient[q] * view.jumps.at(q)[a], view.jumps.at(q),
                  mass_.data(), mass_.size());
      addMassRow(view.jumps, a, c, c, 1);
    }
  }

  const Problem& problem_;
  const PatchSpace& space_;
  const PatchLayout layout_;
  const double offset_;
  std::vector<double>& load_;
  DgTerms terms_;
  std::vector<double> mass_, moments_, row_;
  std::vector<int> columns_;
};

double penaltyEnergy(const CellView& view, const std::vector<Point>& jumps,
                     const std::vector<double>& u, int components) {
  double energy = 0;
  for (int c = 0; c < components; ++c) {
    const std::vector<double> flux = fluxAtPoints(view, u, c);
    for (int q = 0; q < view.points(); ++q)
      energy += view.cell.points[q].weight * jumps[q][c] *
                (dot(view.flux.penalty()[c], jumps[q]) - 2 * flux[q]);
  }
  return energy;
}

}  // namespace

DgTerms assembleDgTerms(const DgPatch& dg, StencilMatrix& stencil) {
  std::vector<double> noLoad;
  DgAssembler assembler(dg, 0, noLoad);
  forEachCell(dg, Cells::All, [&](const CellView& view) { assembler.addForm(view); });
  return assembler.finish(stencil);
}

std::vector<DgTerms::Total> addDgLoads(const DgPatch& dg, double offset,
                                       std::vector<double>& load) {
  if (!dg.hasConditions()) return {};
  DgAssembler assembler(dg, offset, load);
  forEachCell(dg, Cells::Exposed, [&](const CellView& view) { assembler.addLoads(view); });
  return assembler.take().totals;
}

DgTerms addDgResidual(const DgPatch& dg, double offset, const std::vector<double>& u,
                      std::vector<double>& residual) {
  DgAssembler assembler(dg, offset, residual);
  forEachCell(dg, Cells::All, [&](const CellView& view) {
    if (view.cell.neighbour)
      assembler.addForm(view);
    else
      assembler.addResidual(view, u);
  });
  return assembler.take();
}

void addExposedLoads(const DgPatch& dg, const PatchSpace& space, std::vector<double>& load) {
  const Problem& problem = dg.discretization.problem;
  CellJumps functions;
  for (const auto& [side, cells] : dg.sides) {
    const Trace trace(space, side);
    for (const DgCell& cell : cells) {
      const BoundaryCondition* condition = naturalOn(problem, cell);
      if (condition == nullptr) continue;
      functions.evaluate(
          {space.firstActive(cell.points[cell.points.size() / 2].u), {}, {}, cell.points}, trace,
          nullptr);
      const ExposedPoints points(space, side, cell);
      for (int c = 0; c < problem.components(); ++c)
        if (cell.conditions.dirichlet[c] < 0)
          addIntegrals(functions, points.weights(), points.natural(*condition->values[c]),
                       &load[static_cast<size_t>(c) * volume(space.size())]);
    }
  }
}

double dgEnergy(const DgPatch& dg, const std::vector<double>& u, double unit) {
  const Problem& problem = dg.discretization.problem;
  double energy = 0;
  forEachCell(dg, Cells::All, [&](const CellView& view) {
    std::vector<Point> held(view.points()), free(held.size());
    for (int q = 0; q < view.points(); ++q) {
      const Point jump = view.jumps.of(q, dg.layout, u);
      for (int c = 0; c < problem.components(); ++c) (view.isHeld(c) ? held : free)[q][c] = jump[c];
    }
    if (!view.cell.neighbour) {
      const ExposedPoints points(dg.space, view.side, view.cell);
      const std::vector<Point> data = points.dirichlet(problem);
      for (int q = 0; q < view.points(); ++q) held[q] = held[q] - (1 / unit) * data[q];
      if (const Field* robin = problem.robinCoefficient(view.cell.conditions)) {
        const std::vector<double> coefficient = points.coefficient(*robin);
        for (int q = 0; q < view.points(); ++q)
          energy += points.weights()[q] * coefficient[q] * dot(free[q], free[q]);
      }
    }
    if (isPenalized(view.cell)) energy += penaltyEnergy(view, held, u, problem.components());
  });
  return energy;
}

}  // namespace Ieti::Details

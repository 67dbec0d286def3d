#include "Ieti_Discretize.hpp"

#include <atomic>

#include "Ieti_CellValues.hpp"
#include "Ieti_MappedGrid.hpp"
#include "Ieti_SideIntegrals.hpp"
#include "Ieti_Text.hpp"

namespace Ieti::Details {
namespace {

bool hasReactionSomewhere(const PatchSpace& space, const Equation& equation) {
  std::atomic<bool> found{false};
  forEachChunk(QuadratureGrid(space, space.assemblyPoints), [&](const Chunk& chunk) {
    equation.evaluate(chunk.points(space), chunk.materials);
    for (const Term& term : equation.terms)
      if (const double* values = chunk.materials[term.material];
          term.testDerivative == noDerivative && *std::max_element(values, values + chunk.size) > 0)
        found = true;
  });
  return found;
}

// Whether a Robin coefficient is positive somewhere on the side's exposed parts. Where a neighbour
// covers the side, the coefficient need not even be defined.
bool hasRobinTerm(const Discretization& discretization, const Side& side) {
  const Problem& problem = discretization.problem;
  const PatchSpace& space = discretization.spaces[side.patch];
  if (problem.sides[side.id()].natural < 0) return false;
  if (discretization.domain.topology.kind(side) != SideKind::Partial) {
    const Field* coefficient = problem.robinCoefficient(problem.sides[side.id()]);
    const Entity entity = entityOf(side, space.dimension());
    return coefficient != nullptr &&
           anyOf(integrateOverEntity(space, entity, space.assemblyPoints, coefficient), isPositive);
  }
  for (const DgCell& cell : exposedCellsOn(discretization, side))
    if (const Field* coefficient = problem.robinCoefficient(cell.conditions);
        coefficient != nullptr &&
        anyOf(ExposedPoints(space, side, cell).coefficient(*coefficient), isPositive))
      return true;
  return false;
}

/// One connected component. An affine function vanishes on a side if it does at its control points.
struct Body {
  void hold(const Patch& patch, const Side& side, int c) {
    for (const Index& i : closureOf(side, patch.size())) supports.hold(patch.point(i), c);
  }
  void addDirichletSides(const Domain& domain, const Problem& problem, int p) {
    patches.push_back(p);
    box.include(domain.patch(p).boundingBox());
    for (int s = 0; s < 2 * domain.dimension(); ++s)
      for (int c = 0; c < problem.components(); ++c)
        if (problem.sides[Side{p, s}.id()].dirichlet[c] >= 0) hold(domain.patch(p), {p, s}, c);
  }

  void addReaction(const Discretization& discretization) {
    const Equation& equation = discretization.equation();
    for (int p : patches) {
      const PatchSpace& space = discretization.spaces[p];
      const bool inside = equation.hasReaction() && hasReactionSomewhere(space, equation);
      for (int s = 0; s < 2 * space.dimension(); ++s)
        if (inside || hasRobinTerm(discretization, {p, s}))
          for (int c = 0; c < equation.components; ++c) hold(*space.geometry, {p, s}, c);
      if (inside) return;
    }
  }

  std::vector<int> patches, vertices;
  Box box;
  Supports supports;
};

std::map<int, Body> findBodies(const Domain& domain, const Problem& problem,
                               const Numbering& numbering) {
  const std::vector<int> first = domain.connectedComponents();
  std::map<int, Body> bodies;
  for (int p = 0; p < domain.size(); ++p) bodies[first[p]].addDirichletSides(domain, problem, p);
  for (int c = 0; c < count(numbering.classes()); ++c)
    if (const EntityClass& glued = numbering.classes()[c]; dimensionOf(glued.entity) == 0)
      bodies[first[glued.patch]].vertices.push_back(c);
  for (const auto& [a, b, orientation] : domain.topology.interfaces) {
    if (domain.topology.kind(a) != SideKind::Periodic) continue;
    const Point middle = a.range(domain.dimension()).centre();
    for (int c = 0; c < problem.components(); ++c)
      bodies[first[a.patch]].supports.tie(domain.patch(a.patch).map(middle).x,
                                          domain.patch(b.patch).map(orientation(middle)).x, c);
  }
  return bodies;
}

// Among equals the vertex of highest valence is pinned: a shared one leaves the dual problem's
// spectrum alone.
void pinVertices(const Domain& domain, const Equation& equation, const Body& body,
                 const NullModeSet& nullModes, Numbering& numbering) {
  constexpr double preference = 1e-3;
  Vectors rows;
  for (int vertex : body.vertices) {
    const EntityClass& glued = numbering.classes()[vertex];
    const Point corner{glued.entity[0] / 2.0, glued.entity[1] / 2.0, glued.entity[2] / 2.0},
        x = domain.patch(glued.patch).map(corner).x;
    for (int c = 0; c < equation.components; ++c) {
      std::vector<double>& row = rows.emplace_back(nullModes.factors.size(), 0.0);
      for (int m = 0; m < count(row) && !glued.fixed(c); ++m)
        row[m] = (1 + preference * count(glued.patches)) * nullModes.value(equation, m, x, c);
    }
  }
  const std::vector<int> chosen = pickIndependent(std::move(rows), rankTolerance).indices;
  if (chosen.size() < nullModes.factors.size())
    refuse("Problem: the connected part of the domain with patch ", domain.parent[body.patches[0]],
           " can still move, and its corners lie on one line, so they cannot stop it; raise "
           "Geometry/Splits");
  for (int row : chosen)
    numbering.pin(body.vertices[row / equation.components], row % equation.components);
}

void findFloatingComponents(Discretization& discretization) {
  auto& [domain, options, problem, spaces, coupling, numbering, floating] = discretization;
  floating.componentOf.assign(domain.size(), -1);
  const Equation& equation = *problem.equation;
  for (auto& [first, body] : findBodies(domain, problem, numbering)) {
    const size_t unheld = body.supports.freeNullModes(equation, body.box).factors.size();
    if (unheld == 0) continue;
    body.addReaction(discretization);
    NullModeSet nullModes = body.supports.freeNullModes(equation, body.box);
    floating.heldByReaction = floating.heldByReaction || nullModes.factors.size() < unheld;
    if (nullModes.factors.empty()) continue;
    pinVertices(domain, equation, body, nullModes, numbering);
    for (int p : body.patches) {
      floating.componentOf[p] = count(floating.components);
      if (!spaces[p].hasConstants())
        refuse(
            "Discretization/Basis: a pure Neumann problem needs the constants, which NURBS below "
            "the geometry's degree lack on patch ",
            domain.parent[p]);
    }
    floating.components.push_back({first, std::move(nullModes)});
  }
}

}  // namespace

std::unique_ptr<Discretization> discretize(Domain domain, SpaceOptions options, Problem problem) {
  std::unique_ptr<Discretization> result(
      new Discretization(std::move(domain), std::move(options), std::move(problem)));
  findFloatingComponents(*result);
  return result;
}

}  // namespace Ieti::Details

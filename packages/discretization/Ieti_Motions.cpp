#include "Ieti_Motions.hpp"

#include <atomic>

#include "Ieti_CellValues.hpp"
#include "Ieti_MappedGrid.hpp"
#include "Ieti_SideIntegrals.hpp"
#include "Ieti_Text.hpp"

namespace Ieti::Details {
namespace {

template <class Visit>
void forEachControlPoint(const Patch& patch, const Side& side, const Visit& visit) {
  const auto [begin, end] = closureOf(entityOf(side, patch.dimension), patch.size());
  forEachIndex(begin, end, [&](const Index& i) { visit(patch.points[flatten(i, patch.size())]); });
}

bool absorbsSomewhere(const PatchSpace& space, const Equation& equation, int points) {
  std::atomic<bool> found{false};
  forEachChunk(QuadratureGrid(space, points), [&](const Chunk& chunk) {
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
bool hasRobinTerm(const Domain& domain, const std::vector<PatchSpace>& spaces,
                  const Problem& problem, const Side& side) {
  const auto coefficientOf = [&](const SideConditions& conditions) {
    return conditions.natural < 0 ? nullptr
                                  : problem.conditions[conditions.natural].coefficient.get();
  };
  const auto anyPositive = [](const std::vector<double>& values) {
    return std::any_of(values.begin(), values.end(), [](double value) { return value > 0; });
  };
  const PatchSpace& space = spaces[side.patch];
  if (problem.sides[side.id()].natural < 0) return false;
  if (domain.topology.kind(side) != SideKind::Partial) {
    const Field* coefficient = coefficientOf(problem.sides[side.id()]);
    return coefficient != nullptr &&
           anyPositive(integrateOverEntity(space, entityOf(side, space.dimension()),
                                           space.assemblyPoints, coefficient));
  }
  for (const SeamCell& cell : exposedCellsOn(domain, spaces, problem, side))
    if (const Field* coefficient = coefficientOf(cell.conditions);
        coefficient != nullptr &&
        anyPositive(ExposedPoints(space, side, cell).coefficient(*coefficient)))
      return true;
  return false;
}

/// One connected piece. An affine function vanishes on a side if it does at its control points.
struct Body {
  void addDirichletSides(const Domain& domain, const Problem& problem, int p) {
    patches.push_back(p);
    box.include(domain.patch(p).boundingBox());
    for (int s = 0; s < 2 * domain.dimension(); ++s)
      for (int c = 0; c < problem.components(); ++c)
        if (problem.sides[Side{p, s}.id()].dirichlet[c] >= 0)
          forEachControlPoint(domain.patch(p), {p, s},
                              [&](const Point& x) { supports.hold(x, c); });
  }

  void addAbsorption(const Domain& domain, const std::vector<PatchSpace>& spaces,
                     const Problem& problem) {
    for (int p : patches) {
      const PatchSpace& space = spaces[p];
      const bool inside = problem.equation->absorbs() &&
                          absorbsSomewhere(space, *problem.equation, space.assemblyPoints);
      for (int s = 0; s < 2 * space.dimension(); ++s) {
        if (!inside && !hasRobinTerm(domain, spaces, problem, {p, s})) continue;
        for (int c = 0; c < problem.components(); ++c)
          forEachControlPoint(*space.geometry, {p, s},
                              [&](const Point& x) { supports.hold(x, c); });
      }
      if (inside) return;
    }
  }

  std::vector<int> patches, vertices;
  Box box;
  Supports supports;
};

std::map<int, Body> findBodies(const Domain& domain, const Problem& problem,
                               const Numbering& numbering) {
  const std::vector<int> first = domain.pieces();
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
                 const MotionSet& motions, Numbering& numbering) {
  constexpr double preference = 1e-3;
  Vectors rows;
  for (int vertex : body.vertices) {
    const EntityClass& glued = numbering.classes()[vertex];
    const Point x = domain.patch(glued.patch)
                        .map({glued.entity[0] / 2.0, glued.entity[1] / 2.0, glued.entity[2] / 2.0})
                        .x;
    for (int c = 0; c < equation.components; ++c) {
      std::vector<double>& row = rows.emplace_back(motions.factors.size(), 0.0);
      for (int m = 0; m < count(row) && !glued.fixed(c); ++m)
        row[m] = (1 + preference * count(glued.patches)) * motions.value(equation, m, x, c);
    }
  }
  const std::vector<int> chosen = pickIndependent(std::move(rows), rankTolerance).indices;
  if (chosen.size() < motions.factors.size())
    refuse("Problem: the piece of the domain with patch ", domain.parent[body.patches[0]],
           " can still move, and its corners lie on one line, so they cannot stop it; raise "
           "Geometry/Splits");
  for (int row : chosen)
    numbering.pin(body.vertices[row / equation.components], row % equation.components);
}

}  // namespace

std::vector<double> MotionFrame::row(const Equation& equation, const Point& x, int c) const {
  std::vector<double> values(equation.motions);
  for (int a = 0; a < equation.motions; ++a)
    values[a] = equation.motion(a, (1 / size) * (x - centre))[c];
  return values;
}

MotionSet MotionSet::all(const Equation& equation, const Box& box) {
  return {MotionFrame(box), nullSpace({}, equation.motions, rankTolerance)};
}

double MotionSet::value(const Equation& equation, int m, const Point& x, int c) const {
  double sum = 0;
  for (int a = 0; a < equation.motions; ++a)
    if (factors[m][a] != 0)
      sum += factors[m][a] * equation.motion(a, (1 / frame.size) * (x - frame.centre))[c];
  return sum;
}

// The coefficients of an affine function are its values at the coefficients of the coordinates.
Vectors MotionSet::on(const PatchSpace& space, const Equation& equation) const {
  const size_t size = volume(space.size());
  std::array<std::vector<double>, 3> offsets;
  for (int k = 0; equation.hasRotations() && !factors.empty() && k < space.coordinates(); ++k)
    offsets[k] = space.interpolant(
        space.inside(), [&](const Index&, const Point& x) { return x[k] - frame.centre[k]; });
  const MotionSet atOrigin{MotionFrame(Box{{}, {}}), factors};
  Vectors result(factors.size());
  for (int m = 0; m < count(factors); ++m)
    for (int c = 0; c < equation.components; ++c) {
      const double constant = atOrigin.value(equation, m, {}, c);
      result[m].resize((c + 1) * size, constant);
      for (int k = 0; k < 3; ++k) {
        Point step{};
        step[k] = 1;
        const double slope = (atOrigin.value(equation, m, step, c) - constant) / frame.size;
        for (size_t i = 0; i < offsets[k].size(); ++i)
          result[m][c * size + i] += slope * offsets[k][i];
      }
    }
  return result;
}

MotionSet Supports::freeMotions(const Equation& equation, const Box& body, double tolerance) const {
  Box extent;
  for (const Hold& hold : holds_) {
    extent.include(hold.x);
    extent.include(hold.y.value_or(hold.x));
  }
  const MotionFrame frame(
      holds_.empty() || extent.diameter() <= tolerance * tolerance * body.diameter() ? body
                                                                                     : extent);
  Vectors rows;
  for (const auto& [x, y, c] : holds_) {
    std::vector<double>& row = rows.emplace_back(frame.row(equation, x, c));
    if (!y) continue;
    const std::vector<double> other = frame.row(equation, *y, c);
    for (size_t a = 0; a < row.size(); ++a) row[a] -= other[a];
  }
  return {frame, nullSpace(std::move(rows), equation.motions, tolerance)};
}

FreePieces::FreePieces(const Domain& domain, const std::vector<PatchSpace>& spaces,
                       const Problem& problem, Numbering& numbering)
    : pieceOf(domain.size(), -1) {
  const Equation& equation = *problem.equation;
  for (auto& [first, body] : findBodies(domain, problem, numbering)) {
    const size_t unheld =
        body.supports.freeMotions(equation, body.box, rankTolerance).factors.size();
    if (unheld == 0) continue;
    body.addAbsorption(domain, spaces, problem);
    MotionSet motions = body.supports.freeMotions(equation, body.box, rankTolerance);
    heldByAbsorption = heldByAbsorption || motions.factors.size() < unheld;
    if (motions.factors.empty()) continue;
    pinVertices(domain, equation, body, motions, numbering);
    for (int p : body.patches) {
      pieceOf[p] = count(pieces);
      if (!spaces[p].hasConstants())
        refuse(
            "Discretization/Basis: a pure Neumann problem needs the constants, which NURBS below "
            "the "
            "geometry's degree lack on patch ",
            domain.parent[p]);
    }
    pieces.push_back({first, std::move(motions)});
  }
}

}  // namespace Ieti::Details

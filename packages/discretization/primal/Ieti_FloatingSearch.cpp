#include "Ieti_FloatingSearch.hpp"

#include <atomic>
#include <map>

#include "Ieti_CellValues.hpp"
#include "Ieti_MappedGrid.hpp"
#include "Ieti_NodeFrames.hpp"
#include "Ieti_PrimalConstraints.hpp"
#include "Ieti_SideIntegrals.hpp"
#include "Ieti_Text.hpp"

namespace Ieti::Details {
namespace {

// The components in which a reaction term is positive somewhere on the patch.
std::vector<int> componentsWithReaction(const PatchSpace& space, const Equation& equation) {
  if (!equation.hasReaction()) return {};
  std::array<std::atomic<bool>, 3> found{};
  forEachChunk(QuadratureGrid(space, space.assemblyPoints), [&](const Chunk& chunk) {
    equation.evaluate(chunk.points(space), chunk.materials);
    for (const Term& term : equation.terms)
      if (const double* values = chunk.materials[term.material];
          term.isReaction() && *std::max_element(values, values + chunk.size) > 0)
        found[term.test] = true;
  });
  return indicesWhere(equation.components, [&](int c) { return found[c].load(); });
}

// The Robin conditions whose coefficient is positive somewhere on the side's exposed parts. Where a
// neighbour covers the side, the coefficient need not even be defined.
std::vector<int> activeRobinConditions(const Discretization& discretization, const Side& side) {
  const Problem& problem = discretization.problem;
  const PatchSpace& space = discretization.spaces[side.patch];
  const SideConditions& conditions = problem.sides[side.id()];
  std::vector<int> found;
  if (conditions.natural < 0) return found;
  if (discretization.domain.topology.kind(side) != SideKind::Partial) {
    const Field* coefficient = problem.robinCoefficient(conditions);
    const Entity entity = entityOf(side, space.dimension());
    if (coefficient != nullptr &&
        anyOf(integrateOverEntity(space, entity, space.assemblyPoints, coefficient), isPositive))
      found.push_back(conditions.natural);
    return found;
  }
  for (const DgCell& cell : exposedCellsOn(discretization, side))
    if (const Field* coefficient = problem.robinCoefficient(cell.conditions);
        coefficient != nullptr && !contains(found, cell.conditions.natural) &&
        anyOf(ExposedPoints(space, side, cell).coefficient(*coefficient), isPositive))
      found.push_back(cell.conditions.natural);
  return found;
}

/// One connected component, and what holds it.
class Body {
 public:
  explicit Body(const Discretization& discretization)
      : discretization_(discretization), domain_(discretization.domain) {}

  void addPatch(int p) {
    patches.push_back(p);
    box_.include(domain_.patch(p).boundingBox());
    for (const Support& support : discretization_.problem.supportsOf(p, domain_.dimension()))
      hold(support);
  }

  void addPeriodicSide(const PatchInterface& interface) {
    const auto& [a, b, orientation] = interface;
    const Patch& patch = domain_.patch(a.patch);
    const Tie tie = Tie().across(domain_, discretization_.problem, a);
    const auto tieAt = [&](const Point& x, const Point& y) {
      for (int c = 0; c < discretization_.problem.components(); ++c)
        supports_.tie(x, tie.turn[c], y, unitVector(c));
    };
    // Under a translation, a null mode differs by the same vector all over the side.
    const Point middle = a.range(domain_.dimension()).centre();
    if (tie.turn == identityTensor)
      return tieAt(patch.map(middle).x, domain_.patch(b.patch).map(orientation(middle)).x);
    for (const Index& i : closureOf(a, patch.size()))
      tieAt(patch.point(i), tie.motion(patch.point(i)));
    allowForRounding(patch);
  }

  /// Reactions, masses and Robin conditions hold as supports do, wherever they are positive.
  void addReactions() {
    const Equation& physical = discretization_.equation();
    const auto shifted = discretization_.problem.isHeldByMass ? withMass(physical, 1) : nullptr;
    const Equation& equation = shifted ? *shifted : physical;
    std::vector<int> inside;
    for (int p : patches) {
      const PatchSpace& space = discretization_.spaces[p];
      if (inside.empty()) {
        inside = componentsWithReaction(space, equation);
        for (int c : inside) hold({p, space.inside(), c, -1});
      }
      if (count(inside) == equation.components) return;
      for (Side side{p, 0}; side.side < 2 * space.dimension(); ++side.side)
        for (int condition : activeRobinConditions(discretization_, side))
          for (int direction : discretization_.problem.conditions[condition].directions)
            hold({p, entityOf(side, space.dimension()), direction, condition, side.side});
    }
  }

  NullModeSet freeNullModes() const {
    return supports_.freeNullModes(discretization_.equation(), box_, tolerance_);
  }

  std::vector<int> patches, vertices;

 private:
  // An affine function vanishes on an entity if it does at the control points.
  void hold(const Support& support) {
    const Patch& patch = domain_.patch(support.patch);
    if (support.direction == alongNormal) return holdAlongNormal({support.patch, support.side});
    for (const Index& i : closureOf(support.entity, patch.size()))
      supports_.hold(patch.point(i), unitVector(support.direction));
  }

  void holdAlongNormal(const Side& side) {
    constexpr int maxSamples = 16;
    const Patch& patch = domain_.patch(side.patch);
    ParameterGrid grid = ParameterGrid::overSpans(patch, maxSamples);
    grid.values[side.direction()] = {side.upper() ? 1.0 : 0.0};
    for (const Point& u : grid.points()) {
      const Point normal = domain_.outwardNormal(side, u);
      supports_.hold(patch.map(u).x, normal);
      if (std::max(maxOf(normal), -minOf(normal)) < 1 - rankTolerance * rankTolerance)
        allowForRounding(patch);
    }
  }

  // Directions that come from rounded control points seem to stop motions that the user means to be
  // free, as that of a shaft in a round bearing.
  void allowForRounding(const Patch& patch) {
    constexpr double errorGrowth = 10;
    tolerance_ = std::clamp(errorGrowth * patch.precision.lastDigit, tolerance_, narrowSupport);
  }

  const Discretization& discretization_;
  const Domain& domain_;
  Box box_;
  Supports supports_;
  double tolerance_ = rankTolerance;
};

std::map<int, Body> findBodies(const Discretization& discretization) {
  const Domain& domain = discretization.domain;
  const std::vector<EntityClass>& classes = discretization.numbering.classes();
  const std::vector<int> first = domain.connectedComponents();
  std::map<int, Body> bodies;
  for (int p = 0; p < domain.size(); ++p)
    bodies.try_emplace(first[p], discretization).first->second.addPatch(p);
  for (int c = 0; c < count(classes); ++c)
    if (dimensionOf(classes[c].entity) == 0)
      bodies.at(first[classes[c].patch]).vertices.push_back(c);
  for (const PatchInterface& interface : domain.topology.interfaces)
    if (domain.topology.kind(interface.first) == SideKind::Periodic)
      bodies.at(first[interface.first.patch]).addPeriodicSide(interface);
  return bodies;
}

// Among equals the vertex of highest valence is pinned: a shared one leaves the dual problem's
// spectrum alone.
void pinVertices(const Body& body, const NullModeSet& nullModes, Discretization& discretization) {
  constexpr double preference = 1e-3;
  const Domain& domain = discretization.domain;
  const Equation& equation = discretization.equation();
  NodeFrames frames(discretization.numbering, discretization.spaces);
  Vectors rows;
  for (int vertex : body.vertices) {
    const EntityClass& glued = discretization.numbering.classes()[vertex];
    const Point x = domain.patch(glued.patch).map(middleOf(glued.entity)).x;
    for (int c = 0; c < equation.components; ++c) {
      const std::vector<double> modes = nullModes.frame.row(
          equation, x, glued.holds ? frames.of(vertex, 0).axes[c] : unitVector(c));
      const double weight = glued.fixed(c) ? 0 : 1 + preference * count(glued.patches);
      rows.push_back(mapped(nullModes.factors,
                            [&](const auto& factors) { return weight * dot(factors, modes); }));
    }
  }
  const std::vector<int> chosen = pickIndependent(std::move(rows), rankTolerance).indices;
  if (chosen.size() < nullModes.factors.size())
    refuse(discretization.problem.path, ": the connected part of the domain with patch ",
           domain.parent[body.patches[0]],
           " can still move, and its corners lie on one line, so they cannot stop it; raise "
           "Geometry/Splits");
  for (int row : chosen)
    discretization.numbering.pin(body.vertices[row / equation.components],
                                 row % equation.components);
}

}  // namespace

void pinFloatingComponents(Discretization& discretization) {
  FloatingComponents& floating = discretization.floating;
  floating.componentOf.assign(discretization.domain.size(), -1);
  for (auto& [first, body] : findBodies(discretization)) {
    const size_t unheld = body.freeNullModes().factors.size();
    if (unheld == 0) continue;
    body.addReactions();
    NullModeSet nullModes = body.freeNullModes();
    floating.heldByReaction = floating.heldByReaction || nullModes.factors.size() < unheld;
    if (nullModes.factors.empty()) continue;
    pinVertices(body, nullModes, discretization);
    for (int p : body.patches) {
      floating.componentOf[p] = count(floating.components);
      if (!discretization.spaces[p].hasConstants())
        refuse(
            "Discretization/Basis: a pure Neumann problem needs the constants, which NURBS below "
            "the geometry's degree lack on patch ",
            discretization.domain.parent[p]);
    }
    floating.components.push_back({first, std::move(nullModes)});
  }
}

}  // namespace Ieti::Details

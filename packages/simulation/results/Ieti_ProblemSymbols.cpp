#include "Ieti_ProblemSymbols.hpp"

#include "Ieti_Text.hpp"

namespace Ieti::Details {
namespace {

ConditionSymbols legendEntryOf(const BoundaryCondition& condition, int components) {
  const bool actsInAll = count(condition.directions) == components;
  const auto entry = [&](const char* kind, ConditionSymbols::Shape shape) {
    std::string label = concat(condition.name, ": ", kind);
    for (int direction : actsInAll ? std::vector<int>() : condition.directions)
      label += concat(" ", "xyzn"[direction]);
    return ConditionSymbols{label, shape};
  };
  switch (condition.type) {
    case ConditionType::Dirichlet:
      return entry("dirichlet", actsInAll ? ConditionSymbols::Clamp : ConditionSymbols::Roller);
    case ConditionType::Robin:
      return entry("robin", ConditionSymbols::Spring);
    case ConditionType::Periodic:
      return entry(condition.sign < 0 ? "antiperiodic" : "periodic", ConditionSymbols::Link);
    case ConditionType::Pressure:
      return entry("pressure", ConditionSymbols::Arrow);
    case ConditionType::Force:
      return entry("force", ConditionSymbols::Arrow);
    default:
      return entry("neumann", ConditionSymbols::Arrow);
  }
}

class SymbolFinder {
 public:
  SymbolFinder(const Domain& domain, const Problem& problem)
      : symbols(
            mapped(problem.conditions,
                   [&](const auto& each) { return legendEntryOf(each, problem.components()); })),
        domain_(domain),
        problem_(problem),
        spacing_(domain.boundingBox().diameter() / (domain.dimension() == 2 ? 36 : 18)) {}

  void addSide(const Side& side) {
    const PeriodicSide* periodic = lookUp(domain_.topology.periodicSides, side.id());
    if (periodic == nullptr && !(domain_.topology.exposed(side) && problem_.sides[side.id()].any()))
      return;
    const std::vector<ExposedPart> parts = domain_.topology.kind(side) == SideKind::Partial
                                               ? exposedParts(domain_, side)
                                               : std::vector<ExposedPart>();
    for (const Point& u : samplesOn(side.patch, entityOf(side, domain_.dimension()))) {
      if (!parts.empty() &&
          allOf(parts, [&](const ExposedPart& part) { return part.distanceTo(side, u) > 0; }))
        continue;
      const SideConditions& there = problem_.conditionsAt(side, u);
      std::vector<int> conditions{there.natural, periodic != nullptr ? periodic->condition : -1};
      append(conditions, there.dirichlet);
      sortUnique(conditions);
      for (int condition : conditions)
        if (condition >= 0) add(condition, side.patch, u, domain_.outwardNormal(side, u));
    }
  }

  void addPointsAndEdges() {
    for (const auto& [patch, entities] : problem_.entities)
      for (const EntityCondition& each : entities)
        for (const Point& u : samplesOn(patch, each.entity))
          add(each.condition, patch, u, awayFromPatch(patch, u));
    for (const auto& [patch, loads] : problem_.pointLoads)
      for (const PointLoad& load : loads)
        add(load.condition, patch, load.u, awayFromPatch(patch, load.u));
  }

  std::vector<ConditionSymbols> symbols;

 private:
  std::vector<Point> samplesOn(int p, const Entity& entity) const {
    const Patch& patch = domain_.patch(p);
    ParameterGrid grid;
    for (int k = 0; k < patch.dimension; ++k) {
      const double steps =
          entity[k] == 1
              ? std::max(1.0, std::round(polygonLength(patch, closureOf(entity, patch.size()), k) /
                                         spacing_))
              : 1;
      grid.values[k] = tabulated(static_cast<size_t>(steps), [&](int s) {
        return entity[k] == 1 ? (s + 0.5) / steps : entity[k] / 2.0;
      });
    }
    return grid.points();
  }

  // Along the normals of the boundary sides that the parameter lies on, or else upwards.
  Point awayFromPatch(int patch, const Point& u) const {
    Point sum{};
    for (Side side{patch, 0}; side.side < 2 * domain_.dimension(); ++side.side)
      if (domain_.topology.exposed(side) &&
          std::abs(u[side.direction()] - (side.upper() ? 1 : 0)) < 1e-6)
        sum += domain_.outwardNormal(side, u);
    return norm(sum) > 0 ? unit(sum) : unitVector(domain_.coordinates() - 1);
  }

  // Heat that enters is drawn as an arrow into the body.
  Point loadAt(const BoundaryCondition& condition, int patch, const Point& x,
               const Point& n) const {
    const double* z = domain_.coordinates() == 3 ? &x[2] : nullptr;
    const PointBlock block{1, domain_.parent[patch], {&x[0], &x[1], z}, {&n[0], &n[1], &n[2]}};
    Point load{};
    for (int c = 0; c < problem_.components(); ++c)
      load[c] = condition.values[c]->valuesAt(block)[0];
    return problem_.components() == 1 ? -load[0] * n : load;
  }

  void add(int position, int patch, const Point& u, const Point& outward) {
    const BoundaryCondition& condition = problem_.conditions[position];
    const Point x = domain_.patch(patch).map(u).x;
    std::vector<Point> directions{outward};
    if (symbols[position].shape == ConditionSymbols::Arrow)
      directions = {loadAt(condition, patch, x, outward)};
    else if (count(condition.directions) < problem_.components())
      directions = mapped(condition.directions,
                          [&](int direction) { return vectorAlong(direction, outward); });
    symbols[position].places.push_back({x, outward, std::move(directions)});
  }

  const Domain& domain_;
  const Problem& problem_;
  const double spacing_;
};

}  // namespace

std::vector<ConditionSymbols> symbolsOf(const Domain& domain, const Problem& problem) {
  SymbolFinder finder(domain, problem);
  for (int p = 0; p < domain.size(); ++p)
    for (int s = 0; s < 2 * domain.dimension(); ++s) finder.addSide({p, s});
  finder.addPointsAndEdges();
  std::vector<ConditionSymbols> shown;
  for (int c = 0; c < count(finder.symbols); ++c)
    if (!problem.conditions[c].isImplied || !finder.symbols[c].places.empty())
      shown.push_back(std::move(finder.symbols[c]));
  return shown;
}

}  // namespace Ieti::Details

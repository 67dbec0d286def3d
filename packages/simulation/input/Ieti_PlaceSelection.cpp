#include "Ieti_PlaceSelection.hpp"

#include "Ieti_BoxTree.hpp"
#include "Ieti_Formula.hpp"
#include "Ieti_Precision.hpp"
#include "Ieti_SimulationParameters.hpp"
#include "Ieti_Text.hpp"
#include "Ieti_WhereCondition.hpp"

namespace Ieti::Details {
namespace {

struct Place {
  int patch;
  Entity entity;
  /// The image of its middle parameter.
  Point x;
};

std::vector<Place> entitiesOf(const Domain& domain, int dimension) {
  std::vector<Place> places;
  for (int p = 0; p < domain.size(); ++p)
    for (const Entity& entity : indicesIn(entityGrid(domain.dimension())))
      if (dimensionOf(entity) == dimension)
        places.push_back({p, entity, domain.patch(p).map(middleOf(entity)).x});
  return places;
}

// How far a point may be from the place on a patch that it means. Users type a few digits.
double toleranceOn(const Domain& domain, int p) {
  constexpr double ofShortestSide = 0.1;
  const Patch& patch = domain.patch(p);
  return std::min(std::max(domain.tolerance, roundingDistance(patch)),
                  ofShortestSide * minOf(lengthsOf(patch)));
}

bool passesThrough(const Domain& domain, const Place& edge, const Point& x) {
  constexpr double accuracy = 1e-10;
  const Patch& patch = domain.patch(edge.patch);
  Box range = Box::around(middleOf(edge.entity));
  const int k = indexOf(edge.entity, 1);
  range.lower[k] = 0;
  range.upper[k] = 1;
  const Point u = patch.project(x, range, middleOf(edge.entity), accuracy);
  return norm(patch.map(u).x - x) <= toleranceOn(domain, edge.patch);
}

// Patches that have an edge in common share its load. They are counted at a point that is unlikely
// to be the end of a neighbour's shorter edge.
std::vector<double> sharesOf(const Domain& domain, const std::vector<Place>& edges) {
  constexpr double offCentre = 0.4817;
  const BoxTree tree(mapped(edges, [&](const Place& edge) {
    return domain.patch(edge.patch).boundingBox().padded(toleranceOn(domain, edge.patch));
  }));
  return tabulated(edges.size(), [&](int e) {
    Point u = middleOf(edges[e].entity);
    u[indexOf(edges[e].entity, 1)] = offCentre;
    const Point x = domain.patch(edges[e].patch).map(u).x;
    return 1.0 / (1 + sumOver(tree.overlapping({x, x}), [&](int other) {
                    return other != e && passesThrough(domain, edges[other], x) ? 1 : 0;
                  }));
  });
}

std::vector<Place> edgesWhere(const Domain& domain, const std::string& formula,
                              const std::string& path) {
  if (domain.dimension() < 3)
    refuse(path, ": the edges of ", domain.geometry.source,
           " are its sides; select them with Where");
  const FieldPtr condition = makeFormula(path, formula);
  const std::vector<Place> all = entitiesOf(domain, 1);
  std::vector<Place> selected;
  for (const Place& edge : all)
    if (condition->evaluate(edge.x, edge.patch) != 0) selected.push_back(edge);
  if (selected.empty())
    refuse(path, ": ", quote(formula), " holds at the centre of no edge of ",
           domain.geometry.source,
           nearestToCondition(formula,
                              mapped(all,
                                     [](const Place& edge) {
                                       return NearPlace{edge.x, edge.patch};
                                     }),
                              3));
  return selected;
}

// The corners that are the nearest to x, if they are near enough.
std::vector<Place> cornersAt(const Domain& domain, const std::vector<Place>& corners,
                             const Point& x, const std::string& path) {
  const Place& nearest = bestOf(corners, [&](const Place& corner) { return -norm(corner.x - x); });
  if (norm(nearest.x - x) > toleranceOn(domain, nearest.patch))
    refuse(
        path, ": ", pointText(x, domain.coordinates()), " is no corner of a patch of ",
        domain.geometry.source,
        describeNearest(mapped(corners,
                               [&](const Place& corner) {
                                 return NearPlace{corner.x, corner.patch, "", norm(corner.x - x)};
                               }),
                        domain.coordinates()));
  const double rounding = toleranceOn(domain, nearest.patch);
  std::vector<Place> found;
  for (const Place& corner : corners)
    if (const double distance = norm(corner.x - nearest.x);
        distance <= rounding && distance <= toleranceOn(domain, corner.patch))
      found.push_back(corner);
  return found;
}

[[noreturn]] void refuseOutside(const Domain& domain, const Point& x, const std::string& path) {
  constexpr size_t patchesToSearch = 32;
  std::vector<int> patches = indicesBelow(domain.size());
  const auto distances =
      mapped(patches, [&](int p) { return norm(domain.patch(p).boundingBox().centre() - x); });
  sortBy(patches, [&](int p) { return distances[p]; });
  patches.resize(std::min(patches.size(), patchesToSearch));
  const auto nearest = mapped(
      patches, [&](int p) { return domain.patch(p).map(domain.patch(p).nearestParameter(x)).x; });
  refuse(path, ": ", pointText(x, domain.coordinates()), " lies outside ", domain.geometry.source,
         "; its nearest point is ",
         pointText(bestOf(nearest, [&](const Point& y) { return -norm(y - x); }),
                   domain.coordinates()));
}

// The patches that are the nearest to x share the force evenly.
void addPointLoads(const Domain& domain, const BoxTree& patches, const Point& x, int condition,
                   const std::string& path, Problem& problem) {
  struct Hit {
    int patch;
    Point u;
    double distance;
  };
  std::vector<Hit> hits;
  double least = HUGE_VAL;
  for (int p : patches.overlapping({x, x})) {
    const Point u = domain.patch(p).nearestParameter(x);
    const double distance = norm(domain.patch(p).map(u).x - x);
    if (distance > toleranceOn(domain, p)) continue;
    hits.push_back({p, u, distance});
    least = std::min(least, distance);
  }
  if (hits.empty()) refuseOutside(domain, x, path);
  constexpr double roundOff = 1e-6;  // of the tolerance
  eraseIf(hits, [&](const Hit& hit) {
    return hit.distance > least + roundOff * toleranceOn(domain, hit.patch);
  });
  for (const Hit& hit : hits)
    problem.pointLoads[hit.patch].push_back({hit.u, condition, 1.0 / count(hits)});
}

// Visits (position, text, path) for the conditions that give this parameter.
template <class Visit>
void forEachWith(const char* parameter, const ParameterList& conditions, const std::string& path,
                 const Visit& visit) {
  const std::vector<std::string> names = entryNames(conditions);
  for (int c = 0; c < count(names); ++c)
    if (const ParameterList& condition = conditions.sublist(names[c]);
        isGiven(condition, parameter))
      visit(c, condition.get<std::string>(parameter),
            concat(path, "/", conditionsName, "/", names[c], "/", parameter));
}

}  // namespace

void assignEdges(const Domain& domain, const ParameterList& conditions, Problem& problem) {
  forEachWith("Edges Where", conditions, problem.path,
              [&](int c, const std::string& formula, const std::string& path) {
                const std::vector<Place> edges = edgesWhere(domain, formula, path);
                const bool isLoad = problem.conditions[c].type != ConditionType::Dirichlet;
                const std::vector<double> shares =
                    isLoad ? sharesOf(domain, edges) : std::vector(edges.size(), 1.0);
                for (size_t e = 0; e < edges.size(); ++e)
                  problem.entities[edges[e].patch].push_back({edges[e].entity, c, shares[e]});
              });
}

void inheritEdges(const Domain& domain, const Problem& ofParents, Problem& problem) {
  for (int p = 0; p < domain.size(); ++p) {
    const auto* edges = lookUp(ofParents.entities, domain.parent[p]);
    if (edges == nullptr) continue;
    const Box range = domain.rangeInParent.empty() ? parameterRange(3) : domain.rangeInParent[p];
    for (const EntityCondition& edge : *edges) {
      const auto reaches = [&](int k) {
        return edge.entity[k] == 1 ||
               (edge.entity[k] == 0 ? range.lower[k] : 1 - range.upper[k]) < range.extent()[k] / 2;
      };
      if (allOf(Index{0, 1, 2}, reaches)) problem.entities[p].push_back(edge);
    }
  }
}

void assignPoints(const Domain& domain, const ParameterList& conditions, Problem& problem) {
  forEachWith("Points", conditions, problem.path,
              [&](int c, const std::string& text, const std::string& path) {
                const std::vector<Point> points = parsePoints(text, domain.coordinates(), path);
                if (problem.conditions[c].type == ConditionType::Force) {
                  const BoxTree patches(tabulated(domain.size(), [&](int p) {
                    return domain.patch(p).boundingBox().padded(toleranceOn(domain, p));
                  }));
                  for (const Point& x : points) addPointLoads(domain, patches, x, c, path, problem);
                  return;
                }
                const std::vector<Place> corners = entitiesOf(domain, 0);
                for (const Point& x : points)
                  for (const Place& corner : cornersAt(domain, corners, x, path))
                    problem.entities[corner.patch].push_back({corner.entity, c});
              });
}

}  // namespace Ieti::Details

#include "Ieti_DgCells.hpp"

#include <tuple>

#include "Ieti_Quadrature.hpp"
#include "Ieti_SidePieces.hpp"

namespace Ieti::Details {
namespace {

constexpr double projectionError = 1e-11;

NonmatchingSide wholeSide(const DgInterface& interface) {
  Touch touch{interface.neighbour, interface.neighbour.range(3), interface.fluxSide.range(3)};
  touch.orientation = interface.orientation;
  return {{}, {touch}};
}

// A chord in place of a curved outline must cost less than the discretization's own error.
double outlineAccuracyFor(const PatchSpace& space, const Side& side) {
  const auto [k, l] = directionsAlong(side);
  const double elements = std::max(space.size()[k], space.size()[l]);
  return std::clamp(std::pow(elements, -space.highestDegree() - 1.0), 1e-7, 1e-4);
}

bool isRectangle(const Polygon& polygon, const Side& side, Point Corner::*which) {
  const Point extent = boxOf(polygon, which).extent();
  const auto [k, l] = directionsAlong(side);
  return polygon.size() == 4 && areaOf(polygon, side, which) >= (1 - 1e-6) * extent[k] * extent[l];
}

bool isAffine(const Polygon& polygon, const ChartCutter& cutter) {
  const Corner middle = middleOf(polygon);
  return allOf(polygon, [&](const Corner& corner) {
    const Corner sample = mix(corner, middle, 0.6);
    return norm(cutter.project(sample.u, sample.v).v - sample.v) <= projectionError;
  });
}

// A tensor rule on each quadrilateral of a fan; the last may be a triangle.
template <class Visit>
void forEachGaussPoint(const Polygon& polygon, const Side& side, const Rule& first,
                       const Rule& second, const Visit& visit) {
  for (size_t i = 1; i + 1 < polygon.size(); i += 2) {
    const Corner &a = polygon[0], &b = polygon[i], &c = polygon[i + 1],
                 &d = polygon[i + 2 < polygon.size() ? i + 2 : 0];
    for (size_t j = 0; j < second.nodes.size(); ++j) {
      const Corner left = mix(a, d, second.nodes[j]), right = mix(b, c, second.nodes[j]);
      for (size_t q = 0; q < first.nodes.size(); ++q) {
        const Point across = (1 - first.nodes[q]) * (d.u - a.u) + first.nodes[q] * (c.u - b.u);
        const double area = std::abs(cross(right.u - left.u, across)[side.direction()]);
        visit(mix(left, right, first.nodes[q]), first.weights[q] * second.weights[j] * area);
      }
    }
  }
}

class CellBuilder {
 public:
  CellBuilder(const Discretization& whole, const Side& side)
      : whole_(whole), side_(side), space_(whole.spaces[side.patch]) {}

  void add(Polygon polygon, const Touch* touch) {
    const Corner middle = middleOf(polygon);
    DgCell cell{space_.firstActive(middle.u), std::nullopt, {}};
    if (touch != nullptr)
      cell = {cell.first, touch->other, whole_.spaces[touch->other.patch].firstActive(middle.v)};
    if (touch == nullptr) cell.conditions = whole_.problem.conditionsAt(side_, middle.u);
    if (touch == nullptr && !cell.conditions.any()) return;
    const auto key =
        std::tuple(flatten(cell.first, space_.size()), touch != nullptr ? touch->other.id() : -1,
                   cell.neighbourFirst, cell.conditions.dirichlet, cell.conditions.natural);
    integrate(std::move(polygon), touch, cells_.try_emplace(key, std::move(cell)).first->second);
  }

  std::vector<DgCell> take() { return takeValues(cells_); }

 private:
  // Exact for the products of the two sides' polynomials if the map between them is affine. On a
  // slanted piece their degrees add up over both directions. Data and other maps get more points.
  void integrate(Polygon polygon, const Touch* touch, DgCell& cell) const {
    constexpr int forData = 2, forCurvature = 3;
    int points = std::max(space_.assemblyPoints, space_.highestDegree() + 1);
    bool upright = isRectangle(polygon, side_, &Corner::u), affine = true;
    std::optional<ChartCutter> cutter;
    if (touch != nullptr) {
      cutter.emplace(whole_.domain.geometry.patches, side_, *touch, 0);
      points = std::max(points, whole_.spaces[touch->other.patch].highestDegree() + 1);
      upright = upright && isRectangle(polygon, touch->other, &Corner::v);
      affine = touch->orientation || isAffine(polygon, *cutter);
      cell.neighbourArea += areaOf(polygon, touch->other, &Corner::v);
    }
    cell.area += areaOf(polygon, side_);
    const bool curve = space_.dimension() == 2;
    points = (upright || curve ? points : 2 * points) + (touch == nullptr ? forData : 0) +
             (affine ? 0 : forCurvature);
    if (curve && polygon[0].u[2] != polygon[1].u[2])  // so that the first edge runs along the curve
      std::rotate(polygon.begin(), polygon.begin() + 1, polygon.end());
    forEachGaussPoint(
        polygon, side_, gaussRule(points), gaussRule(curve ? 1 : points),
        [&](const Corner& at, double weight) {
          cell.points.push_back({at.u, affine ? at.v : cutter->project(at.u, at.v).v, weight});
        });
  }

  const Discretization& whole_;
  const Side side_;
  const PatchSpace& space_;
  std::map<std::tuple<int, int, Index, decltype(SideConditions::dirichlet), int>, DgCell> cells_;
};

}  // namespace

Trace::Trace(const PatchSpace& space, const Side& side)
    : space_(space),
      side_(side),
      along_(directionsAlong(side)),
      weights_(space.weights(entityOf(side, space.dimension()))) {}

std::vector<int> Trace::nodes(const Index& first) const {
  const int k = side_.direction();
  return space_.nodesOf(
      space_.activeFrom(first).layer(k, side_.upper() ? space_.size()[k] - 1 : 0));
}

void Trace::evaluate(const Index& first, const Point& u, double* values) const {
  const auto [k, l] = along_;
  const KnotVector &a = space_.basis[k], &b = space_.basis[l];
  BasisValues fast, slow, unused;
  a.evaluateOn(first[k], u[k], fast, unused);
  b.evaluateOn(first[l], u[l], slow, unused);
  double sum = 0, *next = values;
  for (int j = 0; j <= b.degree; ++j)
    for (int i = 0; i <= a.degree; ++i)
      sum += * next++ =
          fast[i] * slow[j] *
          (space_.rational ? weights_[first[k] + i + a.size() * (first[l] + j)] : 1.0);
  if (!space_.rational) return;
  const double weight = space_.hasConstants() ? sum : space_.geometry->map(u).weight;
  std::for_each(values, next, [&](double& value) { value /= weight; });
}

double Trace::integralOf(int node) const {
  const Index i = unflatten(node, space_.size());
  double product = 1;
  for (int k : along_) {
    const KnotVector& basis = space_.basis[k];
    product *= (basis.knots[i[k] + basis.degree + 1] - basis.knots[i[k]]) / (basis.degree + 1);
  }
  return product;
}

std::vector<DgCell> cellsOn(const Discretization& discretization, const Side& side) {
  const Topology& topology = discretization.domain.topology;
  const std::vector<DgInterface> coupling = discretization.coupling.withFluxSide(side);
  const bool hasCondition =
      topology.kind(side) == SideKind::Partial && discretization.problem.sides[side.id()].any();
  if (coupling.empty() && !hasCondition) return {};
  std::map<int, Breaks> neighbourSides;
  for (const DgInterface& interface : coupling)
    neighbourSides[interface.neighbour.id()] =
        breaksOf(discretization.spaces[interface.neighbour.patch].basis);
  const auto breaksOnNeighbour = [&](const Touch& touch) -> const Breaks* {
    return touch.other == side && !touch.leads ? nullptr : lookUp(neighbourSides, touch.other.id());
  };
  const bool whole = !coupling.empty() && coupling[0].orientation;
  const NonmatchingSide ofWhole = whole ? wholeSide(coupling[0]) : NonmatchingSide();
  const NonmatchingSide& nonmatchingSide =
      whole ? ofWhole : topology.nonmatchingSides.at(side.id());
  const PatchSpace& space = discretization.spaces[side.patch];
  CellBuilder builder(discretization, side);
  for (auto& [polygon, t] :
       cutIntoPieces(discretization.domain.geometry.patches, side, nonmatchingSide,
                     outlineAccuracyFor(space, side), breaksOf(space.basis), breaksOnNeighbour))
    if (t < 0 ? hasCondition : breaksOnNeighbour(nonmatchingSide.touches[t]) != nullptr)
      builder.add(std::move(polygon), t < 0 ? nullptr : &nonmatchingSide.touches[t]);
  return builder.take();
}

std::vector<DgCell> exposedCellsOn(const Discretization& discretization, const Side& side) {
  const PatchSpace& space = discretization.spaces[side.patch];
  CellBuilder builder(discretization, side);
  for (Polygon& polygon : polygonsOf(discretization.domain, side, false,
                                     outlineAccuracyFor(space, side), breaksOf(space.basis)))
    builder.add(std::move(polygon), nullptr);
  return builder.take();
}

}  // namespace Ieti::Details

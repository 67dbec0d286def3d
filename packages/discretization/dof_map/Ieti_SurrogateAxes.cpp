#include "Ieti_SurrogateAxes.hpp"

#include <bitset>

#include "Ieti_CurvedRoller.hpp"
#include "Ieti_NodeFrames.hpp"

namespace Ieti::Details {
namespace {

// Rotates the axes by a fraction of the least rotation that takes axis k onto +-target.
void turnTowards(Tensor& axes, int k, Point target, double fraction) {
  if (dot(axes[k], target) < 0) target = -1 * target;
  const Point normal = cross(axes[k], target), pivot = unit(normal);
  const double angle = fraction * std::atan2(norm(normal), dot(axes[k], target));
  if (angle == 0) return;
  const double sine = std::sin(angle), cosine = std::cos(angle);
  for (Point& axis : axes)
    axis = cosine * axis + sine * cross(pivot, axis) + ((1 - cosine) * dot(pivot, axis)) * pivot;
}

/// A side that is held or bedded in some directions but not in all. One direction says which: the
/// only one that is held, or else the only one that is free.
struct Guide {
  Point at(const PatchSpace& space, const Point& u) const {
    const Point normal = contains(directions, alongNormal) ? space.outwardNormal(side, u) : Point{};
    const Point first = vectorAlong(directions[0], normal);
    return cleanDirection(
        directions.size() == 1 ? first : cross(first, vectorAlong(directions[1], normal)));
  }

  int side;
  std::vector<int> directions;
  bool isFixed, isCurved = false;
  /// The axis that follows it.
  int axis = 0;
};

std::vector<Guide> guidesOf(const Discretization& discretization, int patch) {
  const Problem& problem = discretization.problem;
  const PatchSpace& space = discretization.spaces[patch];
  std::vector<Guide> guides;
  for (Side side{patch, 0}; side.side < 2 * space.dimension(); ++side.side) {
    const SideConditions& conditions = problem.sides[side.id()];
    const std::vector<int> fixed =
        indicesWhere(alongNormal + 1, [&](int d) { return conditions.dirichlet[d] >= 0; });
    Guide guide{side.side, fixed, !fixed.empty()};
    if (fixed.empty() && problem.robinCoefficient(conditions) != nullptr)
      guide.directions = problem.conditions[conditions.natural].directions;
    if (guide.directions.empty() || count(guide.directions) >= problem.components() ||
        discretization.domain.topology.kind(side) != SideKind::Boundary)
      continue;
    guide.isCurved = contains(guide.directions, alongNormal) && !isFlat(space, side.side);
    guides.push_back(std::move(guide));
  }
  return guides;
}

Point middleOfSide(const PatchSpace& space, int side) {
  return middleOf(entityOf({0, side}, space.dimension()));
}

// The parametric directions made orthonormal, with the normal of direction `first` kept.
Tensor axesOfGeometry(const PatchSpace& space, Point u, int first) {
  constexpr double inset = 0.02;  // the Jacobian may vanish on a side
  for (int k = 0; k < space.dimension(); ++k) u[k] = std::clamp(u[k], inset, 1 - inset);
  const MappedPoint at = space.geometry->map(u);
  const int second = (first + 1) % space.dimension();
  Tensor axes{};
  axes[first] = space.sign * unit(at.cofactor(first));
  axes[second] = unit(at.tangent[second]);
  axes[3 - first - second] =
      space.dimension() == 2 ? unitVector(2) : cross(axes[first], axes[second]);
  return axes;
}

/// Axes that vary smoothly, and that follow each guide on its side.
class SmoothAxes {
 public:
  SmoothAxes(const PatchSpace& space, std::vector<Guide>& guides) : space_(space), guides_(guides) {
    for (Guide& guide : guides) guide.axis = parametricAxisOf(guide);
    first_ = bestOf(guides, [](const Guide& guide) { return guide.isCurved; }).side / 2;
    constant_ = axesOfGeometry(space, middleOf(space.inside()), first_);
    for (const Guide& guide : guides) turnTowards(constant_, guide.axis, directionOf(guide), 1);
    // Constant axes keep the translations free of energy, so they are the better ones if they do.
    followsGeometry_ = anyOf(guides, [&](const Guide& a) {
      return a.isCurved || anyOf(guides, [&](const Guide& b) {
               return a.axis == b.axis &&
                      norm(cross(directionOf(a), directionOf(b))) > HeldDirections::minSine;
             });
    });
  }

  std::vector<Tensor> byNode() const {
    const Index size = space_.size();
    std::vector<Tensor> axes = mapped(indicesIn(size), [&](const Index& i) {
      return followsGeometry_ ? axesOfGeometry(space_, space_.greville(i), first_) : constant_;
    });
    // For each guide, what its axis lacks on its side, in the components of the axes there.
    std::vector<std::vector<Point>> targets(guides_.size(), std::vector<Point>(axes.size()));
    for (size_t g = 0; g < guides_.size(); ++g)
      for (const Index& i : closureOf(Side{0, guides_[g].side}, size))
        targets[g][flatten(i, size)] =
            axes[flatten(i, size)] * guides_[g].at(space_, space_.greville(i));
    for (const Index& i : indicesIn(size)) {
      Tensor& own = axes[flatten(i, size)];
      const Tensor toCartesian = transposeOf(own);
      const double total = sumOver(guides_, [&](const Guide& guide) { return nearness(guide, i); });
      for (size_t g = 0; g < guides_.size(); ++g)
        turnTowards(own, guides_[g].axis,
                    toCartesian * targets[g][flatten(footOn(guides_[g], i), size)],
                    nearness(guides_[g], i) / total);
    }
    return axes;
  }

 private:
  Point directionOf(const Guide& guide) const {
    return guide.at(space_, middleOfSide(space_, guide.side));
  }

  // Its largest component in the basis of the parameters' unit normals.
  int parametricAxisOf(const Guide& guide) const {
    const MappedPoint at = space_.geometry->map(middleOfSide(space_, guide.side));
    const Point direction = directionOf(guide);
    return bestOf(Index{0, 1, 2}, [&](int k) {
      return std::abs(dot(direction, at.tangent[k])) * norm(at.cofactor(k));
    });
  }

  Index footOn(const Guide& guide, Index i) const {
    i[guide.side / 2] = guide.side % 2 == 1 ? space_.size()[guide.side / 2] - 1 : 0;
    return i;
  }

  // The inverse of the distance from the side, in layers of nodes.
  double nearness(const Guide& guide, const Index& i) const {
    constexpr double onSide = 1e-6;
    const int k = guide.side / 2;
    return space_.size()[k] / (std::abs(i[k] - footOn(guide, i)[k]) + onSide);
  }

  const PatchSpace& space_;
  const std::vector<Guide>& guides_;
  int first_;
  Tensor constant_;
  bool followsGeometry_;
};

// Gives each guide its Cartesian axis, if all have one.
bool alignWithCartesianAxes(const PatchSpace& space, std::vector<Guide>& guides) {
  for (Guide& guide : guides) {
    const Point direction = guide.at(space, middleOfSide(space, guide.side));
    if (guide.isCurved || countOf(direction, 0.0) < 2) return false;
    guide.axis = firstWhere(direction, [](double entry) { return entry != 0; });
  }
  return true;
}

using AxisSet = std::bitset<3>;

// The axes that the sides through an entity fix.
AxisSet axesFixedBySides(const std::vector<Guide>& guides, const Entity& entity) {
  AxisSet fixed;
  for (const Guide& guide : guides) {
    const AxisSet own = AxisSet().set(guide.axis);
    if (guide.isFixed && entity[guide.side / 2] == 2 * (guide.side % 2))
      fixed |= guide.directions.size() == 1 ? own : ~own;
  }
  return fixed;
}

// Turns the axes of a node so that some of them span exactly what is fixed there, and returns the
// matrix from the unknowns to them. In 3D, one unknown is either the only fixed or the only free
// one.
Tensor fitToUnknowns(const EntityClass& glued, const Tensor& ofUnknowns, const AxisSet& bySides,
                     Tensor& axes) {
  const std::vector<int> all = indicesBelow(glued.components),
                         fixed =
                             indicesWhere(glued.components, [&](int c) { return glued.fixed(c); });
  if (fixed.empty() || glued.fixed()) return axes * transposeOf(ofUnknowns);
  const bool loneIsFixed = fixed.size() == 1;
  const int lone = firstWhere(all, [&](int c) { return glued.fixed(c) == loneIsFixed; });
  const int k = bestOf(all, [&](int a) {
    return std::pair(bySides[a] == loneIsFixed, std::abs(dot(axes[a], ofUnknowns[lone])));
  });
  turnTowards(axes, k, ofUnknowns[lone], 1);
  Tensor turn = axes * transposeOf(ofUnknowns);
  for (int a : all) {
    if (a != k) turn[a][lone] = 0;
    if (a != lone) turn[k][a] = 0;
  }
  return turn;
}

}  // namespace

SurrogateAxes::SurrogateAxes(const Discretization& discretization, int patch)
    : components_(discretization.numbering.components()) {
  const Numbering& numbering = discretization.numbering;
  const PatchSpace& space = discretization.spaces[patch];
  std::vector<Guide> guides = guidesOf(discretization, patch);
  isMostlyCartesian_ = alignWithCartesianAxes(space, guides);
  if (isMostlyCartesian_ && heldNodesOf(numbering, patch, space.size()).empty()) return;
  axes_ = isMostlyCartesian_ ? std::vector(volume(space.size()), identityTensor)
                             : SmoothAxes(space, guides).byNode();

  NodeFrames frames(numbering, discretization.spaces);
  for (const Entity& entity : numbering.entities()) {
    const EntityClass& glued = numbering.glued(patch, entity);
    const AxisSet bySides = axesFixedBySides(guides, entity);
    for (const Index& i : insideOf(entity, space.size())) {
      const int node = flatten(i, space.size());
      const Tensor turn = fitToUnknowns(
          glued, glued.holds ? frames.axesAt(patch, i) : identityTensor, bySides, axes_[node]);
      if (turn != identityTensor) turns_.push_back({node, turn});
    }
  }
  sortBy(turns_, [](const NodeTurn& turn) { return turn.node; });
  if (countOf(axes_, identityTensor) == count(axes_)) axes_.clear();
}

void SurrogateAxes::describeTurns(const LocalMatrix& matrix, Surrogate& surrogate) const {
  surrogate.turns = turns_;
  if (!turns_.empty() && isMostlyCartesian_) surrogate.diagonal = matrix.diagonal();
}

void SurrogateAxes::addReaction(const RowSums& block, const std::vector<int>& nodes,
                                std::vector<double>& reaction) const {
  const size_t size = reaction.size() / components_;
  for (size_t k = 0; block.isReaction && k < nodes.size(); ++k) {
    const Tensor& axes = axes_.empty() ? identityTensor : axes_[nodes[k]];
    for (int a = 0; a < components_; ++a)
      reaction[a * size + nodes[k]] += axes[a][block.test] * axes[a][block.trial] * block.values[k];
  }
}

bool hasFlatCornerOfRollers(const Discretization& discretization, int patch) {
  const Numbering& numbering = discretization.numbering;
  if (!numbering.hasHolds()) return false;
  return anyOf(numbering.entities(), [&](const Entity& entity) {
    const int dimension = discretization.domain.dimension();
    const int rollers = sumOver(indicesBelow(dimension), [&](int k) {
      return entity[k] != 1 && discretization.problem.sides[Side{patch, 2 * k + entity[k] / 2}.id()]
                                       .dirichlet[alongNormal] >= 0
                 ? 1
                 : 0;
    });
    return dimensionOf(entity) == dimension - 2 && rollers == 2 &&
           countOf(numbering.glued(patch, entity).condition, -1) == 2;
  });
}

}  // namespace Ieti::Details

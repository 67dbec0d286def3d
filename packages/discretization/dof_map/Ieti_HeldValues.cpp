#include "Ieti_HeldValues.hpp"

#include "Ieti_Array.hpp"
#include "Ieti_Text.hpp"

namespace Ieti::Details {
namespace {

Point normalValueAt(const BoundaryCondition& roller, const PatchSpace& space, int side,
                    const Index& i, const Point& x) {
  const Point n = space.outwardNormal(side, space.greville(i));
  const double* z = space.dimension() == 3 ? &x[2] : nullptr;
  return roller.normalValue->valuesAt(
             {1, space.label, {&x[0], &x[1], z}, {&n[0], &n[1], &n[2]}})[0] *
         n;
}

Point jumpAt(const BoundaryCondition& periodic, const Point& x, int label) {
  Point value{};
  for (int c = 0; c < count(periodic.values); ++c)
    value[c] = periodic.values[c]->evaluate(x, label);
  return value;
}

/// The least function on one class that has the values of its holds. Vectors are by node.
class ClassValues {
 public:
  ClassValues(const Discretization& discretization, NodeFrames& frames, int entityClass)
      : discretization_(discretization),
        numbering_(discretization.numbering),
        glued_(numbering_.classes()[entityClass]),
        onFirst_(glued_.size) {
    const std::vector<Hold>& holds = glued_.holds->holds;
    for (int h = 0; h < count(holds); ++h) {
      const std::vector<Point> wanted =
          holds[h].sources.empty() ? wantedByLoop(holds[h]) : wantedBySupport(holds[h]);
      for (int node = 0; node < glued_.size; ++node) {
        const HeldDirections& held = frames.of(entityClass, node).held;
        onFirst_[node] += dot(held.direction(h), wanted[node]) * held.dual(h);
      }
    }
    for (const Tie& loop : glued_.holds->loops) checkLoop(loop);
  }

  Point at(const HeldNode& node) {
    std::vector<Point>& jumps = jumpsByTie_[node.tie];
    if (jumps.empty()) jumps = jumpsOf(*node.tie);
    return node.tie->turn * onFirst_[node.node] + jumps[node.node];
  }

 private:
  std::vector<Point> jumpsOf(const Tie& tie) const {
    if (tie.jumps.empty()) return std::vector<Point>(glued_.size);
    const PatchSpace& space = discretization_.spaces[glued_.patch];
    return interpolateOnClass(
        numbering_, space, glued_.patch, glued_.entity, [&](const Index&, const Point& x) {
          Point sum{};
          for (const Tie::Jump& jump : tie.jumps)
            sum += jump.factor * jumpAt(discretization_.problem.conditions[jump.condition],
                                        jump.place(x), space.label);
          return sum;
        });
  }

  // These two give vectors on the first member that are right along the hold's direction.
  std::vector<Point> wantedByLoop(const Hold& hold) const {
    const Tie& loop = glued_.holds->loops[hold.loop];
    return mapped(jumpsOf(loop), [&](const Point& jump) {
      return (-jump[hold.row] / norm(loop.turn[hold.row])) * hold.direction;
    });
  }

  std::vector<Point> wantedBySupport(const Hold& hold) const {
    const Support& support = hold.sources[0].support;
    const PatchSpace& space = discretization_.spaces[support.patch];
    const BoundaryCondition& condition = discretization_.problem.conditions[hold.condition];
    const Field& field = condition.prescribed(support.direction);
    std::vector<Point> wanted(glued_.size);
    if (field.uniformValue(space.label) != 0.0)
      wanted = interpolateOnClass(
          numbering_, space, support.patch, support.entity, [&](const Index& i, const Point& x) {
            return hold.isRoller() ? normalValueAt(condition, space, support.side, i, x)
                                   : field.evaluate(x, space.label) * unitVector(support.direction);
          });
    const Tie& tie = numbering_.tieOf(support.patch, support.entity);
    const std::vector<Point> jumps = jumpsOf(tie);
    for (int node = 0; node < glued_.size; ++node)
      wanted[node] = transposeOf(tie.turn) * (wanted[node] - jumps[node]);
    return wanted;
  }

  // The jump may vanish on the class itself, so it is sampled on its sides.
  double sizeOfJump(int condition) const {
    const Domain& domain = discretization_.domain;
    return maxOver(domain.topology.periodicSides, [&](const auto& entry) {
      const Side side = sideWithId(entry.first);
      if (entry.second.condition != condition || entry.second.isPartner) return 0.0;
      return maxOver(std::array{0.0, 0.37, 1.0}, [&](double t) {
        const Point x =
            domain.patch(side.patch).map(side.range(domain.dimension()).at({t, t, t})).x;
        return norm(
            jumpAt(discretization_.problem.conditions[condition], x, domain.parent[side.patch]));
      });
    });
  }

  void checkLoop(const Tie& loop) const {
    constexpr double rounding = 1e-3;
    const std::vector<Point> jumps = jumpsOf(loop);
    const double misfit = maxOver(indicesBelow(jumps.size()), [&](int node) {
      return norm(loop.turn * onFirst_[node] + jumps[node]);
    });
    if (misfit == 0 || loop.jumps.empty() || anyOf(loop.jumps, [&](const Tie::Jump& jump) {
          return misfit <= rounding * sizeOfJump(jump.condition);
        }))
      return;
    const Problem& problem = discretization_.problem;
    const Patch& patch = discretization_.domain.patch(glued_.patch);
    refuse(problem.path, "/Boundary Conditions/", problem.conditions[loop.jumps[0].condition].name,
           "/Value: the periodic sides lead from ",
           pointText(patch.map(middleOf(glued_.entity)).x, patch.coordinates()),
           " back to that point, and the jumps on the way differ from 0 by ", misfit);
  }

  const Discretization& discretization_;
  const Numbering& numbering_;
  const EntityClass& glued_;
  std::vector<Point> onFirst_;
  std::map<const Tie*, std::vector<Point>> jumpsByTie_;
};

// The data must satisfy a curved roller's constraint just as the interpolant of its value does.
void followCurvedRoller(const DgPatch& dg, const BasisChange& basis,
                        const BasisChange::CurvedRoller& roller, std::vector<double>& values) {
  const PatchSpace& space = dg.space;
  const BoundaryCondition& condition = dg.discretization.problem.conditions[roller.condition];
  const Entity entity = entityOf({dg.patch, roller.side}, space.dimension());
  const std::vector<Point> wanted =
      space.interpolant(entity, dg.layout.components, [&](const Index& i, const Point& x) {
        return normalValueAt(condition, space, roller.side, i, x);
      });
  const std::vector<int> nodes = space.nodesOf(closureOf(entity, space.size()));
  std::vector<double> difference = values;
  for (size_t k = 0; k < nodes.size(); ++k)
    for (int c = 0; c < dg.layout.components; ++c)
      difference[dg.layout.unknown(nodes[k], c)] -= wanted[k][c];
  addScaled(1, basis.normalResponse(roller, std::move(difference)), values);
}

}  // namespace

void writeHeldValues(const DgPatch& dg, const BasisChange& basis, std::vector<double>& values) {
  const Discretization& discretization = dg.discretization;
  NodeFrames frames(discretization.numbering, discretization.spaces);
  std::map<int, ClassValues> classes;
  for (const HeldNode& node : dg.heldNodes()) {
    const Point value =
        classes.try_emplace(node.entityClass, discretization, frames, node.entityClass)
            .first->second.at(node);
    if (values.empty() && value == Point{}) continue;
    values.resize(dg.layout.size(), 0.0);
    for (int c = 0; c < dg.layout.components; ++c)
      values[dg.layout.unknown(node.local, c)] = value[c];
  }
  for (const BasisChange::CurvedRoller& roller : basis.curvedRollers())
    if (!values.empty()) followCurvedRoller(dg, basis, roller, values);
}

}  // namespace Ieti::Details

// The members of Numbering that find what holds its classes: supports, and periodic sides that tie
// the solution.
#include "Ieti_Numbering.hpp"

namespace Ieti::Details {

int Numbering::tieAcross(const Domain& domain, const Problem& problem, const Side& side, int tie) {
  if (!hasTies_ || domain.topology.kind(side) != SideKind::Periodic) return tie;
  ties_.push_back(ties_[tie].across(domain, problem, side));
  return count(ties_) - 1;
}

void Numbering::noteLoop(int first, int second, std::vector<Tie>& loops) const {
  Tie loop{ties_[first].turn - ties_[second].turn, {}, ties_[first].jumps};
  for (Tie::Jump jump : ties_[second].jumps) {
    jump.factor = -1 * jump.factor;
    loop.jumps.push_back(jump);
  }
  if (largestEntryOf(loop.turn) <= turnTolerance_) loop.turn = {};
  if (loop.turn != Tensor{} || !loop.jumps.empty()) loops.push_back(std::move(loop));
}

ClassHolds& Numbering::holdsOf(int patch, const Entity& entity) {
  std::shared_ptr<ClassHolds>& holds = classes_[classOf(patch, entity)].holds;
  if (!holds) holds = std::make_shared<ClassHolds>();
  hasHolds_ = true;
  return *holds;
}

// Also where a penalty couples the two sides, since their artificial nodes have ties.
void Numbering::markTiedSides(const Domain& domain, const Problem& problem) {
  for (const auto& [id, periodic] : domain.topology.periodicSides) {
    const Side side = sideWithId(id);
    const int condition = tyingConditionOf(domain, problem, side);
    if (condition < 0) continue;
    hasTurns_ = hasTurns_ || Tie().across(domain, problem, side).turn != identityTensor;
    for (const Entity& entity : closureOf(side, grid_))
      holdsOf(side.patch, entity).periodicCondition = condition;
  }
}

// All members are sampled at the same point of the class. It is off the middle, where symmetry
// might make a normal parallel to another direction that is held.
Hold Numbering::candidateOf(const PatchSpace& space, Support support, const Entity& entity) const {
  constexpr Point offCentre{0.37, 0.41, 0.43};
  support.entity = representative(support.patch, entity);
  const Member& member = members_[slot(support.patch, support.entity)];
  Point u = member.toFirst.inverse()(offCentre);
  for (int k = 0; k < 3; ++k)
    if (support.entity[k] != 1) u[k] = middleOf(support.entity)[k];
  const Point direction = support.direction == alongNormal ? space.outwardNormal(support.side, u)
                                                           : unitVector(support.direction);
  const Tensor& turn = ties_[member.tie].turn;
  return {support.condition, cleanDirection(transposeOf(turn) * direction), {{support, turn}}};
}

// On a side that is boundary only in part, the data are imposed weakly.
void Numbering::fixSupports(const Domain& domain, const std::vector<PatchSpace>& spaces,
                            const Problem& problem) {
  const auto forEachSupported = [&](const auto& visit) {
    for (int p = 0; p < domain.size(); ++p)
      for (const Support& support : problem.supportsOf(p, domain.dimension()))
        if (support.side < 0 || domain.topology.kind({p, support.side}) != SideKind::Partial)
          for (const Entity& entity : closureOf(support.entity, grid_)) visit(support, entity);
  };
  forEachSupported([&](const Support& support, const Entity& entity) {
    if (support.direction == alongNormal) holdsOf(support.patch, entity);
  });
  std::map<int, std::vector<Hold>> candidates;
  forEachSupported([&](const Support& support, const Entity& entity) {
    const int entityClass = classOf(support.patch, entity);
    Index& conditions = classes_[entityClass].condition;
    if (classes_[entityClass].holds)
      candidates[entityClass].push_back(candidateOf(spaces[support.patch], support, entity));
    else
      conditions[support.direction] = std::max(conditions[support.direction], support.condition);
  });
  for (int c = 0; hasHolds_ && c < count(classes_); ++c) {
    if (!classes_[c].holds) continue;
    classes_[c].holds->choose(std::move(candidates[c]), components_, turnTolerance_);
    for (const Hold& hold : classes_[c].holds->holds)
      classes_[c].condition[hold.slot] = hold.condition;
  }
}

}  // namespace Ieti::Details

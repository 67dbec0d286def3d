#include "Ieti_Tie.hpp"

#include <map>

namespace Ieti::Details {
namespace {

bool turnsVectors(const PeriodicSide& periodic, const Problem& problem) {
  return problem.components() > 1 && periodic.motion.angle() > 0;
}

}  // namespace

int tyingConditionOf(const Domain& domain, const Problem& problem, const Side& side) {
  const PeriodicSide* periodic = lookUp(domain.topology.periodicSides, side.id());
  if (periodic == nullptr) return -1;
  if (periodic->condition < 0)
    return turnsVectors(*periodic, problem) ? problem.implied(ConditionType::Periodic) : -1;
  const BoundaryCondition& condition = problem.conditions[periodic->condition];
  return turnsVectors(*periodic, problem) || condition.sign < 0 || condition.hasJump
             ? periodic->condition
             : -1;
}

Tie Tie::across(const Domain& domain, const Problem& problem, const Side& side) const {
  const PeriodicSide& periodic = domain.topology.periodicSides.at(side.id());
  Tie next = *this;
  next.motion = motion.then(periodic.isPartner ? periodic.motion.inverse() : periodic.motion);
  const int position = tyingConditionOf(domain, problem, side);
  if (position < 0) return next;

  const BoundaryCondition& condition = problem.conditions[position];
  Tensor step = turnsVectors(periodic, problem) ? periodic.motion.rows : identityTensor;
  for (int c = 0; c < problem.components(); ++c) step[c] = condition.sign * step[c];
  if (periodic.isPartner) step = transposeOf(step);
  next.turn = step * turn;
  for (Jump& jump : next.jumps) jump.factor = step * jump.factor;
  if (condition.hasJump)
    next.jumps.push_back(periodic.isPartner ? Jump{position, -1 * step, next.motion, -1}
                                            : Jump{position, identityTensor, motion, 1});
  return next;
}

bool Tie::isLike(const Tie& other, double tolerance) const {
  std::map<int, int> crossings;
  for (const Jump& jump : jumps) crossings[jump.condition] += jump.crossing;
  for (const Jump& jump : other.jumps) crossings[jump.condition] -= jump.crossing;
  return largestEntryOf(turn - other.turn) <= tolerance &&
         allOf(crossings, [](const auto& net) { return net.second == 0; });
}

double turnToleranceOf(const Domain& domain) {
  constexpr double ofLeastAngle = 0.25;
  double tolerance = 1e-2;
  for (const auto& [id, periodic] : domain.topology.periodicSides)
    if (const double angle = periodic.motion.angle(); angle > 0)
      tolerance = std::min(tolerance, ofLeastAngle * angle);
  return tolerance;
}

}  // namespace Ieti::Details

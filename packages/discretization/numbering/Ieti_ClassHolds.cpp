#include "Ieti_ClassHolds.hpp"

namespace Ieti::Details {
namespace {

void mergeSmoothRollers(std::vector<Hold>& candidates) {
  std::vector<Hold> merged;
  for (Hold& candidate : candidates) {
    const int same = firstWhere(merged, [&](const Hold& hold) {
      return candidate.isRoller() && hold.isRoller() &&
             meetSmoothly(hold.direction, candidate.direction);
    });
    if (same < count(merged))
      append(merged[same].sources, candidate.sources);
    else
      merged.push_back(std::move(candidate));
  }
  candidates = std::move(merged);
}

Tensor meanTurnOf(int condition, const std::vector<Hold>& candidates, double tolerance) {
  std::vector<Tensor> turns;
  for (const Hold& candidate : candidates)
    for (const Hold::Source& source : candidate.sources)
      if (source.support.condition == condition && !anyOf(turns, [&](const Tensor& turn) {
            return largestEntryOf(turn - source.turn) <= tolerance;
          }))
        turns.push_back(source.turn);
  Tensor sum{};
  for (const Tensor& turn : turns) sum = sum + turn;
  return (1.0 / count(turns)) * sum;
}

}  // namespace

Point cleanDirection(Point v) {
  constexpr double roundOff = 1e-10;
  const double length = norm(v);
  for (double& entry : v) entry = std::abs(entry) < roundOff * length ? 0 : entry;
  return length > 0 ? v / norm(v) : v;
}

void ClassHolds::choose(std::vector<Hold> candidates, int components, double turnTolerance) {
  HeldDirections held;
  const auto take = [&](Hold hold) {
    if (held.size() == components || !held.add(hold.direction)) return;
    const Point& axis = held.orthonormal(held.size() - 1);
    const auto isTaken = [&](int c) {
      return anyOf(holds, [&](const Hold& other) { return other.slot == c; });
    };
    const std::vector<int> slots = indicesBelow(components);
    hold.slot = bestOf(slots, [&](int c) { return isTaken(c) ? -1 : std::abs(axis[c]); });
    holds.push_back(std::move(hold));
  };

  // The longest row that is left has the best direction.
  for (int loop = 0; loop < count(loops); ++loop)
    for (int round = 0; round < components; ++round) {
      const Tensor& rows = loops[loop].turn;
      const auto rest = [&](int row) { return norm(held.freePart(rows[row])); };
      const int row = bestOf(Index{0, 1, 2}, rest);
      if (rest(row) > std::max(turnTolerance, HeldDirections::minSine * largestEntryOf(rows)))
        take({periodicCondition, cleanDirection(rows[row]), {}, loop, row});
    }

  sortBy(candidates, [](const Hold& hold) { return std::pair(hold.isRoller(), -hold.condition); });
  mergeSmoothRollers(candidates);
  for (Hold hold : candidates) {
    hold.meanTurn = meanTurnOf(hold.condition, candidates, turnTolerance);
    take(std::move(hold));
  }
}

Tensor ClassHolds::axesOf(const HeldDirections& held, int components) const {
  // A free unknown keeps its Cartesian axis as far as it can, unless that is nearly held.
  constexpr double leastRest = 0.3;
  Tensor axes = identityTensor;
  HeldDirections all = held;
  std::vector<int> slots = mapped(holds, [](const Hold& hold) { return hold.slot; });
  const std::vector<int> cartesian = indicesBelow(components);
  for (int slot : cartesian) {
    if (contains(slots, slot)) continue;
    const auto rest = [&](int c) { return norm(all.freePart(unitVector(c))); };
    all.add(unitVector(rest(slot) > leastRest ? slot : bestOf(cartesian, rest)));
    slots.push_back(slot);
  }
  for (int h = 0; h < components; ++h) {
    const Point& axis = all.orthonormal(h);
    axes[slots[h]] = axis[slots[h]] < 0 ? -1 * axis : axis;
  }
  return axes;
}

}  // namespace Ieti::Details

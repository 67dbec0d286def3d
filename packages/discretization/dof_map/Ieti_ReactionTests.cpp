#include "Ieti_ReactionTests.hpp"

#include "Ieti_Array.hpp"

namespace Ieti::Details {
namespace {

void addEntry(Functional& test, int unknown, double weight) {
  test.indices.push_back(unknown);
  test.weights.push_back(weight);
}

void addPlainClasses(const DgPatch& dg, ReactionTests& tests) {
  const Numbering& numbering = dg.discretization.numbering;
  const auto add = [&](const EntityClass& glued, const std::vector<int>& nodes) {
    for (int c = 0; !glued.holds && c < glued.components; ++c)
      for (size_t k = 0; glued.condition[c] >= 0 && k < nodes.size(); ++k)
        addEntry(tests[{glued.condition[c], c}], dg.layout.unknown(nodes[k], c), 1);
  };
  for (const Entity& entity : numbering.entities())
    if (const EntityClass& glued = numbering.glued(dg.patch, entity); maxOf(glued.condition) >= 0)
      add(glued, dg.space.nodesOf(insideOf(entity, dg.space.size())));
  for (int j = 0; j < dg.layout.artificialNodes; ++j)
    add(numbering.gluedAt(dg.artificialNodes[j].patch, dg.artificialNodes[j].index),
        {dg.layout.nodes + j});
}

// What the supports leave of the constant is not continuous across a turn. It gives the force of
// the periodic sides, whose two ends then do not cancel.
void addHeldNode(const DgPatch& dg, const HeldNode& node, const HeldDirections& held,
                 ReactionTests& tests) {
  const ClassHolds& holds = *dg.discretization.numbering.classes()[node.entityClass].holds;
  const int components = dg.layout.components;
  for (int c = 0; c < components; ++c) {
    const auto add = [&](int condition, const Point& test) {
      for (int d = 0; d < components; ++d)
        if (test[d] != 0)
          addEntry(tests[{condition, c}], dg.layout.unknown(node.local, d), test[d]);
    };
    Point rest = unitVector(c) - node.tie->turn * held.freePart(unitVector(c));
    for (int h = 0; h < held.size(); ++h) {
      const Hold& hold = holds.holds[h];
      if (hold.sources.empty()) continue;
      const Point test = dot(hold.meanTurn[c], held.direction(h)) * (node.tie->turn * held.dual(h));
      add(hold.condition, test);
      rest = rest - test;
    }
    if (holds.periodicCondition >= 0) add(holds.periodicCondition, rest);
  }
}

// A curved roller's constraints also reach the tangential unknowns, and those of the side's border.
void followCurvedRoller(const DgPatch& dg, const BasisChange& basis,
                        const BasisChange::CurvedRoller& roller, ReactionTests& tests) {
  for (int c = 0; c < dg.layout.components; ++c) tests.try_emplace({roller.condition, c});
  for (auto& [key, test] : tests) {
    std::vector<double> values(dg.layout.size(), 0.0);
    test.addTo(values.data(), 1);
    std::vector<double> rest = values;
    for (int node = 0; key.first == roller.condition && node < dg.layout.nodes; ++node)
      rest[dg.layout.unknown(node, key.second)] -= 1;
    addScaled(1, basis.normalResponse(roller, std::move(rest)), values);
    test = Functional::nonZerosOf(values);
  }
}

}  // namespace

ReactionTests reactionTestsOf(const DgPatch& dg, const BasisChange& basis) {
  ReactionTests tests;
  addPlainClasses(dg, tests);
  NodeFrames frames(dg.discretization.numbering, dg.discretization.spaces);
  for (const HeldNode& node : dg.heldNodes())
    addHeldNode(dg, node, frames.of(node.entityClass, node.node).held, tests);
  for (const BasisChange::CurvedRoller& roller : basis.curvedRollers())
    followCurvedRoller(dg, basis, roller, tests);
  return tests;
}

}  // namespace Ieti::Details

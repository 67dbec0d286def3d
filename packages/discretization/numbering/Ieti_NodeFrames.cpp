#include "Ieti_NodeFrames.hpp"

namespace Ieti::Details {

HeldNode heldNodeAt(const Numbering& numbering, int patch, const Index& i, int local) {
  return {local, numbering.classAt(patch, i),
          static_cast<int>(numbering.nodeAt(patch, i) - numbering.gluedAt(patch, i).offset),
          &numbering.tieAt(patch, i)};
}

std::vector<HeldNode> heldNodesOf(const Numbering& numbering, int patch, const Index& size) {
  std::vector<HeldNode> nodes;
  if (!numbering.hasHolds()) return nodes;
  for (const Entity& entity : numbering.entities())
    if (numbering.glued(patch, entity).holds)
      for (const Index& i : insideOf(entity, size))
        nodes.push_back(heldNodeAt(numbering, patch, i, flatten(i, size)));
  return nodes;
}

std::vector<Point> interpolateOnClass(const Numbering& numbering, const PatchSpace& space,
                                      int patch, const Entity& entity,
                                      const std::function<Point(const Index&, const Point&)>& f) {
  const EntityClass& glued = numbering.glued(patch, entity);
  const IndexBox closure = closureOf(entity, space.size());
  const Index extents{closure.extent(0), closure.extent(1), closure.extent(2)};
  const std::vector<Point> onClosure = space.interpolant(entity, numbering.components(), f);
  std::vector<Point> byNode(glued.size);
  for (const Index& i : insideOf(entity, space.size())) {
    const Index within{i[0] - closure.lower[0], i[1] - closure.lower[1], i[2] - closure.lower[2]};
    byNode[numbering.nodeAt(patch, i) - glued.offset] = onClosure[flatten(within, extents)];
  }
  return byNode;
}

std::vector<Point> NodeFrames::normalsOf(const Hold& roller, int nodes) const {
  std::vector<Point> sums(nodes);
  for (const Hold::Source& source : roller.sources) {
    const Support& support = source.support;
    const PatchSpace& space = spaces_[support.patch];
    const std::vector<Point> normals = interpolateOnClass(
        numbering_, space, support.patch, support.entity, [&](const Index& i, const Point&) {
          return space.outwardNormal(support.side, space.greville(i));
        });
    for (int node = 0; node < nodes; ++node) sums[node] += transposeOf(source.turn) * normals[node];
  }
  return mapped(sums, cleanDirection);
}

std::vector<NodeFrames::Frame> NodeFrames::framesOf(const EntityClass& glued) const {
  constexpr double dependent = 1e-6;
  const std::vector<Hold>& holds = glued.holds->holds;
  std::vector<Frame> frames(
      anyOf(holds, [](const Hold& hold) { return hold.isRoller(); }) ? glued.size : 1);
  for (const Hold& hold : holds) {
    const std::vector<Point> directions =
        hold.isRoller() ? normalsOf(hold, glued.size) : std::vector(frames.size(), hold.direction);
    for (size_t node = 0; node < frames.size(); ++node) {
      // Where a normal happens to be held already, its neighbours' direction takes its place.
      HeldDirections& held = frames[node].held;
      if (held.add(directions[node], dependent) || held.add(hold.direction)) continue;
      const std::vector<int> axes = indicesBelow(glued.components);
      held.add(unitVector(bestOf(axes, [&](int c) { return norm(held.freePart(unitVector(c))); })));
    }
  }
  for (Frame& frame : frames) frame.axes = glued.holds->axesOf(frame.held, glued.components);
  return frames;
}

const NodeFrames::Frame& NodeFrames::of(int entityClass, int node) {
  std::vector<Frame>& frames = frames_[entityClass];
  if (frames.empty()) frames = framesOf(numbering_.classes()[entityClass]);
  return frames[frames.size() > 1 ? node : 0];
}

}  // namespace Ieti::Details

#pragma once

#include <map>

#include "Ieti_Numbering.hpp"

namespace Ieti::Details {

/// A function of a patch whose entity class has holds.
struct HeldNode {
  /// Its node in the patch's layout; and its class, with its node there.
  int local, entityClass, node;
  const Tie* tie;
};

HeldNode heldNodeAt(const Numbering& numbering, int patch, const Index& i, int local);
/// All such functions of a patch with that size.
std::vector<HeldNode> heldNodesOf(const Numbering& numbering, int patch, const Index& size);

/// For each node of the class of a patch's entity, the coefficient of the interpolant of f there.
std::vector<Point> interpolateOnClass(const Numbering& numbering, const PatchSpace& space,
                                      int patch, const Entity& entity,
                                      const std::function<Point(const Index&, const Point&)>& f);

/// The axes of the unknowns, node by node. It computes those of a class when they are first needed.
///
/// A roller's direction at a node is a coefficient of the interpolated normal. On a cylinder or a
/// sphere that is the direction to the node's control point, and so a rigid rotation stays free.
class NodeFrames {
 public:
  /// In the components of the class's first member.
  struct Frame {
    HeldDirections held;
    Tensor axes;
  };

  NodeFrames(const Numbering& numbering, const std::vector<PatchSpace>& spaces)
      : numbering_(numbering), spaces_(spaces) {}

  const Frame& of(int entityClass, int node);
  /// The rows are the axes of a function's unknowns, in the Cartesian components of its own patch.
  Tensor axesOf(const HeldNode& node) {
    return of(node.entityClass, node.node).axes * transposeOf(node.tie->turn);
  }
  Tensor axesAt(int patch, const Index& i) {
    return numbering_.gluedAt(patch, i).holds ? axesOf(heldNodeAt(numbering_, patch, i, 0))
                                              : identityTensor;
  }

 private:
  std::vector<Point> normalsOf(const Hold& roller, int nodes) const;
  std::vector<Frame> framesOf(const EntityClass& glued) const;

  const Numbering& numbering_;
  const std::vector<PatchSpace>& spaces_;
  /// A class without a roller has one frame for all its nodes.
  std::map<int, std::vector<Frame>> frames_;
};

}  // namespace Ieti::Details

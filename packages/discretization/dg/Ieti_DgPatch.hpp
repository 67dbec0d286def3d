#pragma once

#include "Ieti_DgCells.hpp"
#include "Ieti_NodeFrames.hpp"
#include "Ieti_PatchLayout.hpp"

namespace Ieti::Details {

/// A neighbour's basis function counts as cut if less than this fraction of its integral lies on
/// the interface.
constexpr double wholeFraction = 0.99;

/// What the interior penalty method adds to a patch: quadrature cells on some sides, and artificial
/// interfaces. An artificial interface has a node for each of the neighbour's functions on it, so
/// that all DG terms are local to this patch. Most patches have neither.
struct DgPatch {
  DgPatch(const Discretization& whole, int number);

  struct SideCells {
    Side side;
    std::vector<DgCell> cells;
  };
  /// It stands for a neighbour's function. A function that this patch has itself, with the same
  /// tie, needs none.
  struct ArtificialNode {
    int patch;
    Index index;
    /// A nearby node of this patch.
    int anchor;
    /// The fraction of the function's integral over the neighbour's side that lies on the
    /// interface.
    double coveredFraction = 0;
    /// Whether it must be a primal unknown of its own, as when too little of it lies on the
    /// interface.
    bool primal = false;
    /// If its class has holds: its tie as this patch sees it, across the interface.
    std::shared_ptr<const Tie> tie{};
  };

  /// Appends the global ids of the artificial unknowns, in the manner of Numbering::ids.
  void appendIds(std::vector<long long>& ids) const;
  /// The covered fraction of each unknown. It is empty if no function is cut.
  std::vector<double> coveredFractions() const;
  /// Its own and its artificial nodes whose classes have holds.
  std::vector<HeldNode> heldNodes() const;
  /// Whether some cell has a boundary condition.
  bool hasConditions() const;
  /// The artificial node of an unknown, or null if it is one of the patch's own.
  const ArtificialNode* artificialAt(int i) const {
    return i < layout.ownSize() ? nullptr : &artificialNodes[layout.nodeOf(i) - layout.nodes];
  }

  const Discretization& discretization;
  int patch;
  const PatchSpace& space;
  PatchLayout layout;
  std::vector<SideCells> sides;
  std::vector<ArtificialNode> artificialNodes;
  /// Whether an artificial node has the unknowns of another node, under another tie.
  bool repeatsNodes = false;
};

/// The traces of the neighbours that some cells meet.
class NeighbourTraces {
 public:
  explicit NeighbourTraces(const std::vector<PatchSpace>& spaces) : spaces_(spaces) {}
  const Trace& of(const Side& side) {
    return traces_.try_emplace(side.id(), spaces_[side.patch], side).first->second;
  }

 private:
  const std::vector<PatchSpace>& spaces_;
  std::map<int, Trace> traces_;
};

}  // namespace Ieti::Details

#pragma once

#include "Ieti_Discretization.hpp"
#include "Ieti_PatchMatrix.hpp"

namespace Ieti::Details {

/// The components of a patch's surrogate, node by node.
///
/// Fast diagonalization needs a side to fix, or to have a bed in, whole components. Where that
/// direction is oblique or curved, the axes therefore turn smoothly through the patch so that one
/// of them follows it.
class SurrogateAxes {
 public:
  SurrogateAxes(const Discretization& discretization, int patch);

  /// By node, with the axes as rows. It is empty if they are the unknowns' own, and Cartesian.
  const std::vector<Tensor>& byNode() const { return axes_; }
  /// Gives a surrogate its turns, and if the axes are mostly Cartesian the diagonal of the matrix.
  void describeTurns(const LocalMatrix& matrix, Surrogate& surrogate) const;
  /// Adds the row sums of some `nodes`, turned, to the diagonal `reaction` of all unknowns.
  void addReaction(const RowSums& block, const std::vector<int>& nodes,
                   std::vector<double>& reaction) const;

 private:
  int components_;
  std::vector<Tensor> axes_;
  std::vector<NodeTurn> turns_;
  bool isMostlyCartesian_ = true;
};

/// Whether two sides of the patch have rollers with the same normal along their common edge.
bool hasFlatCornerOfRollers(const Discretization& discretization, int patch);

}  // namespace Ieti::Details

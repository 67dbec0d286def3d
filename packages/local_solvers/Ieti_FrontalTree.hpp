#pragma once

#include <cstddef>

#include "Ieti_LocalMatrix.hpp"

namespace Ieti::Details {

/// Which unknowns of a matrix are eliminated, and which remain, in this order, in the Schur
/// complement.
struct Splitting {
  std::vector<Role> roles;
  std::vector<int> interface;
};

/// The symbolic part of a multifrontal Cholesky factorization. Unknowns are known here by their
/// position in the elimination order, in which the interface comes last.
struct FrontalTree {
  /// Consecutive rows of a front's update that are also consecutive in its parent.
  struct Run {
    int from, to, length;
  };
  struct Front {
    int firstPivot = 0, pivots = 0;
    /// The later positions that the pivots couple to, ascending.
    std::vector<int> rows;
    std::vector<int> children;
    std::vector<Run> runs;
    size_t factorOffset = 0, updateOffset = 0;

    int rest() const { return static_cast<int>(rows.size()); }
    /// The factor holds the packed triangle L11, and then L21.
    size_t triangleSize() const { return static_cast<size_t>(pivots) * (pivots + 1) / 2; }
  };

  /// Schedules the work for the threads that are free to the caller.
  FrontalTree(const LocalMatrix& matrix, const Splitting& splitting, const EliminationOrder& order);

  /// The last front has no pivots; its rows are the interface, and its update the Schur complement.
  std::vector<Front> fronts;
  std::vector<int> unknownAt, positionOf;
  /// Independent subtrees, and then the fronts above them, each with children before parents.
  std::vector<std::vector<int>> subtrees;
  std::vector<int> top;
  size_t factorSize = 0, workspaceSize = 0;
  int interiorSize = 0;
  /// With and without the rows of the interface.
  double flops = 0, interiorFlops = 0;
};

}  // namespace Ieti::Details

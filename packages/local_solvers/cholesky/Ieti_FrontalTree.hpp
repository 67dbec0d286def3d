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

/// Into how many subtrees a tree is cut at most, for this many threads.
inline int maxSubtrees(int threads) { return threads > 1 ? 4 * threads : 1; }

/// The operations that eliminate the pivots of a front with `rest` further rows.
inline double eliminationFlops(double pivots, double rest) {
  return pivots * (pivots * pivots / 3 + pivots * rest + rest * rest);
}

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
    /// The innermost condensed subtree that has this front, or -1; and how many of the rows lie
    /// within it.
    int condensed = -1, keptRows = 0;

    int rest() const { return static_cast<int>(rows.size()); }
    int rowsBefore(int position) const { return countBelow(rows, position); }
    /// The factor holds the packed triangle L11, and then the kept rows of L21.
    size_t triangleSize() const { return static_cast<size_t>(pivots) * (pivots + 1) / 2; }
    size_t panelSize() const { return static_cast<size_t>(pivots) * (pivots + rest()); }
  };

  /// A subtree that keeps only its own factor; see Ieti_CondensedSubtrees.hpp.
  struct CondensedSubtree {
    int frontCount;
    /// The range of its positions in the elimination order.
    int begin, end;
    /// The condensed subtree that it lies in, or -1.
    int enclosing;
  };

  /// Schedules the work for the threads that are free to the caller.
  FrontalTree(const LocalMatrix& matrix, const Splitting& splitting, const EliminationOrder& order);

  /// The last front has no pivots; its rows are the interface, and its update the Schur complement.
  std::vector<Front> fronts;
  std::vector<int> unknownAt, positionOf;
  /// Independent subtrees, and then the fronts above them, each with children before parents.
  std::vector<std::vector<int>> subtrees;
  std::vector<int> top;
  std::vector<CondensedSubtree> condensedSubtrees;
  /// Doubles in the whole of L, in what is kept of it, and in the updates.
  size_t fullSize = 0, factorSize = 0, workspaceSize = 0;
  /// About the mean length of the matrix's interior rows.
  double rowLength = 0;
  int interiorSize = 0;
  /// The work of the factorization, with and without the rows of the interface.
  double flops = 0, interiorFlops = 0;
};

}  // namespace Ieti::Details

#include "Ieti_Multifrontal.hpp"

#include <algorithm>
#include <cstdint>
#include <limits>

#include "Ieti_Errors.hpp"
#include "Ieti_Tasks.hpp"
#include "Ieti_VectorKernel.hpp"

namespace Ieti::Details {
namespace {

using Front = FrontalTree::Front;

Block updateOf(const Front& front, double* workspace) {
  return asBlock(workspace + front.updateOffset, front.rest(), front.rest());
}

// For a column that is nearly all zeros.
template <class Visit>
void forEachNonZero(const double* column, int begin, int end, const Visit& visit) {
  for (int first = begin; first < end; first += 64) {
    uint64_t bits = 0;
    const int size = std::min(64, end - first);
    for (int64_t k = 0; k < size; ++k) bits |= static_cast<uint64_t>(column[first + k] != 0) << k;
    for (; bits != 0; bits &= bits - 1) visit(first + __builtin_ctzll(bits));
  }
}

// Adds the columns of a child's update that land on the parent's columns first to first +
// target.columns.
void extendAdd(const Front& child, const Block& update, int first, const Block& target) {
  const FrontalTree::Run* const end = child.runs.data() + child.runs.size();
  const int lanes = child.rest() > 500 ? laneCount() : 1;
  forEachTask("Ieti::extendAdd", lanes, [&](int task, int) {
    for (const FrontalTree::Run* run = child.runs.data(); run != end; ++run) {
      if (run->to < first || run->to >= first + target.columns) continue;
      for (int c = task; c < run->length; c += lanes) {
        const double* from = update.column(run->from + c);
        double* to = target.column(run->to + c - first);
        addScaled(1, from + run->from + c, to + run->to + c - first, run->length - c);
        for (const FrontalTree::Run* rows = run + 1; rows != end; ++rows)
          addScaled(1, from + rows->from, to + rows->to - first, rows->length);
      }
    }
  });
}

}  // namespace

bool isSoundPivot(double root, double original, int size) {
  return root * root >
         std::numeric_limits<double>::epsilon() * std::clamp(8.0 * size, 100.0, 2e4) * original;
}

void throwNotPositiveDefinite() { throw Error("the matrix is singular or indefinite"); }

// The panel holds only the matrix's own entries so far. A condensed subtree's are collected in
// reused lists, one for each level, until its last front.
void Multifrontal::keepCouplingBlock(const Front& front, const Block& panel,
                                     CouplingBlocks& collected) {
  int first = front.keptRows;
  for (int condensed = front.condensed; condensed >= 0;
       condensed = tree_.condensedSubtrees[condensed].enclosing) {
    const int enclosing = tree_.condensedSubtrees[condensed].enclosing,
              end = enclosing < 0 ? front.rest()
                                  : front.rowsBefore(tree_.condensedSubtrees[enclosing].end);
    static_assert(maxNestingOfSubtrees == 2);
    CouplingBlock& coupling = collected[enclosing < 0 ? 0 : 1];
    for (int c = 0; c < front.pivots; ++c) {
      const double* below = panel.column(c) + front.pivots;
      const size_t before = coupling.values.size();
      forEachNonZero(below, first, end, [&](int r) {
        coupling.outside.push_back(front.rows[r]);
        coupling.values.push_back(below[r]);
      });
      if (const size_t length = coupling.values.size() - before; length > 0)
        coupling.rows.push_back({front.firstPivot + c, static_cast<int>(length)});
    }
    if (front.firstPivot + front.pivots == tree_.condensedSubtrees[condensed].end) {
      couplingBlocks_[condensed] = coupling;
      coupling.rows.clear();
      coupling.outside.clear();
      coupling.values.clear();
    }
    first = end;
  }
}

void Multifrontal::keepFactor(const Front& front, const Block& panel) {
  double* next = factor_.data() + front.factorOffset;
  for (int c = 0; c < front.pivots; ++c) next = std::copy_n(&panel(c, c), front.pivots - c, next);
  for (int c = 0; c < front.pivots; ++c)
    next = std::copy_n(panel.column(c) + front.pivots, front.keptRows, next);
}

void Multifrontal::eliminate(const std::vector<int>& fronts, const LocalMatrix& matrix,
                             double* workspace) {
  size_t largest = 0;
  for (int f : fronts) largest = std::max(largest, tree_.fronts[f].panelSize());
  const Array<double> panels(largest);
  std::vector<int> rowOf(matrix.size(), -1);
  std::vector<double> diagonal;
  CouplingBlocks collected;
  for (int f : fronts) {
    const Front& front = tree_.fronts[f];
    const Block panel = asBlock(panels.data(), front.pivots + front.rest(), front.pivots),
                update = updateOf(front, workspace);
    const int* pivots = &tree_.unknownAt[front.firstPivot];
    for (int r = 0; r < front.pivots; ++r) rowOf[pivots[r]] = r;
    for (int r = 0; r < front.rest(); ++r) rowOf[tree_.unknownAt[front.rows[r]]] = front.pivots + r;
    diagonal.resize(front.pivots);
    for (int c = 0; c < front.pivots; ++c) {
      double* column = panel.column(c);
      std::fill_n(column + c, panel.rows - c, 0.0);
      matrix.scatterRow(pivots[c], rowOf.data(), column);
      diagonal[c] = column[c];
      rowOf[pivots[c]] = -1;
    }
    keepCouplingBlock(front, panel, collected);
    for (int child : front.children)
      extendAdd(tree_.fronts[child], updateOf(tree_.fronts[child], workspace), 0, panel);
    if (!eliminatePanel(panel, update)) throwNotPositiveDefinite();
    for (int c = 0; c < front.pivots; ++c)
      if (!isSoundPivot(panel(c, c), diagonal[c], tree_.interiorSize)) throwNotPositiveDefinite();
    keepFactor(front, panel);
    for (int child : front.children)
      extendAdd(tree_.fronts[child], updateOf(tree_.fronts[child], workspace), front.pivots,
                update);
  }
}

void Multifrontal::factor(const LocalMatrix& matrix, const Block& schur, Array<double>& workspace) {
  factor_.resize(tree_.factorSize + frontPadding);
  std::fill_n(factor_.end() - frontPadding, frontPadding, 0.0);
  couplingBlocks_.assign(tree_.condensedSubtrees.size(), {});
  double* updates = scratch(workspace, tree_.workspaceSize);
  forEachTask("Ieti::subtrees", count(tree_.subtrees),
              [&](int s, int) { eliminate(tree_.subtrees[s], matrix, updates); });
  eliminate(tree_.top, matrix, updates);

  std::vector<int> rowOf = tree_.positionOf;
  for (int& row : rowOf) row -= tree_.interiorSize;
  for (int c = 0; c < schur.columns; ++c) {
    const int unknown = tree_.unknownAt[tree_.interiorSize + c];
    std::fill_n(&schur(c, c), schur.rows - c, 0.0);
    matrix.scatterRow(unknown, rowOf.data(), schur.column(c));
    rowOf[unknown] = -1;
  }
  for (int child : tree_.fronts.back().children)
    extendAdd(tree_.fronts[child], updateOf(tree_.fronts[child], updates), 0, schur);
}

size_t Multifrontal::keptSize() const {
  size_t size = tree_.factorSize;
  for (const CouplingBlock& coupling : couplingBlocks_)
    size += coupling.rows.size() + coupling.outside.size() / 2 + coupling.values.size();
  return size;
}

}  // namespace Ieti::Details

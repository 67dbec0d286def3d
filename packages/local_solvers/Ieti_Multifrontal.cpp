#include "Ieti_Multifrontal.hpp"

#include <algorithm>
#include <limits>

#include "Ieti_Errors.hpp"
#include "Ieti_Tasks.hpp"

namespace Ieti::Details {
namespace {

using Front = FrontalTree::Front;

Block updateOf(const Front& front, double* workspace) {
  return asBlock(workspace + front.updateOffset, front.rest(), front.rest());
}

int widthOf(int columns) { return columns == 1 ? 1 : paddedWidth(columns); }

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
        addVector(from + run->from + c, to + run->to + c - first, run->length - c);
        for (const FrontalTree::Run* rows = run + 1; rows != end; ++rows)
          addVector(from + rows->from, to + rows->to - first, rows->length);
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

void Multifrontal::keep(const Front& front, const Block& panel) {
  double* next = factor_.data() + front.factorOffset;
  for (int c = 0; c < front.pivots; ++c) next = std::copy_n(&panel(c, c), front.pivots - c, next);
  for (int c = 0; c < front.pivots; ++c)
    next = std::copy_n(panel.column(c) + front.pivots, front.rest(), next);
}

void Multifrontal::eliminate(const std::vector<int>& fronts, const LocalMatrix& matrix,
                             double* workspace) {
  size_t largest = 0;
  for (int f : fronts)
    largest = std::max(largest, static_cast<size_t>(tree_.fronts[f].pivots) *
                                    (tree_.fronts[f].pivots + tree_.fronts[f].rest()));
  const Array<double> panels(largest);
  std::vector<int> rowOf(matrix.size(), -1);
  std::vector<double> diagonal;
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
    for (int child : front.children)
      extendAdd(tree_.fronts[child], updateOf(tree_.fronts[child], workspace), 0, panel);
    if (!eliminatePanel(panel, update)) throwNotPositiveDefinite();
    for (int c = 0; c < front.pivots; ++c)
      if (!isSoundPivot(panel(c, c), diagonal[c], tree_.interiorSize)) throwNotPositiveDefinite();
    keep(front, panel);
    for (int child : front.children)
      extendAdd(tree_.fronts[child], updateOf(tree_.fronts[child], workspace), front.pivots,
                update);
  }
}

void Multifrontal::factor(const LocalMatrix& matrix, const Block& schur, Array<double>& workspace) {
  factor_.resize(tree_.factorSize);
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

Array<double> Multifrontal::permuted(const double* x, int columns) const {
  const size_t width = widthOf(columns), size = tree_.positionOf.size();
  Array<double> y(tree_.unknownAt.size() * width);
  double* row = y.data();
  for (int unknown : tree_.unknownAt)
    for (size_t j = 0; j < width; ++j)
      *row++ = j < static_cast<size_t>(columns) ? x[unknown + j * size] : 0;
  return y;
}

void Multifrontal::unpermute(const Array<double>& y, double* x, int columns) const {
  const size_t width = widthOf(columns), size = tree_.positionOf.size();
  for (size_t position = 0; position < tree_.unknownAt.size(); ++position)
    for (int j = 0; j < columns; ++j)
      x[tree_.unknownAt[position] + j * size] = y[position * width + j];
}

void Multifrontal::forward(const std::vector<int>& fronts, double* y, int width) const {
  Array<double> buffer;
  for (int f : fronts) {
    const Front& front = tree_.fronts[f];
    if (width > 1) {
      solveForward(columnsOf(front), y, width);
      continue;
    }
    double* rest = scratch(buffer, front.rest());
    const Block pivots = asBlock(y + front.firstPivot, front.pivots);
    solvePackedTriangular(triangleOf(front), 'N', pivots);
    multiply(1, belowTriangle(front), 'N', pivots, 'N', 0, asBlock(rest, front.rest()));
    for (int r = 0; r < front.rest(); ++r) y[front.rows[r]] -= rest[r];
  }
}

void Multifrontal::backward(const std::vector<int>& fronts, double* y, int width) const {
  Array<double> buffer;
  for (auto f = fronts.rbegin(); f != fronts.rend(); ++f) {
    const Front& front = tree_.fronts[*f];
    if (width > 1) {
      solveBackward(columnsOf(front), y, width);
      continue;
    }
    double* rest = scratch(buffer, front.rest());
    const Block pivots = asBlock(y + front.firstPivot, front.pivots);
    for (int r = 0; r < front.rest(); ++r) rest[r] = y[front.rows[r]];
    multiply(-1, belowTriangle(front), 'T', asBlock(rest, front.rest()), 'N', 1, pivots);
    solvePackedTriangular(triangleOf(front), 'T', pivots);
  }
}

void Multifrontal::forward(double* x, int columns) const {
  const int width = widthOf(columns);
  Array<double> y = permuted(x, columns);
  // Subtrees update common ancestors, so each works on a vector of its own.
  std::vector<std::vector<double>> parts(tree_.subtrees.size());
  forEachTask("Ieti::forward", count(parts), [&](int s, int) {
    parts[s].assign(y.size(), 0.0);
    for (int f : tree_.subtrees[s]) {
      const size_t first = static_cast<size_t>(tree_.fronts[f].firstPivot) * width;
      std::swap_ranges(&y[first], &y[first] + static_cast<size_t>(tree_.fronts[f].pivots) * width,
                       &parts[s][first]);
    }
    forward(tree_.subtrees[s], parts[s].data(), width);
  });
  for (const auto& part : parts) addVector(part.data(), y.data(), count(y));
  forward(tree_.top, y.data(), width);
  unpermute(y, x, columns);
}

void Multifrontal::backward(double* x, int columns) const {
  const int width = widthOf(columns);
  Array<double> y = permuted(x, columns);
  backward(tree_.top, y.data(), width);
  forEachTask("Ieti::backward", count(tree_.subtrees),
              [&](int s, int) { backward(tree_.subtrees[s], y.data(), width); });
  unpermute(y, x, columns);
}

}  // namespace Ieti::Details

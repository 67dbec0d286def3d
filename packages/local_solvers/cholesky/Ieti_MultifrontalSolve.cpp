#include <algorithm>

#include "Ieti_Multifrontal.hpp"
#include "Ieti_Pack.hpp"
#include "Ieti_Tasks.hpp"
#include "Ieti_VectorKernel.hpp"

namespace Ieti::Details {
namespace {

int widthOf(int columns) { return columns == 1 ? 1 : paddedWidth(columns); }

}  // namespace

/// Passes over lists of fronts, on a vector in the order of the elimination that has the `width`
/// columns of an unknown together.
class Multifrontal::Sweep {
 public:
  Sweep(const Multifrontal& factor, double* y, int width)
      : factor_(factor), tree_(factor.tree_), y_(y), width_(width) {}

  void forward(const std::vector<int>& fronts) { forward(fronts.data(), count(fronts), -1); }
  void backward(const std::vector<int>& fronts) { backward(fronts.data(), count(fronts), -1); }

 private:
  double* row(int position) const { return y_ + static_cast<size_t>(position) * width_; }

  FrontColumns columnsOf(const Front& front) const {
    const double* triangle = factor_.factor_.data() + front.factorOffset;
    return {triangle, asBlock(triangle + front.triangleSize(), front.keptRows, front.pivots),
            front.firstPivot, front.rows.data()};
  }

  /// The front's outermost condensed subtree inside of `enclosing`, or that itself if there is
  /// none.
  int condensedOf(int front, int enclosing) const {
    int condensed = tree_.fronts[front].condensed;
    while (condensed != enclosing && tree_.condensedSubtrees[condensed].enclosing != enclosing)
      condensed = tree_.condensedSubtrees[condensed].enclosing;
    return condensed;
  }

  void forward(const int* fronts, int size, int enclosing) {
    for (int k = 0; k < size;) {
      const int condensed = condensedOf(fronts[k], enclosing);
      if (condensed == enclosing) {
        forward(columnsOf(tree_.fronts[fronts[k++]]));
      } else {
        condense(condensed, fronts + k);
        k += tree_.condensedSubtrees[condensed].frontCount;
      }
    }
  }

  void backward(const int* fronts, int size, int enclosing) {
    for (int k = size; k > 0;) {
      const int condensed = condensedOf(fronts[k - 1], enclosing);
      if (condensed == enclosing) {
        backward(columnsOf(tree_.fronts[fronts[--k]]));
      } else {
        k -= tree_.condensedSubtrees[condensed].frontCount;
        recover(condensed, fronts + k);
      }
    }
  }

  void solve(int condensed, const int* fronts) {
    forward(fronts, tree_.condensedSubtrees[condensed].frontCount, condensed);
    backward(fronts, tree_.condensedSubtrees[condensed].frontCount, condensed);
  }

  // Calls visit(inside, outside, value).
  template <class Visit>
  void forEachCouplingEntry(int condensed, const Visit& visit) const {
    const CouplingBlock& coupling = factor_.couplingBlocks_[condensed];
    size_t k = 0;
    for (const auto& [inside, length] : coupling.rows)
      for (const size_t end = k + length; k < end; ++k)
        visit(inside, coupling.outside[k], coupling.values[k]);
  }

  void subtractRow(double factor, int from, int to) const {
    if (width_ == 1)
      y_[to] -= factor * y_[from];
    else
      for (int j = 0; j < width_; j += registerWidth)
        addAt(row(to) + j, -factor * registerAt(row(from) + j));
  }

  // f_O -= K_OI K_II^-1 f_I, and f_I stays.
  void condense(int condensed, const int* fronts) {
    double *begin = row(tree_.condensedSubtrees[condensed].begin),
           *end = row(tree_.condensedSubtrees[condensed].end);
    const std::vector<double> load(begin, end);
    solve(condensed, fronts);
    forEachCouplingEntry(condensed, [&](int inside, int outside, double value) {
      subtractRow(value, inside, outside);
    });
    std::copy(load.begin(), load.end(), begin);
  }

  // x_I = K_II^-1 (f_I - K_IO x_O)
  void recover(int condensed, const int* fronts) {
    forEachCouplingEntry(condensed, [&](int inside, int outside, double value) {
      subtractRow(value, outside, inside);
    });
    solve(condensed, fronts);
  }

  void forward(const FrontColumns& front) {
    if (width_ > 1) return solveForward(front, y_, width_);
    solveVectorForward(front, y_, scratch(buffer_, front.below.rows + frontPadding));
  }

  void backward(const FrontColumns& front) {
    if (width_ > 1) return solveBackward(front, y_, width_);
    solveVectorBackward(front, y_, scratch(buffer_, front.below.rows + frontPadding));
  }

  const Multifrontal& factor_;
  const FrontalTree& tree_;
  double* y_;
  int width_;
  Array<double> buffer_;
};

// In the order of x, whose columns are then read as streams.
Array<double> Multifrontal::permuted(const double* x, int columns) const {
  const size_t width = widthOf(columns), size = tree_.positionOf.size();
  Array<double> y(tree_.unknownAt.size() * width);
  for (size_t i = 0; i < size; ++i) {
    if (tree_.positionOf[i] < 0) continue;
    double* row = &y[tree_.positionOf[i] * width];
    for (size_t j = 0; j < width; ++j)
      row[j] = j < static_cast<size_t>(columns) ? x[i + j * size] : 0;
  }
  return y;
}

void Multifrontal::unpermute(const Array<double>& y, double* x, int columns) const {
  const size_t width = widthOf(columns), size = tree_.positionOf.size();
  for (size_t i = 0; i < size; ++i)
    for (int j = 0; j < columns && tree_.positionOf[i] >= 0; ++j)
      x[i + j * size] = y[tree_.positionOf[i] * width + j];
}

void Multifrontal::forward(double* x, int columns) const {
  const int width = widthOf(columns);
  Array<double> y = permuted(x, columns);
  // Subtrees update common ancestors, so each works on a vector of its own.
  Vectors parts(tree_.subtrees.size());
  forEachTask("Ieti::forward", count(parts), [&](int s, int) {
    parts[s].assign(y.size(), 0.0);
    for (int f : tree_.subtrees[s]) {
      const size_t first = static_cast<size_t>(tree_.fronts[f].firstPivot) * width;
      std::swap_ranges(&y[first], &y[first] + static_cast<size_t>(tree_.fronts[f].pivots) * width,
                       &parts[s][first]);
    }
    Sweep(*this, parts[s].data(), width).forward(tree_.subtrees[s]);
  });
  for (const auto& part : parts) addScaled(1, part.data(), y.data(), count(y));
  Sweep(*this, y.data(), width).forward(tree_.top);
  unpermute(y, x, columns);
}

void Multifrontal::backward(double* x, int columns) const {
  const int width = widthOf(columns);
  Array<double> y = permuted(x, columns);
  Sweep(*this, y.data(), width).backward(tree_.top);
  forEachTask("Ieti::backward", count(tree_.subtrees),
              [&](int s, int) { Sweep(*this, y.data(), width).backward(tree_.subtrees[s]); });
  unpermute(y, x, columns);
}

}  // namespace Ieti::Details

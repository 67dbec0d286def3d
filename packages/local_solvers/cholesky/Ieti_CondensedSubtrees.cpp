#include "Ieti_CondensedSubtrees.hpp"

#include <algorithm>
#include <cmath>

namespace Ieti::Details {
namespace {

using Front = FrontalTree::Front;

// Keeps the search linear in a tree that is a long chain.
constexpr int maxFronts = 1024;
// A pass spends about as long on starting a front as on this many of its entries.
constexpr double frontOverhead = 100;

class Chooser {
 public:
  explicit Chooser(FrontalTree& tree)
      : tree_(tree), firstBelow_(tree.fronts.size() - 1), costs_(firstBelow_.size()) {
    findCandidates();
    for (int root = 0; root < count(costs_); ++root)
      for (int level = maxNestingOfSubtrees - 1; level >= 0 && isCandidate(root); --level)
        costs_[root][level] = search(firstBelow_[root], root, endOf(root), level + 1).back().cost +
                              frontOverhead * (root + 1 - firstBelow_[root]);
  }

  /// For the fronts `first` to `last`, which make up the condensed subtree `enclosing` or the whole
  /// tree.
  void choose(int first, int last, int enclosing, int level) {
    const int end = enclosing < 0 ? count(tree_.unknownAt) : endOf(last);
    const std::vector<Choice> best = search(first, last, end, level);
    for (int f = last; f >= first; --f) {
      if (best[f - first].isCondensed) {
        tree_.condensedSubtrees.push_back(
            {f + 1 - firstBelow_[f], tree_.fronts[firstBelow_[f]].firstPivot, endOf(f), enclosing});
        choose(firstBelow_[f], f, count(tree_.condensedSubtrees) - 1, level + 1);
        f = firstBelow_[f];
      } else {
        tree_.fronts[f].condensed = enclosing;
        tree_.fronts[f].keptRows = tree_.fronts[f].rowsBefore(end);
      }
    }
  }

 private:
  struct Choice {
    double cost;
    bool isCondensed;
  };

  int endOf(int f) const { return tree_.fronts[f].firstPivot + tree_.fronts[f].pivots; }
  bool isCandidate(int f) const { return firstBelow_[f] >= 0; }

  // A candidate's subtree is all the fronts from its first to itself.
  void findCandidates() {
    for (int f = 0; f < count(firstBelow_); ++f) {
      int first = f;
      const std::vector<int>& children = tree_.fronts[f].children;
      for (auto child = children.rbegin(); child != children.rend(); ++child)
        first = *child == first - 1 ? firstBelow_[*child] : -1;
      firstBelow_[f] = f - first < maxFronts && tree_.fronts[f].pivots > 0 ? first : -1;
    }
    if (tree_.subtrees.empty()) return;
    for (int f : tree_.top) firstBelow_[f] = -1;
  }

  /// By front from `first`, the cheapest way to keep its subtree's rows before the position `end`.
  std::vector<Choice> search(int first, int last, int end, int level) const {
    std::vector<Choice> best(last + 1 - first);
    for (int f = first; f <= last; ++f) {
      const Front& front = tree_.fronts[f];
      const double rows = front.rowsBefore(end);
      double cost = static_cast<double>(front.triangleSize()) + front.pivots * rows;
      for (int child : front.children) cost += best[child - first].cost;
      const double asCondensed =
          level < maxNestingOfSubtrees && isCandidate(f) && rows > 0
              ? condensedCost(costs_[f][level]) + couplingBlockSize(rows, tree_.rowLength)
              : HUGE_VAL;
      best[f - first] = {std::min(cost, asCondensed), asCondensed < cost};
    }
    return best;
  }

  FrontalTree& tree_;
  /// By front; -1 if it cannot be the root of a condensed subtree.
  std::vector<int> firstBelow_;
  /// By front and level, of its subtree without the outside.
  std::vector<std::array<double, maxNestingOfSubtrees>> costs_;
};

}  // namespace

// On a grid, a third of a row's entries lead into the condensed subtree. With its index, each takes
// a double and a half.
double couplingBlockSize(double rows, double rowLength) { return 1.5 * rows * rowLength / 3; }

// The second pass is cheap if the condensed subtree is still in the cache.
double condensedCost(double size) {
  constexpr double cachedSize = 1e6, cachedPass = 0.2;
  return size * (1 + (size < cachedSize ? cachedPass : 1));
}

void chooseCondensedSubtrees(FrontalTree& tree) {
  Chooser(tree).choose(0, count(tree.fronts) - 2, -1, 0);
}

}  // namespace Ieti::Details

#include "Ieti_FrontalTree.hpp"

#include <cstdint>
#include <utility>

#include "Ieti_CondensedSubtrees.hpp"
#include "Ieti_Tasks.hpp"

namespace Ieti::Details {
namespace {

using Front = FrontalTree::Front;

// Positions are collected as marks, so that reading them back in order needs no sorting.
void findRows(FrontalTree& tree, const LocalMatrix& matrix) {
  constexpr int rowsAtOnce = 192;  // bounds the list of their columns
  const int size = count(tree.unknownAt), last = count(tree.fronts) - 1;
  std::vector<int> frontAt(size, last), markedBy(tree.positionOf.size(), -1), columns;
  for (int f = 0; f < last; ++f)
    std::fill_n(frontAt.begin() + tree.fronts[f].firstPivot, tree.fronts[f].pivots, f);
  std::vector<uint64_t> marks(size / 64 + 1, 0);
  for (int f = 0; f < last; ++f) {
    Front& front = tree.fronts[f];
    const int end = front.firstPivot + front.pivots;
    size_t marked = 0;
    const auto mark = [&](int position) {
      if (position < end) return;
      uint64_t& word = marks[position / 64];
      const uint64_t bit = uint64_t{1} << position % 64;
      marked += (word & bit) == 0 ? 1 : 0;
      word |= bit;
    };
    for (int pivot = front.firstPivot; pivot < end; pivot += rowsAtOnce) {
      columns.clear();
      matrix.appendColumns(&tree.unknownAt[pivot], std::min(rowsAtOnce, end - pivot), columns);
      for (int unknown : columns)
        if (std::exchange(markedBy[unknown], f) != f) mark(tree.positionOf[unknown]);
    }
    for (int child : front.children)
      for (int row : tree.fronts[child].rows) mark(row);
    front.rows.reserve(marked);
    for (int word = end / 64; front.rows.size() < marked; ++word)
      for (uint64_t& bits = marks[word]; bits != 0; bits &= bits - 1)
        front.rows.push_back(64 * word + __builtin_ctzll(bits));
    tree.fronts[front.rows.empty() ? last : frontAt[front.rows[0]]].children.push_back(f);
  }
}

double sampleRowLength(const FrontalTree& tree, const LocalMatrix& matrix) {
  const int samples = std::min(tree.interiorSize, 32);
  std::vector<int> columns(matrix.longestRow());
  double mean = 0;
  for (long long k = 0; k < samples; ++k)
    mean += matrix.row(tree.unknownAt[k * tree.interiorSize / samples], columns.data(), nullptr) /
            static_cast<double>(samples);
  return mean;
}

// A run never straddles the end of the parent's pivots, on either side of which it has other
// storage.
void findRuns(const Front& parent, Front& child, std::vector<FrontalTree::Run>& runs) {
  auto next = parent.rows.begin();
  runs.clear();
  for (int from = 0; from < child.rest(); ++from) {
    int to = child.rows[from] - parent.firstPivot;
    if (to >= parent.pivots) {
      while (*next != child.rows[from]) ++next;
      to = parent.pivots + static_cast<int>(next - parent.rows.begin());
    }
    if (!runs.empty() && runs.back().to + runs.back().length == to && to != parent.pivots)
      ++runs.back().length;
    else
      runs.push_back({from, to, 1});
  }
  child.runs = runs;
}

// Postorder below `root`, without the fronts already scheduled. Updates alternate between two
// stacks by depth, so a front's update never overlaps those of its children and nothing is copied.
std::vector<int> schedule(FrontalTree& tree, int root, std::vector<bool>& scheduled) {
  struct Visit {
    int front, nextChild;
    size_t childStackHeight;
  };
  std::array<size_t, 2> height{}, highest{};
  std::vector<int> order, parity;
  for (std::vector<Visit> path{{root, 0, 0}}; !path.empty();) {
    Visit& visit = path.back();
    Front& front = tree.fronts[visit.front];
    const int own = count(path) % 2;
    if (visit.nextChild < count(front.children)) {
      const int child = front.children[visit.nextChild++];
      if (!scheduled[child]) path.push_back({child, 0, height[own]});
      continue;
    }
    if (front.pivots > 0) {
      front.updateOffset = height[own];
      height[own] += static_cast<size_t>(front.rest()) * front.rest();
      highest[own] = std::max(highest[own], height[own]);
      order.push_back(visit.front);
      parity.push_back(own);
    }
    height[1 - own] = visit.childStackHeight;
    scheduled[visit.front] = true;
    path.pop_back();
  }
  for (size_t k = 0; k < order.size(); ++k)
    tree.fronts[order[k]].updateOffset += tree.workspaceSize + parity[k] * highest[0];
  tree.workspaceSize += highest[0] + highest[1];
  return order;
}

// Splits the heaviest subtree until each thread can have two.
std::vector<int> chooseSubtrees(const FrontalTree& tree) {
  if (laneCount() == 1) return {};
  std::vector<double> work(tree.fronts.size());
  for (size_t f = 0; f < work.size(); ++f) {
    work[f] = eliminationFlops(tree.fronts[f].pivots, tree.fronts[f].rest());
    for (int child : tree.fronts[f].children) work[f] += work[child];
  }
  std::vector<int> roots = tree.fronts.back().children;
  while (!roots.empty()) {
    std::sort(roots.begin(), roots.end(), [&](int a, int b) { return work[a] > work[b]; });
    const std::vector<int>& children = tree.fronts[roots[0]].children;
    if (count(roots) >= 2 * laneCount() || children.empty()) break;
    roots.erase(roots.begin());
    append(roots, children);
  }
  roots.resize(std::min(count(roots), maxSubtrees(laneCount())));
  return roots;
}

}  // namespace

FrontalTree::FrontalTree(const LocalMatrix& matrix, const Splitting& splitting,
                         const EliminationOrder& order)
    : fronts(order.size() + 1) {
  unknownAt.reserve(matrix.size());
  for (size_t f = 0; f < order.size(); ++f) {
    fronts[f].firstPivot = count(unknownAt);
    fronts[f].pivots = count(order[f]);
    append(unknownAt, order[f]);
  }
  Front& schur = fronts.back();
  schur.firstPivot = interiorSize = count(unknownAt);
  schur.rows = tabulated(splitting.interface.size(), [&](int k) { return interiorSize + k; });
  append(unknownAt, splitting.interface);
  positionOf = positionsIn(unknownAt, matrix.size());

  findRows(*this, matrix);
  std::vector<Run> runs;
  for (Front& front : fronts) {
    for (int child : front.children) findRuns(front, fronts[child], runs);
    fullSize += front.triangleSize() + static_cast<size_t>(front.pivots) * front.rest();
    flops += eliminationFlops(front.pivots, front.rest());
    interiorFlops += eliminationFlops(front.pivots, front.rowsBefore(interiorSize));
  }
  std::vector<bool> scheduled(fronts.size());
  for (int root : chooseSubtrees(*this)) subtrees.push_back(schedule(*this, root, scheduled));
  top = schedule(*this, count(fronts) - 1, scheduled);
  rowLength = sampleRowLength(*this, matrix);
  chooseCondensedSubtrees(*this);
  for (Front& front : fronts) {
    front.factorOffset = factorSize;
    factorSize += front.triangleSize() + static_cast<size_t>(front.pivots) * front.keptRows;
  }
}

}  // namespace Ieti::Details

#include "Ieti_FactorizationCost.hpp"

#include "Ieti_CondensedSubtrees.hpp"
#include "Ieti_GridDissection.hpp"

namespace Ieti::Details {
namespace {

using Extent = std::array<double, 3>;

double product(const Extent& a) { return a[0] * a[1] * a[2]; }

Extent interiorOf(const GridShape& grid) {
  Extent box{};
  for (int k = 0; k < 3; ++k) box[k] = std::max(0.0, grid.size[k] - grid.interfaceSides[k]);
  return box;
}

/// All boxes at one depth of the dissection, each with the average surroundings.
struct Level {
  Extent box;
  double boxes, pivots, rest;

  double entries() const { return boxes * pivots * (pivots / 2 + rest); }
};

template <class Visit>
void forEachLevel(const GridShape& grid, const Visit& visit) {
  const int degree = grid.degree;
  for (Extent box = interiorOf(grid), boxes{1, 1, 1};;) {
    Extent surrounded{};
    for (int k = 0; k < 3; ++k)
      surrounded[k] = box[k] + (2 * degree * (boxes[k] - 1) + grid.interfaceSides[k]) / boxes[k];
    const auto k = std::max_element(box.begin(), box.end()) - box.begin();
    const bool leaf = grid.components * product(box) <= leafVolume || box[k] < degree + 2;
    visit(Level{box, product(boxes),
                grid.components * (leaf ? product(box) : product(box) / box[k] * degree),
                grid.components * (product(surrounded) - product(box))});
    if (leaf) return;
    box[k] = (box[k] - degree) / 2;
    boxes[k] *= 2;
  }
}

struct Keeping {
  double cost = HUGE_VAL, size = 0;
};

// As chooseCondensedSubtrees, but all condensed subtrees are the boxes of one level.
Keeping cheapestKeeping(const GridShape& grid, int subtrees, int nesting) {
  double rowLength = grid.components, above = 0;
  for (double n : grid.size) rowLength *= std::min(n, 2.0 * grid.degree + 1);
  Keeping best;
  forEachLevel(grid, [&](const Level& level) {
    if (nesting < maxNestingOfSubtrees && level.boxes >= subtrees && level.rest > 0) {
      const Keeping inside =
          cheapestKeeping({level.box, {}, grid.degree, grid.components}, 1, nesting + 1);
      const double coupling = couplingBlockSize(level.rest, rowLength),
                   cost = above + level.boxes * (condensedCost(inside.cost) + coupling);
      if (cost < best.cost) best = {cost, above + level.boxes * (inside.size + coupling)};
    }
    above += level.entries();
  });
  return best.cost < above ? best : Keeping{above, above};
}

}  // namespace

FactorizationCost predictFactorization(const GridShape& grid, int subtrees) {
  FactorizationCost cost;
  cost.interfaceSize = grid.components * (product(grid.size) - product(interiorOf(grid)));
  forEachLevel(grid, [&](const Level& level) {
    cost.flops += level.boxes * eliminationFlops(level.pivots, level.rest);
    cost.entries += level.entries();
    cost.workspace = std::max(cost.workspace, 3 * level.rest * level.rest);
  });
  cost.kept = cheapestKeeping(grid, subtrees, 0).size;
  return cost;
}

}  // namespace Ieti::Details

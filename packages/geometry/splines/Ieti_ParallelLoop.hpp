#pragma once

#include <functional>
#include <vector>

#include "Ieti_Ranges.hpp"

namespace Ieti::Details {

/// Does the work for one item. `lane`, below laneCount(), selects a workspace.
using ItemWork = std::function<void(int item, int lane)>;

/// Runs the work for all items, perhaps spread over ranks and threads. The work writes each item's
/// result into that item's share of the `bytes` at `results`, and every rank ends with all of them.
using ParallelLoop = std::function<void(int items, const ItemWork&, void* results, size_t bytes)>;

/// The ParallelLoop that does all the work itself.
inline void serialLoop(int items, const ItemWork& work, void*, size_t) {
  for (int item = 0; item < items; ++item) work(item, 0);
}

/// `function(item, lane)` for all items, on every rank.
template <class Function>
auto mapItems(const ParallelLoop& loop, int items, const Function& function) {
  std::vector<decltype(function(0, 0))> results(items);
  static_assert(std::is_trivially_copyable_v<decltype(function(0, 0))>);
  const auto work = [&](int item, int lane) { results[item] = function(item, lane); };
  loop(items, work, results.data(), items * sizeof(results[0]));
  return results;
}

/// The items for which `isSuspect(item, lane)` holds. This spreads a search whose findings are rare
/// and hard to send: every rank then repeats the search on the suspects alone.
template <class Test>
std::vector<int> findSuspects(const ParallelLoop& loop, int items, const Test& isSuspect) {
  const auto flags =
      mapItems(loop, items, [&](int i, int lane) -> int { return isSuspect(i, lane); });
  return indicesWhere(items, [&](int item) { return flags[item] != 0; });
}

}  // namespace Ieti::Details

#include "Ieti_Partition.hpp"

#include <metis.h>

#include <set>

#include "Ieti_Errors.hpp"
#include "Ieti_ProcessState.hpp"

namespace Ieti::Details {
namespace {

std::vector<int> partitionGraph(const Domain& domain, const std::vector<int>& groupOf,
                                const std::vector<double>& costs, int ranks) {
  std::vector<std::set<idx_t>> neighbours(costs.size());
  domain.topology.forEachNeighbours([&](const Side& a, const Side& b) {
    if (groupOf[a.patch] == groupOf[b.patch]) return;
    neighbours[groupOf[a.patch]].insert(groupOf[b.patch]);
    neighbours[groupOf[b.patch]].insert(groupOf[a.patch]);
  });
  const double total = sumOf(costs);
  std::vector<idx_t> offsets{0}, adjacent, weights, parts(costs.size());
  for (int p = 0; p < count(costs); ++p) {
    append(adjacent, neighbours[p]);
    offsets.push_back(count(adjacent));
    weights.push_back(1 + static_cast<idx_t>(2e8 * costs[p] / total));
  }
  adjacent.push_back(0);  // METIS wants an array even without edges
  idx_t vertices = count(costs), constraints = 1, wanted = ranks, cut = 0;
  const MetisCall call;
  if (METIS_PartGraphRecursive(&vertices, &constraints, offsets.data(), adjacent.data(),
                               weights.data(), nullptr, nullptr, &wanted, nullptr, nullptr, nullptr,
                               &cut, parts.data()) != METIS_OK)
    throw Error("METIS could not partition the patches");
  return {parts.begin(), parts.end()};
}

// The heaviest rank gives a patch to the lightest, or trades one, while that gains 2% of its load.
void evenOut(const std::vector<double>& costs, int ranks, std::vector<int>& rankOf) {
  std::vector<std::vector<int>> patches(ranks);
  std::vector<double> load(ranks, 0.0);
  for (int p = 0; p < count(costs); ++p) {
    patches[rankOf[p]].push_back(p);
    load[rankOf[p]] += costs[p];
  }
  std::set<std::pair<double, int>> byLoad;
  for (int r = 0; r < ranks; ++r) byLoad.emplace(load[r], r);
  while (true) {
    const int heavy = byLoad.rbegin()->second, light = byLoad.begin()->second;
    const double gap = load[heavy] - load[light];
    double best = 0.02 * load[heavy];
    if (gap <= 2 * best) return;
    int give = -1, take = -1;
    for (int a : patches[heavy])
      for (int k = -1; k < count(patches[light]); ++k) {
        const int b = k < 0 ? -1 : patches[light][k];
        const double moved = costs[a] - (b < 0 ? 0 : costs[b]);
        if (std::min(moved, gap - moved) > best)
          std::tie(best, give, take) = std::tuple(std::min(moved, gap - moved), a, b);
      }
    if (give < 0) return;
    for (int r : {heavy, light}) byLoad.erase({load[r], r});
    for (const auto& [p, from, to] :
         {std::tuple(give, heavy, light), std::tuple(take, light, heavy)}) {
      if (p < 0) continue;
      patches[from].erase(std::find(patches[from].begin(), patches[from].end(), p));
      patches[to].push_back(p);
      load[from] -= costs[p];
      load[to] += costs[p];
      rankOf[p] = to;
    }
    for (int r : {heavy, light}) byLoad.emplace(load[r], r);
  }
}

}  // namespace

std::vector<int> partitionPatches(const Domain& domain, const std::vector<double>& costs,
                                  const std::vector<Group>& groups, int ranks) {
  std::vector<int> groupOf = indicesBelow(domain.size());
  for (int g = 0; g < count(groups); ++g)
    for (int p : groups[g].members) groupOf[p] = g;
  std::vector<double> sums(groups.empty() ? costs.size() : groups.size(), 0.0);
  for (int p = 0; p < domain.size(); ++p) sums[groupOf[p]] += costs[p];
  if (count(sums) <= ranks) return groupOf;
  if (ranks == 1) return std::vector<int>(groupOf.size(), 0);
  std::vector<int> rankOf = partitionGraph(domain, groupOf, sums, ranks);
  evenOut(sums, ranks, rankOf);
  return pick(rankOf, groupOf);
}

}  // namespace Ieti::Details

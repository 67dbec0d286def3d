#include "Ieti_ElementSubdomains.hpp"

#include <metis.h>

#include <cmath>
#include <numeric>
#include <random>
#include <unordered_map>
#include <utility>

#include "Ieti_ProcessState.hpp"
#include "Ieti_Tasks.hpp"
#include "Ieti_Text.hpp"

namespace Ieti::Details {
namespace {

/// Numbers some ids from 0, in their order.
struct Renumbering {
  explicit Renumbering(const std::vector<GlobalOrdinal>& ids) : numbers(ids.size()) {
    const auto [least, greatest] = std::minmax_element(ids.begin(), ids.end());
    if (static_cast<size_t>(*greatest - *least) < 4 * ids.size()) {
      std::vector<int> table(*greatest - *least + 1, 0);
      for (GlobalOrdinal id : ids) table[id - *least] = 1;
      for (size_t k = 0; k < table.size(); ++k)
        if (std::exchange(table[k], count(distinct)) != 0)
          distinct.push_back(*least + static_cast<long long>(k));
      for (size_t k = 0; k < ids.size(); ++k) numbers[k] = table[ids[k] - *least];
      return;
    }
    distinct.assign(ids.begin(), ids.end());
    sortUnique(distinct);
    for (size_t k = 0; k < ids.size(); ++k) numbers[k] = countBelow(distinct, ids[k]);
  }

  std::vector<long long> distinct;
  std::vector<int> numbers;
};

/// Lists of integers, one after the other.
struct Lists {
  int size() const { return count(offsets) - 1; }
  const int* begin(int i) const { return items.data() + offsets[i]; }
  const int* end(int i) const { return begin(i + 1); }
  void close() { offsets.push_back(items.size()); }

  /// For each item below `bound`, the lists that have it.
  Lists transposed(int bound) const {
    Lists result{std::vector<size_t>(bound + 1, 0), std::vector<int>(items.size())};
    for (int item : items) ++result.offsets[item + 1];
    std::partial_sum(result.offsets.begin(), result.offsets.end(), result.offsets.begin());
    std::vector<size_t> next = result.offsets;
    for (int i = 0; i < size(); ++i)
      for (const int* item = begin(i); item != end(i); ++item) result.items[next[*item]++] = i;
    return result;
  }

  std::vector<size_t> offsets{0};
  std::vector<int> items;
};

/// A rank's unknowns, grouped into nodes. Applications number their unknowns in any way, so a node
/// is taken to be the unknowns that lie in the same elements.
struct Nodes {
  Nodes(const StoredMatrices& stored, bool scalar) : unknowns(stored.elementIds) {
    const int size = count(unknowns.distinct);
    ofUnknown = indicesBelow(size);
    if (!scalar) group(stored);
    sizes.resize(maxOf(ofUnknown) + 1, 0);
    for (int node : ofUnknown) ++sizes[node];
  }

  // A set of elements is known by the sum of their random keys. A collision would only join two
  // nodes in the partition.
  void group(const StoredMatrices& stored) {
    std::mt19937_64 random;
    std::vector<uint64_t> sums(ofUnknown.size(), 0);
    for (int e = 0; e < stored.elementCount(); ++e) {
      const uint64_t key = random();
      for (size_t k = stored.elementOffsets[e]; k < stored.elementOffsets[e + 1]; ++k)
        sums[unknowns.numbers[k]] += key;
    }
    std::unordered_map<uint64_t, int> nodeWithSum(sums.size());
    for (size_t i = 0; i < sums.size(); ++i)
      ofUnknown[i] = nodeWithSum.try_emplace(sums[i], count(nodeWithSum)).first->second;
  }

  Lists byElement(const StoredMatrices& stored) const {
    Lists lists;
    std::vector<int> seenBy(sizes.size(), -1);
    for (int e = 0; e < stored.elementCount(); ++e, lists.close())
      for (size_t k = stored.elementOffsets[e]; k < stored.elementOffsets[e + 1]; ++k)
        if (const int node = ofUnknown[unknowns.numbers[k]]; std::exchange(seenBy[node], e) != e)
          lists.items.push_back(node);
    return lists;
  }

  /// Numbers the unknowns node after node, as the factorizations like them.
  Renumbering consecutive() const {
    std::vector<int> next(sizes.size()), position(ofUnknown.size());
    std::exclusive_scan(sizes.begin(), sizes.end(), next.begin(), 0);
    Renumbering result = unknowns;
    for (size_t i = 0; i < position.size(); ++i)
      result.distinct[position[i] = next[ofUnknown[i]]++] = unknowns.distinct[i];
    for (int& number : result.numbers) number = position[number];
    return result;
  }

  /// Of the elements' ids.
  Renumbering unknowns;
  std::vector<int> ofUnknown;
  std::vector<idx_t> sizes;
};

std::vector<idx_t> partitionNodes(const Lists& nodesOfElement, std::vector<idx_t> weights,
                                  idx_t parts) {
  idx_t nodes = count(weights);
  const Lists elementsOfNode = nodesOfElement.transposed(nodes);
  std::vector<idx_t> offsets{0}, neighbours, seenBy(nodes, -1), partOf(nodes);
  for (int node = 0; node < nodes; ++node) {
    seenBy[node] = node;
    for (const int* e = elementsOfNode.begin(node); e != elementsOfNode.end(node); ++e)
      for (const int* other = nodesOfElement.begin(*e); other != nodesOfElement.end(*e); ++other)
        if (std::exchange(seenBy[*other], node) != node) neighbours.push_back(*other);
    if (neighbours.size() > static_cast<size_t>(IDX_MAX))
      throw Error("a rank has more elements than METIS can index");
    offsets.push_back(static_cast<idx_t>(neighbours.size()));
  }
  neighbours.push_back(0);  // METIS wants an array even without edges
  idx_t constraints = 1, cut = 0;
  const MetisCall call;
  if (METIS_PartGraphKway(&nodes, &constraints, offsets.data(), neighbours.data(), weights.data(),
                          nullptr, nullptr, &parts, nullptr, nullptr, nullptr, &cut,
                          partOf.data()) != METIS_OK)
    throw Error("METIS could not partition the elements");
  return partOf;
}

// The graph of the nodes is several times smaller than that of the elements. An element goes to the
// lowest part of its nodes, which leaves an interface of one layer.
Lists elementsByPart(const StoredMatrices& stored, const Nodes& nodes, int size) {
  const Lists nodesOfElement = nodes.byElement(stored);
  const int nodeCount = count(nodes.sizes),
            parts = std::clamp(static_cast<int>(std::lround(1.0 * count(nodes.ofUnknown) / size)),
                               1, nodeCount);
  const std::vector<idx_t> partOf = parts > 1 ? partitionNodes(nodesOfElement, nodes.sizes, parts)
                                              : std::vector<idx_t>(nodeCount, 0);
  Lists partOfElement;
  for (int e = 0; e < stored.elementCount(); ++e) {
    idx_t lowest = parts;
    for (const int* node = nodesOfElement.begin(e); node != nodesOfElement.end(e); ++node)
      lowest = std::min(lowest, partOf[*node]);
    partOfElement.items.push_back(lowest);
    partOfElement.close();
  }
  return partOfElement.transposed(parts);
}

// Row by row, so that each sum stays in the cache.
void sumElements(const StoredMatrices& stored, const Renumbering& onRank,
                 const std::vector<int>& elements, GivenSubdomain& subdomain) {
  Lists unknowns;
  std::vector<GlobalOrdinal> numbers;
  for (int e : elements) {
    numbers.insert(numbers.end(), &onRank.numbers[stored.elementOffsets[e]],
                   onRank.numbers.data() + stored.elementOffsets[e + 1]);
    unknowns.offsets.push_back(numbers.size());
  }
  Renumbering local(numbers);
  unknowns.items = std::move(local.numbers);
  for (long long number : local.distinct) subdomain.ids.push_back(onRank.distinct[number]);
  const int size = count(subdomain.ids);
  const Lists elementsOfUnknown = unknowns.transposed(size);
  std::vector<double> sums(size, 0.0);
  std::vector<int> seenBy(size, -1), columns;
  for (int i = 0; i < size; ++i) {
    for (const int* e = elementsOfUnknown.begin(i); e != elementsOfUnknown.end(i); ++e) {
      if (e != elementsOfUnknown.begin(i) && *e == e[-1]) continue;  // it has this unknown twice
      const int *first = unknowns.begin(*e), width = static_cast<int>(unknowns.end(*e) - first);
      for (int a = 0; a < width; ++a)
        for (int b = 0; first[a] == i && b < width; ++b) {
          if (std::exchange(seenBy[first[b]], i) != i) columns.push_back(first[b]);
          sums[first[b]] += stored.elementValues[elements[*e]][a * width + b];
        }
    }
    std::sort(columns.begin(), columns.end());
    for (int j : columns) {
      if (!std::isfinite(sums[j]))
        refuse(subdomain.name, ": an element's entry for the global ids ", subdomain.ids[i],
               " and ", subdomain.ids[j], " is not finite");
      subdomain.matrix.append(j, std::exchange(sums[j], 0.0));
    }
    subdomain.matrix.closeRow();
    columns.clear();
  }
}

}  // namespace

std::vector<GivenSubdomain> subdomainsOfElements(const StoredMatrices& stored, int unknownsPerNode,
                                                 int size, const std::string& where) {
  if (stored.elementCount() == 0) return {};
  if (const GlobalOrdinal least = minOf(stored.elementIds); least < 0)
    refuse(where, ": element ",
           countBelow(stored.elementOffsets, indexOf(stored.elementIds, least) + size_t{1}) - 1,
           " has the negative global id ", least);
  const Nodes nodes(stored, unknownsPerNode == 1);
  const Lists parts = elementsByPart(stored, nodes, size);
  const Renumbering onRank = nodes.consecutive();
  const auto filled =
      indicesWhere(parts.size(), [&](int k) { return parts.begin(k) != parts.end(k); });
  std::vector<GivenSubdomain> subdomains(filled.size());
  forEachTask("Ieti::sumElements", count(filled), [&](int s, int) {
    subdomains[s].name = concat("part ", s, " of the elements of ", where);
    sumElements(stored, onRank, {parts.begin(filled[s]), parts.end(filled[s])}, subdomains[s]);
  });
  return subdomains;
}

}  // namespace Ieti::Details

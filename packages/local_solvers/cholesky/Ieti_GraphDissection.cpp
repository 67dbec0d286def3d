#include "Ieti_GraphDissection.hpp"

#include <metis.h>

#include <algorithm>
#include <array>
#include <numeric>

#include "Ieti_Errors.hpp"
#include "Ieti_ProcessState.hpp"

namespace Ieti::Details {
namespace {

/// A vertex stands for consecutive unknowns with the same neighbours, such as those of a node.
struct Graph {
  int size() const { return count(firsts); }
  const idx_t* begin(int v) const { return neighbours.data() + offsets[v]; }
  const idx_t* end(int v) const { return begin(v + 1); }

  std::vector<int> firsts;
  std::vector<idx_t> weights, offsets{0}, neighbours;
};

/// By vertex: 0 or 1 for the halves, or this.
using Parts = std::vector<idx_t>;
constexpr idx_t separator = 2;

Parts separateWithMetis(Graph& graph) {
  const MetisCall call;
  idx_t size = graph.size(), separatorSize = 0;
  Parts parts(size);
  if (METIS_ComputeVertexSeparator(&size, graph.offsets.data(), graph.neighbours.data(),
                                   graph.weights.data(), nullptr, &separatorSize,
                                   parts.data()) != METIS_OK)
    throw Error("METIS could not order a matrix");
  return parts;
}

/// The distances from a vertex. Components that it does not reach follow, level after level.
struct Levels {
  Levels(const Graph& graph, int start) : of(graph.size(), -1), leadsOn(graph.size(), 0) {
    std::vector<int> queue;
    queue.reserve(of.size());
    for (int next = 0, unseen = 0; next < graph.size(); ++next) {
      if (next == count(queue)) {
        while (of[unseen] >= 0) ++unseen;
        const int seed = next == 0 ? start : unseen;
        of[seed] = next == 0 ? 0 : of[queue.back()] + 1;
        queue.push_back(seed);
      }
      const int v = queue[next], beyond = of[v] + 1;
      for (const idx_t* w = graph.begin(v); w != graph.end(v); ++w) {
        if (of[*w] < 0) of[queue.emplace_back(*w)] = beyond;
        leadsOn[v] |= static_cast<int>(of[*w] == beyond);
      }
    }
    last = queue.back();
  }

  std::vector<int> of;
  /// By vertex, whether it has a neighbour on the next level.
  std::vector<int> leadsOn;
  int last;
};

// George and Liu's automatic nested dissection: of the levels from a far vertex, the one that is
// smallest for the halves that it leaves.
Parts separateByLevels(const Graph& graph) {
  const Levels levels(graph, Levels(graph, 0).last);
  std::vector<double> sizes(levels.of[levels.last] + 1, 0.0), cuts = sizes;
  for (int v = 0; v < graph.size(); ++v) {
    sizes[levels.of[v]] += graph.weights[v];
    cuts[levels.of[v]] += levels.leadsOn[v] * graph.weights[v];
  }
  std::partial_sum(sizes.begin(), sizes.end(), sizes.begin());
  const auto merit = [&](int k) {
    return (sizes[k] - cuts[k]) * (sizes.back() - sizes[k]) / (cuts[k] + 1);
  };
  const int best = bestOf(indicesBelow(sizes.size()), merit);
  return tabulated(graph.size(), [&](int v) -> idx_t {
    if (levels.of[v] != best) return levels.of[v] > best ? 1 : 0;
    return levels.leadsOn[v] != 0 ? separator : 0;
  });
}

// METIS' separators are smaller, but only a large one saves the time that METIS takes to find it.
Parts separate(Graph& graph) {
  constexpr double largeSeparator = 200, maxImbalance = 8;
  Parts parts = separateByLevels(graph);
  std::array<double, 3> sizes{};
  for (int v = 0; v < graph.size(); ++v) sizes[parts[v]] += graph.weights[v];
  const auto [smaller, larger] = std::minmax(sizes[0], sizes[1]);
  const bool serves = sizes[separator] < largeSeparator && larger <= maxImbalance * smaller;
  return serves || graph.neighbours.empty() ? parts : separateWithMetis(graph);
}

void eliminateTogether(const Graph& graph, EliminationOrder& order) {
  if (graph.size() == 0) return;
  std::vector<int>& unknowns = order.emplace_back();
  for (int v = 0; v < graph.size(); ++v)
    for (int k = 0; k < graph.weights[v]; ++k) unknowns.push_back(graph.firsts[v] + k);
}

// The separator gets no edges.
std::array<Graph, 3> split(const Graph& graph, const Parts& parts) {
  std::array<Graph, 3> graphs;
  std::vector<idx_t> renumbered(graph.size());
  for (int v = 0; v < graph.size(); ++v) {
    Graph& own = graphs[parts[v]];
    renumbered[v] = own.size();
    own.firsts.push_back(graph.firsts[v]);
    own.weights.push_back(graph.weights[v]);
  }
  for (int v = 0; v < graph.size(); ++v) {
    if (parts[v] == separator) continue;
    Graph& half = graphs[parts[v]];
    for (const idx_t* w = graph.begin(v); w != graph.end(v); ++w)
      if (parts[*w] == parts[v]) half.neighbours.push_back(renumbered[*w]);
    half.offsets.push_back(count(half.neighbours));
  }
  return graphs;
}

void dissect(Graph graph, EliminationOrder& order) {
  constexpr int leafSize = 32;
  const size_t size = graph.size();
  const int unknowns = std::accumulate(graph.weights.begin(), graph.weights.end(), 0);
  // A nearly dense graph has no separator worth finding.
  if (unknowns <= leafSize || graph.neighbours.size() + size > size * size / 2)
    return eliminateTogether(graph, order);
  std::array<Graph, 3> graphs = split(graph, separate(graph));
  if (graphs[0].size() == 0 || graphs[1].size() == 0) return eliminateTogether(graph, order);
  graph = Graph();
  dissect(std::move(graphs[0]), order);
  dissect(std::move(graphs[1]), order);
  eliminateTogether(graphs[separator], order);
}

Graph graphOf(const LocalMatrix& matrix, const std::vector<Role>& roles) {
  Graph graph;
  std::vector<int> vertexOf(roles.size(), -1), columns, before;
  for (int i = 0; i < matrix.size(); ++i) {
    std::swap(columns, before);
    columns.resize(roles[i] == Role::Interior ? matrix.longestRow() : 0);
    if (roles[i] != Role::Interior) continue;
    columns.resize(matrix.row(i, columns.data(), nullptr));
    if (!columns.empty() && columns == before) {
      ++graph.weights.back();
      continue;
    }
    vertexOf[i] = graph.size();
    graph.firsts.push_back(i);
    graph.weights.push_back(1);
  }
  RowReader rows(matrix);
  for (int i : graph.firsts) {
    rows.columns(i, [&](int j) {
      if (j != i && vertexOf[j] >= 0) graph.neighbours.push_back(vertexOf[j]);
    });
    if (graph.neighbours.size() > static_cast<size_t>(IDX_MAX))
      throw Error("a matrix has more entries than METIS can index");
    graph.offsets.push_back(static_cast<idx_t>(graph.neighbours.size()));
  }
  return graph;
}

}  // namespace

EliminationOrder dissectGraph(const LocalMatrix& matrix, const std::vector<Role>& roles) {
  EliminationOrder order;
  dissect(graphOf(matrix, roles), order);
  return order;
}

}  // namespace Ieti::Details

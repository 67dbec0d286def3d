#include "Ieti_GraphDissection.hpp"

#include <metis.h>

#include "Ieti_Array.hpp"
#include "Ieti_Errors.hpp"

namespace Ieti::Details {
namespace {

struct Graph {
  std::vector<int> unknowns;
  std::vector<idx_t> offsets{0}, neighbours;
};

std::vector<idx_t> findSeparator(Graph& graph) {
  static std::mutex mutex;  // METIS keeps its random numbers in a global
  const std::lock_guard<std::mutex> lock(mutex);
  idx_t size = count(graph.unknowns), separatorSize = 0;
  std::vector<idx_t> part(size);
  if (graph.neighbours.empty()) {
    std::fill(part.begin() + size / 2, part.end(), 1);
  } else if (METIS_ComputeVertexSeparator(&size, graph.offsets.data(), graph.neighbours.data(),
                                          nullptr, nullptr, &separatorSize,
                                          part.data()) != METIS_OK) {
    throw Error("METIS could not order a matrix");
  }
  return part;
}

void dissect(Graph graph, EliminationOrder& order) {
  constexpr int leafSize = 32;
  const int size = count(graph.unknowns);
  // A nearly dense graph has no separator worth finding.
  if (size <= leafSize || graph.neighbours.size() > static_cast<size_t>(size) * size / 2) {
    if (size > 0) order.push_back(std::move(graph.unknowns));
    return;
  }
  const std::vector<idx_t> part = findSeparator(graph);
  std::array<Graph, 3> parts;
  std::vector<idx_t> renumbered(size);
  for (int v = 0; v < size; ++v) {
    renumbered[v] = count(parts[part[v]].unknowns);
    parts[part[v]].unknowns.push_back(graph.unknowns[v]);
  }
  if (parts[0].unknowns.empty() || parts[1].unknowns.empty())
    return order.push_back(std::move(graph.unknowns));
  for (int v = 0; v < size; ++v) {
    if (part[v] == 2) continue;
    Graph& half = parts[part[v]];
    for (idx_t e = graph.offsets[v]; e < graph.offsets[v + 1]; ++e)
      if (part[graph.neighbours[e]] == part[v])
        half.neighbours.push_back(renumbered[graph.neighbours[e]]);
    half.offsets.push_back(count(half.neighbours));
  }
  graph = Graph();
  dissect(std::move(parts[0]), order);
  dissect(std::move(parts[1]), order);
  if (!parts[2].unknowns.empty()) order.push_back(std::move(parts[2].unknowns));
}

}  // namespace

EliminationOrder dissectGraph(const LocalMatrix& matrix, const std::vector<Role>& roles) {
  Graph graph;
  std::vector<int> vertex(roles.size(), -1);
  for (int i = 0; i < matrix.size(); ++i)
    if (roles[i] == Role::Interior) {
      vertex[i] = count(graph.unknowns);
      graph.unknowns.push_back(i);
    }
  RowReader rows(matrix);
  for (int i : graph.unknowns) {
    rows.columns(i, [&](int j) {
      if (j != i && vertex[j] >= 0) graph.neighbours.push_back(vertex[j]);
    });
    if (graph.neighbours.size() > static_cast<size_t>(IDX_MAX))
      throw Error("a matrix has more entries than METIS can index");
    graph.offsets.push_back(static_cast<idx_t>(graph.neighbours.size()));
  }
  EliminationOrder order;
  dissect(std::move(graph), order);
  return order;
}

}  // namespace Ieti::Details

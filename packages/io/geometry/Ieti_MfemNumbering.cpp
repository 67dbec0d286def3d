#include "Ieti_MfemNumbering.hpp"

#include <unordered_set>
#include <utility>

#include "Ieti_Text.hpp"

namespace Ieti::Details {
namespace {

constexpr std::array<Index, 8> corners{
    {{0, 0, 0}, {1, 0, 0}, {1, 1, 0}, {0, 1, 0}, {0, 0, 1}, {1, 0, 1}, {1, 1, 1}, {0, 1, 1}}};
// An element's edges and faces in MFEM's order, by corners; edges in the direction of the
// parameter.
constexpr std::array<int, 12> edgeStarts{0, 1, 3, 0, 4, 5, 7, 4, 0, 1, 2, 3},
    edgeEnds{1, 2, 2, 3, 5, 6, 6, 7, 4, 5, 6, 7};
constexpr std::array<int, 3> firstEdgeAlong{0, 1, 8};
constexpr std::array<std::array<int, 4>, 6> faceCorners{
    {{3, 2, 1, 0}, {0, 1, 5, 4}, {1, 2, 6, 5}, {2, 3, 7, 6}, {3, 0, 4, 7}, {4, 5, 6, 7}}};

using VertexPair = std::pair<int, int>;
VertexPair sorted(int a, int b) { return {std::min(a, b), std::max(a, b)}; }

int directionBetween(const Index& a, const Index& b) {
  return a[0] != b[0] ? 0 : a[1] != b[1] ? 1 : 2;
}

bool areAdjacent(const Index& a, const Index& b) {
  return std::abs(a[0] - b[0]) + std::abs(a[1] - b[1]) + std::abs(a[2] - b[2]) == 1;
}

const Index& cornerOf(const MfemElement& element, int vertex) {
  return corners[indexOf(element.vertices, vertex)];
}

// Visits (direction, first vertex, second vertex).
template <class Visit>
void forEachEdge(const MfemElement& element, const Visit& visit) {
  for (int e = 0; e < (element.dimension() == 2 ? 4 : 12); ++e) {
    const int a = edgeStarts[e], b = edgeEnds[e];
    visit(directionBetween(corners[a], corners[b]), element.vertices[a], element.vertices[b]);
  }
}

KnotVector reversed(const KnotVector& basis) {
  const double sum = basis.knots.front() + basis.knots.back();
  const auto mirrored = [&](int i) { return sum - basis.knots.rbegin()[i]; };
  return {basis.degree, tabulated(basis.knots.size(), mirrored)};
}

bool sameUpToScale(const KnotVector& a, const KnotVector& b) {
  const auto unitKnot = [](const KnotVector& basis, size_t i) {
    return (basis.knots[i] - basis.knots[0]) / (basis.knots.back() - basis.knots[0]);
  };
  if (a.degree != b.degree || a.size() != b.size()) return false;
  for (size_t i = 0; i < a.knots.size(); ++i)
    if (std::abs(unitKnot(a, i) - unitKnot(b, i)) > 1e-4) return false;
  return true;
}

TensorBasis basisOf(const MfemElement& element, const std::map<VertexPair, MfemEdge>& edges,
                    const std::vector<KnotVector>& knots) {
  TensorBasis basis;
  forEachEdge(element, [&](int k, int a, int b) {
    const auto edge = edges.find(sorted(a, b));
    if (edge == edges.end())
      refuse(element.place, ": the element's edge from vertex ", a, " to ", b,
             " is missing in the section edges");
    const KnotVector& listed = knots[edge->second.knots];
    const KnotVector along = edge->second.from == a ? listed : reversed(listed);
    if (basis[k].degree == 0) basis[k] = along;
    if (!sameUpToScale(basis[k], along))
      refuse(element.place, ": the element's edge from vertex ", a, " to ", b,
             " has other knots than the edges parallel to it, or runs against them");
  });
  return basis;
}

}  // namespace

std::vector<int> MfemElement::verticesOf(const Entity& entity) const {
  std::vector<int> found =
      mapped(closureOf(entity, {2, 2, dimension() - 1}),
             [&](const Index& corner) { return vertices[indexOf(corners, corner)]; });
  std::sort(found.begin(), found.end());
  return found;
}

// Edges count as the elements bring them up. Parallel ones share a knot vector, and these count by
// the first element and direction that has them.
std::vector<MfemEdge> deriveEdges(const std::vector<MfemElement>& elements) {
  std::vector<MfemEdge> edges;
  std::map<VertexPair, int> numberOf;
  std::multimap<int, int> elementsAt;
  for (int p = 0; p < count(elements); ++p)
    forEachEdge(elements[p], [&](int, int a, int b) {
      if (numberOf.emplace(sorted(a, b), count(edges)).second) edges.push_back({-1, a, b});
      elementsAt.emplace(numberOf[sorted(a, b)], p);
    });
  std::vector<int> queue;
  const auto label = [&](int knots, int from, int to) {
    const int e = numberOf[sorted(from, to)];
    if (edges[e].knots >= 0) return false;
    edges[e] = {knots, from, to};
    queue.push_back(e);
    return true;
  };
  const auto labelParallels = [&](const MfemEdge edge, const MfemElement& element) {
    const Index &from = cornerOf(element, edge.from), &to = cornerOf(element, edge.to);
    forEachEdge(element, [&](int k, int a, int b) {
      if (from[k] != to[k]) label(edge.knots, from[k] == 0 ? a : b, from[k] == 0 ? b : a);
    });
  };
  int knots = 0;
  for (const MfemElement& element : elements)
    for (int corner : {1, 3, 4}) {
      if (corner < count(element.vertices) &&
          label(knots, element.vertices[0], element.vertices[corner]))
        ++knots;
      while (!queue.empty()) {
        const int e = queue.back();
        queue.pop_back();
        for (auto [at, end] = elementsAt.equal_range(e); at != end; ++at)
          labelParallels(edges[e], elements[at->second]);
      }
    }
  return edges;
}

// MFEM runs a knot vector from the lower to the higher vertex of one reference edge: the first in
// that direction of an element that has it. Its Mesh::CorrectPatchTopoOrientations takes the
// elements in the order of a hash set, so the same container is used here.
std::set<int> orientDerivedEdges(const std::vector<MfemElement>& elements,
                                 std::vector<MfemEdge>& edges) {
  std::map<VertexPair, const MfemEdge*> byVertices;
  for (const MfemEdge& edge : edges) byVertices[sorted(edge.from, edge.to)] = &edge;
  std::unordered_set<int> order;
  for (int p = 0; p < count(elements); ++p) order.insert(p);
  std::map<int, bool> isReversed;
  std::set<int> disputed;
  for (int p : order)
    for (int k = 0; k < elements[p].dimension(); ++k) {
      const int a = edgeStarts[firstEdgeAlong[k]], b = edgeEnds[firstEdgeAlong[k]];
      const MfemEdge& edge =
          *byVertices.at(sorted(elements[p].vertices[a], elements[p].vertices[b]));
      const bool descends = edge.from > edge.to;
      if (isReversed.emplace(edge.knots, descends).first->second != descends)
        disputed.insert(edge.knots);
    }
  for (MfemEdge& edge : edges)
    if (isReversed[edge.knots]) std::swap(edge.from, edge.to);
  return disputed;
}

bool isSymmetric(const KnotVector& basis) { return sameUpToScale(basis, reversed(basis)); }

MfemNumbering::MfemNumbering(const std::vector<MfemElement>& elements, int vertices,
                             const std::vector<MfemEdge>& edges,
                             const std::vector<KnotVector>& knots)
    : elements_(elements), size_(vertices) {
  std::map<VertexPair, MfemEdge> byVertices;
  for (const MfemEdge& edge : edges) {
    const auto [low, high] = sorted(edge.from, edge.to);
    byVertices.emplace(VertexPair(low, high), edge);
    blocks_.emplace(std::vector{low, high}, Block{size_, low, {high}});
    size_ += knots[edge.knots].size() - 2;
  }
  for (const MfemElement& element : elements) bases_.push_back(basisOf(element, byVertices, knots));
  for (int p = 0; p < count(elements); ++p)
    for (int f = 0; elements[p].dimension() == 3 && f < 6; ++f) {
      const auto face = mapped(faceCorners[f], [&](int c) { return elements[p].vertices[c]; });
      std::vector<int> key = face;
      std::sort(key.begin(), key.end());
      if (blocks_.count(key) == 0) blocks_[key] = nextBlock(p, face[0], {face[1], face[3]});
    }
  for (int p = 0; p < count(elements); ++p) {
    const std::vector<int>& v = elements[p].vertices;
    insides_.push_back(nextBlock(
        p, v[0], v.size() == 4 ? std::vector{v[1], v[3]} : std::vector{v[1], v[3], v[4]}));
  }
}

MfemNumbering::Block MfemNumbering::nextBlock(int element, int origin,
                                              const std::vector<int>& toward) {
  const Index size = sizeOf(bases_[element]), &from = cornerOf(elements_[element], origin);
  double points = 1;
  for (int vertex : toward)
    points *= size[directionBetween(from, cornerOf(elements_[element], vertex))] - 2;
  return {std::exchange(size_, size_ + points), origin, toward};
}

std::vector<size_t> MfemNumbering::numbers(int p) const {
  const MfemElement& element = elements_[p];
  const Index size = sizeOf(bases_[p]);
  std::vector<size_t> result(volume(size));
  for (const Entity& entity : indicesIn(entityGrid(element.dimension()))) {
    const std::vector<int> key = element.verticesOf(entity);
    const Block block = key.size() == 1 ? Block{static_cast<double>(key[0]), key[0], {}}
                        : key.size() == element.vertices.size() ? insides_[p]
                                                                : blocks_.at(key);
    const Index& origin = cornerOf(element, block.origin);
    for (int vertex : block.toward)
      if (!areAdjacent(origin, cornerOf(element, vertex)))
        refuse(element.place,
               ": the element runs around a face in another order than its neighbour");
    for (const Index& i : insideOf(entity, size)) {
      auto number = static_cast<size_t>(block.offset);
      size_t stride = 1;
      for (int vertex : block.toward) {
        const int k = directionBetween(origin, cornerOf(element, vertex));
        number += stride * (origin[k] == 0 ? i[k] - 1 : size[k] - 2 - i[k]);
        stride *= size[k] - 2;
      }
      result[flatten(i, size)] = number;
    }
  }
  return result;
}

}  // namespace Ieti::Details

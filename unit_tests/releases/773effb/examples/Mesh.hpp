// The mesh of an ordinary finite element code. Nothing here knows of Ieti.
#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <random>
#include <vector>

namespace Example {

using Vector3 = std::array<double, 3>;
using Lattice = std::array<int, 3>;

/// The unit square or cube in triangles or tetrahedra of degree 1 or 2, with its inner vertices
/// moved at random. The nodes are numbered as on the lattice that they came from.
struct Mesh {
  struct Element {
    Lattice cell;
    /// The vertices, and then the middles of the edges (0, 1), (0, 2), (1, 2), (0, 3), ...
    std::vector<int> nodes;
  };

  int nodesAcross() const { return degree * cells + 1; }
  int nodeCount() const {
    return nodesAcross() * nodesAcross() * (dimension == 3 ? nodesAcross() : 1);
  }
  int nodeAt(const Lattice& i) const {
    return i[0] + nodesAcross() * (i[1] + nodesAcross() * i[2]);
  }
  Lattice latticeOf(int node) const {
    return {node % nodesAcross(), node / nodesAcross() % nodesAcross(),
            node / nodesAcross() / nodesAcross()};
  }

  Vector3 position(int node) const {
    Lattice lower = latticeOf(node), upper = lower;
    for (int k = 0; k < 3; ++k) {
      lower[k] /= degree;
      upper[k] = (upper[k] + degree - 1) / degree;
    }
    const Vector3 a = vertex(lower), b = vertex(upper);
    return {(a[0] + b[0]) / 2, (a[1] + b[1]) / 2, (a[2] + b[2]) / 2};
  }
  Vector3 centroid(const Element& element) const {
    Vector3 sum{};
    for (int a = 0; a <= dimension; ++a) {
      const Vector3 x = position(element.nodes[a]);
      for (int k = 0; k < 3; ++k) sum[k] += x[k] / (dimension + 1);
    }
    return sum;
  }

  /// The ranks have boxes of cells.
  int rankOfCell(const Lattice& cell, int ranks) const {
    Lattice boxes{1, 1, 1};
    for (int factor = 2; ranks > 1;) {
      if (ranks % factor != 0) {
        ++factor;
        continue;
      }
      *std::min_element(boxes.begin(), boxes.begin() + dimension) *= factor;
      ranks /= factor;
    }
    int rank = 0;
    for (int k = 0; k < dimension; ++k)
      rank = rank * boxes[k] + std::min(cell[k], cells - 1) * boxes[k] / cells;
    return rank;
  }
  int ownerOf(int node, int ranks) const {
    const Lattice i = latticeOf(node);
    return rankOfCell({i[0] / degree, i[1] / degree, i[2] / degree}, ranks);
  }

  /// Each cell has one simplex for each order of the axes.
  std::vector<Element> elementsOf(int rank, int ranks) const {
    std::vector<Element> elements;
    for (int c = 0; c < cells * cells * (dimension == 3 ? cells : 1); ++c) {
      const Lattice cell{c % cells, c / cells % cells, c / cells / cells};
      if (rankOfCell(cell, ranks) != rank) continue;
      Lattice axes{0, 1, 2};
      do elements.push_back(simplex(cell, axes));
      while (std::next_permutation(axes.begin(), axes.begin() + dimension));
    }
    return elements;
  }

  int dimension = 3, cells = 8, degree = 1;

 private:
  Vector3 vertex(const Lattice& i) const {
    constexpr double mostShift = 0.15;
    std::minstd_rand random(1 + 7919U * nodeAt(i) * (nodeAt(i) % 1009 + 1));
    random.discard(2);
    Vector3 x{};
    for (int k = 0; k < dimension; ++k) {
      const double shift = mostShift * (static_cast<double>(random() % 2001) / 1000 - 1);
      x[k] = (i[k] + (i[k] > 0 && i[k] < cells ? shift : 0)) / cells;
    }
    return x;
  }

  Element simplex(const Lattice& cell, const Lattice& axes) const {
    Element element{cell, {}};
    Lattice i{degree * cell[0], degree * cell[1], degree * cell[2]};
    element.nodes.push_back(nodeAt(i));
    for (int k = 0; k < dimension; ++k) {
      i[axes[k]] += degree;
      element.nodes.push_back(nodeAt(i));
    }
    for (int b = 1; degree == 2 && b <= dimension; ++b)
      for (int a = 0; a < b; ++a)
        element.nodes.push_back((element.nodes[a] + element.nodes[b]) / 2);
    return element;
  }
};

}  // namespace Example

#pragma once

#include "Ieti_Array.hpp"
#include "Ieti_Space.hpp"

namespace Ieti::Details {

struct Rule {
  Array<double> nodes, weights;
};

/// Gauss-Legendre on [0, 1].
const Rule& gaussRule(int points);
/// The same on each span of the knots.
Rule compositeRule(const KnotVector& basis, int points);

/// What kernels see of a BasisTable.
struct BasisView {
  int width;
  const int *first, *begin, *end;
  /// table[0] holds values and table[1] derivatives, `width` of them per node.
  const double* table[2];
};

/// The B-splines of one direction at the nodes of a rule.
struct BasisTable {
  BasisTable() = default;
  BasisTable(const KnotVector& basis, const Rule& rule);
  BasisView view() const {
    return {width, first.data(), begin.data(), end.data(), {table[0].data(), table[1].data()}};
  }

  int width = 0;
  /// By node: its first function.
  Array<int> first;
  /// By function: the nodes of non-zero weight in its support.
  Array<int> begin, end;
  std::array<Array<double>, 2> table;
};

/// The tensor Gauss rule on all elements of a patch or of one of its entities. Points are stored
/// in lines along direction 1, padded with weight zero for vector loops; line q0 + size[0] * q2
/// holds the points (q0, ., q2).
struct QuadratureGrid {
  QuadratureGrid(const PatchSpace& patchSpace, const Entity& part, int pointsPerElement);
  QuadratureGrid(const PatchSpace& patchSpace, int pointsPerElement);

  /// Keeps `points` of direction 0 or 2, evenly spread and with both ends.
  void thinOut(int k, int points);
  /// The grid with only the points from `begin` up to `end` in direction 0 or 2.
  QuadratureGrid slab(int k, int begin, int end) const;

  int lines() const { return size[0] * size[2]; }
  size_t points() const { return static_cast<size_t>(lines()) * size[1]; }

  /// Adds sum over points of density * B_i to result[i], for the functions of the entity's closure,
  /// which `result` holds first index fastest. B_i is differentiated in the direction `derivative`,
  /// unless that is negative.
  void integrate(const double* density, double* result, int derivative = -1) const;

  const PatchSpace& space;
  Entity entity;
  Index size{};
  std::array<Rule, 3> rules;
  std::array<BasisTable, 3> tables;
};

}  // namespace Ieti::Details

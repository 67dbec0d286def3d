#pragma once

#include "Ieti_DgPatch.hpp"

namespace Ieti::Details {

/// The jumps of the functions across a cell at its points: the flux side's own, and then the
/// negatives of the neighbour's.
struct CellJumps {
  /// `neighbour` may be null.
  void evaluate(const DgCell& cell, const Trace& own, const Trace* neighbour);
  const double* at(int point) const { return &values[point * nodes.size()]; }
  /// The jump of a function with these coefficients, by component.
  Point of(int point, const PatchLayout& layout, const std::vector<double>& coefficients) const;
  /// Adds the sums over the points of weight * vector . jump to the load.
  void addIntegrals(const std::vector<double>& weights, const std::vector<Point>& vectors,
                    const PatchLayout& layout, std::vector<double>& load) const;

  std::vector<int> nodes;
  int ownNodes = 0;
  std::vector<double> values;
};

/// The points of a cell without a neighbour, in space.
class ExposedPoints {
 public:
  ExposedPoints(const PatchSpace& space, const Side& side, const DgCell& cell);

  /// Quadrature weights in length or area.
  const std::vector<double>& weights() const { return weights_; }
  Point normalAt(int q) const { return PointBlock::at(block().normal, q); }
  std::vector<double> coefficient(const Field& field) const;
  /// A flux or a traction, which may depend on the normal.
  std::vector<Point> natural(const BoundaryCondition& condition) const;
  /// What a Dirichlet condition prescribes in one of its directions.
  std::vector<double> prescribed(const BoundaryCondition& condition, int direction) const;

 private:
  PointBlock block() const {
    return iterate_.addedTo({x_.size(), label_, x_.block(0).x, normal_.block(0).x});
  }

  int label_;
  PointArrays x_, normal_;
  IterateAtPoints iterate_;
  std::vector<double> weights_;
};

}  // namespace Ieti::Details

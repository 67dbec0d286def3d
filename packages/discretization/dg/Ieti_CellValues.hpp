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
  /// A flux or a traction, which may depend on the normal.
  std::vector<double> natural(const Field& field) const { return field.valuesAt(block()); }
  std::vector<double> coefficient(const Field& field) const;
  /// The cell's Dirichlet data, zero in the components that it leaves free.
  std::vector<Point> dirichlet(const Problem& problem) const;

 private:
  PointBlock block() const { return {x_.size(), label_, x_.block(0).x, normal_.block(0).x}; }

  SideConditions conditions_;
  int label_;
  PointArrays x_, normal_;
  std::vector<double> weights_;
};

}  // namespace Ieti::Details

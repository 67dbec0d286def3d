// Quadrature cells on the flux sides of DG interfaces, and on sides that are boundary only in part.
#pragma once

#include "Ieti_Discretization.hpp"
#include "Ieti_Problem.hpp"

namespace Ieti::Details {

/// The functions of a space on one of its sides.
class Trace {
 public:
  Trace(const PatchSpace& space, const Side& side);

  /// The nodes of the functions that live on the element with these first functions.
  std::vector<int> nodes(const Index& first) const;
  /// Their values; beyond the element, those of its polynomials.
  void evaluate(const Index& first, const Point& u, double* values) const;
  /// The integral over the side's parameters of a node's B-spline.
  double integralOf(int node) const;

 private:
  const PatchSpace& space_;
  Side side_;
  std::array<int, 2> along_;
  std::vector<double> weights_;
};

struct DgPoint {
  /// Its parameters on the flux side and on the neighbour.
  Point u, v;
  /// The quadrature weight, in the flux side's parameters.
  double weight;
};

/// The part of one element's side that lies on one element of a neighbour, or on none.
struct DgCell {
  bool isPenalized() const { return neighbour || conditions.fixesSome(); }

  /// The first functions of the element, as PatchSpace::firstActive gives them.
  Index first;
  std::optional<Side> neighbour;
  Index neighbourFirst;
  std::vector<DgPoint> points{};
  /// The cell's area in the neighbour's parameters, and in the flux side's.
  double neighbourArea = 0, area = 0;
  /// For each of the neighbour's functions, the node that stands for it on the flux side's patch.
  std::vector<int> neighbourNodes{};
  /// The boundary conditions of a cell without a neighbour.
  SideConditions conditions{};
};

/// The cells of a side, element by element. A cell without a neighbour is listed only if it has a
/// boundary condition.
std::vector<DgCell> cellsOn(const Discretization& discretization, const Side& side);
/// The cells without a neighbour, on a side that is boundary only in part.
std::vector<DgCell> exposedCellsOn(const Discretization& discretization, const Side& side);

}  // namespace Ieti::Details

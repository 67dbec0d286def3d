#include "Ieti_ElementGrid.hpp"

#include <algorithm>

namespace Ieti::Details {

ElementGrid::ElementGrid(const PatchSpace& space) : dimension_(space.dimension()) {
  for (int k = 0; k < 3; ++k) {
    const KnotVector& basis = space.basis[k];
    breaks_[k] = basis.breaks();
    size_[k] = count(breaks_[k]) - 1;
    for (double knot : breaks_[k]) kinks_[k].push_back(basis.multiplicity(knot) >= basis.degree);
  }
}

Index ElementGrid::elementAt(const Point& u) const {
  Index element{};
  for (int k = 0; k < dimension_; ++k) element[k] = spanOf(breaks_[k], u[k]);
  return element;
}

Box ElementGrid::rangeOf(const Index& element) const {
  Box range{{}, {}};
  for (int k = 0; k < dimension_; ++k) {
    range.lower[k] = breaks_[k][element[k]];
    range.upper[k] = breaks_[k][element[k] + 1];
  }
  return range;
}

Point ElementGrid::offKinks(Point u, double (*margin)(double width)) const {
  const Index element = elementAt(u);
  const Box range = rangeOf(element);
  for (int k = 0; k < dimension_; ++k) {
    const double distance = margin(range.extent()[k]);
    if (hasKinkBelow(k, element[k])) u[k] = std::max(u[k], range.lower[k] + distance);
    if (hasKinkBelow(k, element[k] + 1)) u[k] = std::min(u[k], range.upper[k] - distance);
  }
  return u;
}

}  // namespace Ieti::Details

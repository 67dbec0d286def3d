#pragma once

#include "Ieti_Discretization.hpp"
#include "Ieti_PrimalConstraints.hpp"

namespace Ieti::Details {

struct CoveredNode {
  long long node;
  double coveredFraction;
};

/// The values at a vertex; or the integrals of the equation's null modes times u over an edge or
/// face, as far as they are independent, and with rotations that of u . n over a side. Fixed
/// unknowns are left out. They are integrated on the class's first member, so all neighbours get
/// the very same weights although rounding may have moved their control points apart.
class ClassMoments {
 public:
  /// Unless `closed`, the functionals leave out the unknowns of the vertices and edges around the
  /// class.
  ClassMoments(const Discretization& discretization, int entityClass, bool closed);

  Constraints functionals() const;
  /// The functionals on some of the class's own nodes, each weighted by its covered fraction.
  Constraints functionalsOn(const std::vector<CoveredNode>& nodes) const;

 private:
  struct Unknown {
    long long id;
    /// The node is counted among those of the class's closure.
    int node;
    Index index;
    /// The direction of the solution that it is the component of.
    Point axis;
    double coveredFraction = 1;
  };

  static std::vector<long long> idsOf(const std::vector<Unknown>& unknowns) {
    return mapped(unknowns, [](const Unknown& unknown) { return unknown.id; });
  }
  Vectors momentsOfNullModes(const std::vector<Unknown>& unknowns) const;
  /// The functionals returned are independent on the first `own` of the unknowns.
  Constraints independentMoments(const std::vector<Unknown>& unknowns, size_t own) const;

  const Equation& equation_;
  const EntityClass& glued_;
  const PatchSpace& space_;
  /// The free unknowns of the closure, with the class's own first.
  std::vector<Unknown> unknowns_;
  size_t own_ = 0;
  /// The integrals of the functions, and those of the functions times the normal.
  std::vector<double> integrals_;
  std::vector<Point> flows_;
};

/// The minimum coefficient at the Greville point of each unknown, taken on this patch's side of an
/// interface.
std::vector<double> modulusNear(const Discretization& discretization, int patch,
                                const std::vector<int>& unknowns);

}  // namespace Ieti::Details

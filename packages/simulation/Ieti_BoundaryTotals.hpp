#pragma once

#include "Ieti_Discretization.hpp"
#include "Ieti_PatchMatrix.hpp"
#include "Ieti_PatchSeams.hpp"

namespace Ieti::Details {

Functional nonZerosOf(const std::vector<double>& weights);

/// One patch's share of the total flux or force of each boundary condition, as affine functions of
/// its free coefficients. A Dirichlet condition's is the residual, tested with a function that is 1
/// on its sides and 0 on those of the others; so the totals balance the load as exactly as the
/// system is solved.
class BoundaryTotals {
 public:
  /// By component, the Dirichlet condition that is its only one, or -1. Such a one is tested with
  /// the constant, which needs no rows of the matrix.
  static Index soleConditions(const Discretization& discretization);
  BoundaryTotals(const Discretization& discretization, int patch, const PatchSeams& seams,
                 const Index& sole);

  /// These two keep their part until they are called again. `load` has the Dirichlet data lifted.
  void readMatrix(const PatchMatrix& matrix);
  void readLoad(const std::vector<double>& load);

  /// A natural or weakly imposed condition's total is `load` less `absorbed` times the solution.
  void addNatural(int condition, int component, double load, const Functional& absorbed);
  void clearNatural() { natural_.clear(); }

  /// Adds to totals[3 * condition + component]. `values` are zero at the fixed functions.
  void addTo(const std::vector<double>& values, std::vector<double>& totals) const;

 private:
  struct Share {
    int condition, component;
    double constant = 0;
    Functional slope{};
    /// Where the test function is 1; empty for the constant.
    std::vector<int> functions{};
  };

  PatchLayout layout_;
  std::vector<Share> fixed_, natural_;
};

}  // namespace Ieti::Details

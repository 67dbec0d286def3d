#pragma once

#include "Ieti_Discretization.hpp"
#include "Ieti_StencilMatrix.hpp"

namespace Ieti::Details {

/// One patch's share of the total flux or force of each boundary condition, as affine functions of
/// its free coefficients. A Dirichlet condition's is the residual of its fixed functions, so the
/// totals balance the load as exactly as the system is solved.
class BoundaryTotals {
 public:
  /// These two keep their part until they are called again.
  void readFixedRows(const Discretization& discretization, int patch, const StencilMatrix& matrix);
  /// `load` has the Dirichlet data lifted.
  void readFixedLoads(const Discretization& discretization, int patch,
                      const std::vector<double>& load);

  /// A natural condition's total is `load` less `absorbed` times the solution.
  void addNatural(int condition, int component, double load, const Functional& absorbed);
  void clearNatural() { natural_.clear(); }

  /// Adds to totals[3 * condition + component]. `values` are zero at the fixed functions.
  void addTo(const std::vector<double>& values, std::vector<double>& totals) const;

 private:
  struct Share {
    double constant = 0;
    Functional slope{};
  };
  /// By the position in `totals`.
  std::map<int, Share> fixed_;
  std::multimap<int, Share> natural_;
};

}  // namespace Ieti::Details

#pragma once

#include "Ieti_KroneckerAlgebra.hpp"

namespace Ieti::Details {

/// Minimizes z^T D P D z / 2 - f^T u over u = z + c under constraints C u = e, for a Kronecker sum
/// P and a diagonal D. The constant c is zero unless a `mean` is given, which then must vanish on
/// z. Only the `active` unknowns are free, and f and u are known only on the `ports` among them.
/// Constraints, the kernel of P and c form a small dense border of fast diagonalization.
class ConstrainedKroneckerSolver {
 public:
  /// Functionals index the whole grid.
  ConstrainedKroneckerSolver(const KroneckerSum& sum, const std::vector<double>& scaling,
                             const std::vector<int>& active, const std::vector<int>& ports,
                             std::vector<Functional> constraints, const Functional* mean);

  /// Replaces f by u, on the ports, and returns the constraints' multipliers. e is zero, or the
  /// unit vector of constraint `unit`.
  std::vector<double> solve(double* values, int unit = -1) const;

 private:
  void solveScaled(double* x) const;
  void factorBorder();

  FastDiagonalization inverse_;
  /// All of these are in the order of the box.
  std::vector<double> inverseScaling_;
  std::vector<int> ports_;
  std::vector<Functional> constraints_;
  bool hasConstant_;
  /// By unknown of the border: what it adds to u on the ports.
  DenseMatrix responses_;
  DenseLu border_;
};

}  // namespace Ieti::Details

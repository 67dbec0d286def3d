#pragma once

#include "Ieti_KroneckerAlgebra.hpp"

namespace Ieti::Details {

/// The split u = z + R c with M^T z = 0, which takes the null modes R out of a function.
struct NullModeSplit {
  /// The columns of R and of M, with M^T R = I.
  Vectors nullModes;
  std::vector<Functional> means;
  /// The null modes have the energy c^T E c.
  DenseMatrix energy;
};

/// Minimizes (z^T D P D z + c^T E c) / 2 - f^T u over u = z + R c under constraints C u = e, for a
/// diagonal D and one Kronecker sum P per component. Only the `active` unknowns are free, and f and
/// u are known only on the `ports` among them. Constraints, the null spaces of P and c form a small
/// dense border of fast diagonalization.
class ConstrainedKroneckerSolver {
 public:
  /// All indices are those of the whole grid, component after component. The `support` must hold
  /// the ports, and the unknowns in the box around the active ones that are not active.
  ConstrainedKroneckerSolver(const std::vector<KroneckerSum>& sums,
                             const std::vector<double>& scaling, const std::vector<int>& active,
                             const std::vector<int>& ports, FastDiagonalization::Support support,
                             std::vector<Functional> constraints, const NullModeSplit& split);

  /// Replaces f by u, on the ports, for e = 0.
  void solve(double* values) const;

  /// The same in two steps. The first returns the border's unknowns for e = 0, of which the first
  /// are the constraints' multipliers. The second takes those for any e.
  std::vector<double> beginSolve(double* values) const;
  void finishSolve(const std::vector<double>& border, double* values) const;
  /// Column j is what the border's unknowns lose if e_j is 1, for the first `constraints`.
  DenseMatrix borderResponses(int constraints) const;

 private:
  void solveScaled(double* x) const;
  /// The null spaces of D P D, and then the null modes.
  Vectors freeModes(const std::vector<int>& box, const NullModeSplit& split) const;
  void factorBorder(const Vectors& modes, const DenseMatrix& energy);

  std::vector<FastDiagonalization> inverses_;
  /// This and the following are in the order of the components' supports.
  std::vector<double> inverseScaling_;
  std::vector<int> ports_;
  /// Whether the ports are all the unknowns of the supports, in that order.
  bool portsAreAll_ = false;
  /// The rows of C; then one for each inactive unknown within the boxes; and last those of M^T.
  std::vector<Functional> constraints_;
  /// Column k is what unknown k of the border adds to u on the ports.
  DenseMatrix responses_;
  DenseLu border_;
};

/// Those of the unknowns that belong to a component of that size, counted within it.
std::vector<int> withinComponent(const std::vector<int>& unknowns, int component, int size);

}  // namespace Ieti::Details

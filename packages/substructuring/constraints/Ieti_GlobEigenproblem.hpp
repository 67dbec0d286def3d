// The eigenproblem that finds the adaptive primal constraints of one edge or face.
//
// Its unknowns are the jumps y_t = w_t - w_0 between the sharers' values on the glob. Two energies
// belong to a jump. Averaging it away costs y^T B^-1 y, which is what the preconditioner pays; and
// the sharers need at least y^T N^-1 y to produce it. Each eigenvector of
//
//     N phi = lambda B phi
//
// with a large lambda is a jump that is cheap to make and expensive to remove, and the constraint
// phi^T y = 0 forbids it.
//
// For the theory of such eigenproblems see Pechstein and Dohrmann, A unified framework for adaptive
// BDDC, ETNA 46 (2017), 273-336.
#pragma once

#include "Ieti_Dense.hpp"
#include "Ieti_Subspaces.hpp"

namespace Ieti::Details {

/// What one sharer contributes.
struct GlobSharer {
  /// L S^-1 L^T, where L takes the glob's dual unknowns, and then the values of the primal
  /// constraints that all sharers have.
  DenseMatrix compliance;
  /// The block S_GG of the Schur complement on those unknowns.
  DenseMatrix stiffness;
  /// The diagonal of its scaling D; empty for Deluxe.
  std::vector<double> weights;
};

/// Weights on the glob's dual unknowns, such that no eigenvalue above `threshold` remains once they
/// are primal. `present` are the constraints that the glob has already.
Vectors findGlobConstraints(std::vector<GlobSharer> sharers, Vectors present, double threshold);

}  // namespace Ieti::Details

#pragma once

#include <vector>

#include "Ieti_Operators.hpp"

namespace Ieti::Details {

/// The pencil A x = lambda M x of two symmetric, positive definite matrices on a map.
struct Pencil {
  MapPtr map;
  /// y = M x. Each eigensolver needs only some of the others.
  BlockAction mass;
  /// y = A^-1 M x, with this relative error.
  std::function<void(const double* x, double* y, int columns, double error)> inverseTimesMass{};
  /// y = A x, and y = P x for a preconditioner P of A.
  BlockAction matrix{}, preconditioner{};
};

/// A block of four has room for the triples that the symmetry of a cube makes.
constexpr int usualBlockSize = 4;

/// Whether this build has Anasazi. Without it, the eigensolvers throw.
bool hasEigensolver();

/// The vectors that one run of the eigensolver keeps. It needs a larger problem than that.
int krylovDimensionFor(int wanted, int blockSize);

struct Eigenpairs {
  /// They rise.
  std::vector<double> values;
  /// This rank's entries.
  Vectors vectors;
  bool converged = true;
};

/// The lowest eigenpairs, by Anasazi's block Krylov-Schur method on A^-1 M. The eigenvalues have a
/// relative error below `tolerance`, if a Rayleigh-Ritz step with A follows.
///
/// A block of random vectors finds only as many copies of a multiple eigenvalue as it has columns.
/// Wherever it has found that many, the search is repeated orthogonally to all known vectors, until
/// it finds nothing lower. Collective.
Eigenpairs eigenpairsByInversion(const Pencil& pencil, int wanted, int blockSize, double tolerance);

/// The same by Anasazi's LOBPCG, which needs no solves. Its block has a column for each pair and a
/// few more, so it loses no copies. Collective.
Eigenpairs eigenpairsByPreconditioning(const Pencil& pencil, int wanted, double tolerance,
                                       int iterationLimit);

}  // namespace Ieti::Details

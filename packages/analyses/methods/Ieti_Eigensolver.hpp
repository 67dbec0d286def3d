#pragma once

#include <vector>

#include "Ieti_Operators.hpp"

namespace Ieti::Details {

/// The pencil A x = lambda M x of two symmetric, positive definite matrices on a map.
struct Pencil {
  MapPtr map;
  /// y = A^-1 M x, and y = M x.
  BlockAction inverseTimesMass, mass;
};

/// A block of four has room for the triples that the symmetry of a cube makes.
constexpr int usualBlockSize = 4;

/// Whether this build has Anasazi. Without it, lowestEigenpairs throws.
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

/// The lowest eigenpairs, by Anasazi's block Krylov-Schur method on A^-1 M, to a relative residual
/// of `tolerance`.
///
/// A block of random vectors finds only as many copies of a multiple eigenvalue as it has columns.
/// Wherever it has found that many, the search is repeated orthogonally to all known vectors, until
/// it finds nothing lower. Collective.
Eigenpairs lowestEigenpairs(const Pencil& pencil, int wanted, int blockSize, double tolerance);

}  // namespace Ieti::Details

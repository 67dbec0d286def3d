// The near null space of an application's matrix, and the part of it that no support holds. A
// distributed vector is passed as the array of this rank's entries.
#pragma once

#include "Ieti_Collective.hpp"
#include "Ieti_CrsMatrix.hpp"
#include "Ieti_NullSpace.hpp"
#include "Ieti_UnassembledSystem.hpp"

namespace Ieti::Details {

/// The null modes that the system's coordinates or nullSpace give, on its map. They are orthogonal,
/// with entries of order one. A scalar problem has none, which stands for the constant. Collective.
Vectors nullModesOf(const Communicator& comm, const UnassembledSystem& system);

/// An orthonormal basis of the distributed vectors' span. Collective.
Vectors orthonormalized(const Communicator& comm, Vectors vectors);

/// The products of one subdomain's matrix with the null modes, which show where they are held.
struct NullModeResiduals {
  NullModeResiduals(const CrsMatrix& matrix, const Vectors& nullModes);

  /// The sum of r r^T over the rows r of those products, each scaled to length 1. Rows that are
  /// only round-off are left out.
  std::vector<double> gram;
  /// Whether all rows are zero to their last digits.
  bool none = true;
};

/// The combinations of the null modes that have no energy on any rank. `gram` is the sum of
/// NullModeResiduals::gram over the subdomains of all ranks.
Vectors freeCombinations(const std::vector<double>& gram, int nullModes);

/// For each vector of a basis of the null space, a unit vector at which a spring pins it. Together
/// the springs make the matrix definite, and under a compatible load they carry no force.
/// Collective.
Vectors choosePins(const Communicator& comm, Vectors basis);

/// The NullSpace of one floating body, on a distributed vector. The basis may be empty. Collective.
NullSpace distributedNullSpace(const Communicator& comm, const Vectors& basis,
                               const Vectors& weights);

}  // namespace Ieti::Details

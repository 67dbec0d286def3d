#pragma once

#include "Ieti_SubdomainData.hpp"

namespace Ieti::Details {

/// The norms in which a solution's error is promised, and what else iterative refinement must know
/// of a problem. Every member is collective, and vectors hold the subdomains' free unknowns.
class ErrorNorms {
 public:
  /// The L2 norm and the H1 seminorm, both without the coefficient.
  struct Norms {
    double value = 0, gradient = 0;
  };
  struct Scales {
    /// A constant with v^T K v >= minCoefficient |v|_H1^2.
    double minCoefficient = 1;
    /// Friedrichs' constant, with |v|_L2 <= length |v|_H1; and the domain's area or volume.
    double length = 1, measure = 1;
    /// A constant that is added to the solution afterwards.
    double offset = 0;
    /// The relative error that approximated matrices add to the solution.
    double matrixError = 0;
    /// The trace of each of this rank's matrices.
    std::vector<double> traces;
    /// For each matrix, whether its round-off follows the spread of a vector and not its size. If
    /// it is empty, none does.
    std::vector<bool> ignoresOffsets{};
  };

  virtual ~ErrorNorms() = default;
  virtual Scales scales() const = 0;
  /// The norms of the solution with its Dirichlet data. A rough value will do.
  virtual Norms normsOfSolution(const LocalVectors& u) const { return normsOfChange(u); }
  virtual Norms normsOfChange(const LocalVectors& change) const = 0;
  /// loads -= K solution, unassembled. It must be computed from differences of the solution's
  /// values, which unlike the values themselves are small where the material is stiff.
  virtual void subtractProduct(const LocalVectors& solution, LocalVectors& loads) const = 0;
};

}  // namespace Ieti::Details

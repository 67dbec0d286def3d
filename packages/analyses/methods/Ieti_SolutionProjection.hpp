#pragma once

#include <vector>

#include "Ieti_StiffnessAndMass.hpp"

namespace Ieti::Details {

/// Starts a solve from the last ones with the same matrix A = K + factor M. Of all combinations of
/// their solutions it takes the best in the energy norm; see Fischer, Projection techniques for
/// iterative solution of A x = b with successive right-hand sides (1998). Members but clear() are
/// collective.
class SolutionProjection {
 public:
  SolutionProjection(const Communicator& comm, double massFactor)
      : comm_(comm), massFactor_(massFactor) {}

  void clear() { basis_.clear(); }

  struct Guess {
    TrackedFunction function;
    /// Its energy norm, and its factors in the basis.
    double norm = 0;
    std::vector<double> factors{};
  };
  /// Returns the guess for some loads, and leaves its residual in them.
  Guess project(LocalVectors& loads) const;

  /// Takes in the solution that is the guess with these factors plus a correction. The oldest
  /// solution goes.
  void add(std::vector<double> factors, TrackedFunction correction);

  /// loads += factor A function
  void addProduct(double factor, const TrackedFunction& function, LocalVectors& loads) const;

 private:
  std::vector<double> worksOf(const LocalVectors& loads) const;

  const Communicator& comm_;
  const double massFactor_;
  /// These are A-orthonormal, and the first k span the latest k solutions.
  std::vector<TrackedFunction> basis_;
};

}  // namespace Ieti::Details

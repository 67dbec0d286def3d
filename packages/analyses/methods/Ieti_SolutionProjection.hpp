#pragma once

#include <vector>

#include "Ieti_LocalVectors.hpp"

namespace Ieti::Details {

/// Starts a solve from the last ones with the same matrix A. Of all combinations of their solutions
/// it takes the best in the energy norm; see Fischer, Projection techniques for iterative solution
/// of A x = b with successive right-hand sides (1998). Members but clear() are collective.
class SolutionProjection {
 public:
  explicit SolutionProjection(const Communicator& comm) : comm_(comm) {}

  void clear() { basis_.clear(); }

  struct Guess {
    LocalVectors values;
    /// Its energy norm, and its factors in the basis.
    double norm = 0;
    std::vector<double> factors{};
  };
  /// Returns the guess for some loads, and leaves its residual in them.
  Guess project(LocalVectors& loads) const;

  /// Takes in the solution guess + correction, where `product` is A times that sum. The oldest
  /// solution goes.
  void add(const Guess& guess, LocalVectors correction, LocalVectors product);

 private:
  /// The directions are A-orthonormal, and the first k span the latest k solutions.
  struct Direction {
    LocalVectors values, product;
  };
  std::vector<double> worksOf(const LocalVectors& loads) const;

  const Communicator& comm_;
  std::vector<Direction> basis_;
};

}  // namespace Ieti::Details

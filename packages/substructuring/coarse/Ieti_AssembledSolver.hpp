#pragma once

#include "Ieti_Transfer.hpp"

namespace Ieti::Details {

/// Solves with the sum over subdomains of R^T K R: the coarse problem, or the whole one for Direct.
class AssembledSolver {
 public:
  virtual ~AssembledSolver() = default;
  /// May be called again with new values in the same patterns.
  virtual void factor(const std::vector<const LocalMatrix*>& matrices) = 0;
  virtual const Transfer& transfer() const = 0;
  /// The number of distinct unknowns, which is known after factor().
  virtual long long size() const { return transfer().globalSize(); }
  /// How many levels of BDDC it has.
  virtual int bddcLevels() const { return 0; }
  /// A warning for each fallback that it has taken.
  virtual std::vector<std::string> fallbacks() const { return {}; }
  /// Solves in place, on this rank's entries of an assembled vector.
  virtual void solveAssembled(double* x, int columns) const = 0;

  /// Replaces the subdomains' loads by their parts of the solution.
  void solve(LocalVectors& values, int columns = 1) const {
    std::vector<double> x = transfer().assembled(values, columns);
    solveAssembled(x.data(), columns);
    transfer().restrictTo(x.data(), values, columns);
  }
};

/// Gathers the matrix on rank 0 and factors it with a SparseSolver of `type`. Error messages start
/// with `name`.
std::unique_ptr<AssembledSolver> makeGatheredSolver(const CommPtr& comm, LocalIds ids,
                                                    const std::string& type,
                                                    const std::string& name);

constexpr const char* coarseProblemName =
    "the coarse problem (does every connected component have a fixed unknown?)";

/// Leaves the matrix distributed and applies one MueLu V-cycle, or if `exact`, iterates with it to
/// round-off.
std::unique_ptr<AssembledSolver> makeMultigridSolver(const CommPtr& comm, LocalIds ids, bool exact);
bool hasMultigrid();

}  // namespace Ieti::Details

// What a patch will cost on each path. Plan sums these costs up, and chooseStrategy compares them.
#pragma once

#include "Ieti_KroneckerAssembly.hpp"

namespace Ieti::Details {

/// The sizes of a patch's space. They are doubles, since a space that is too large must be refused.
struct PatchSize {
  /// Counts them without building the space.
  static PatchSize of(const Domain& domain, int patch, const SpaceOptions& options, int components);

  double nodesOnInterface() const;

  std::array<double, 3> functions{1, 1, 1};
  /// For each direction, how many of the two sides across it have a neighbour.
  Index interfaceSides{};
  /// The quadrature points, and the entries that a StencilMatrix stores if all knots are simple.
  double unknowns = 1, points = 1, entries = 1;
  int degree = 0;
  bool rational = false;
};

/// What one patch costs, in seconds of one core and in bytes.
struct Cost {
  /// For assembly and setup; and for one iteration on the inexact path.
  double seconds = 0, perIteration = 0;
  /// The matrix; all that stays until the end; and what is needed only while the patch is set up.
  double matrix = 0, kept = 0, transient = 0;
};

struct PatchCosts {
  Cost factored, approximated;
  /// The part of the factored patch's seconds that each further solve on the exact path repeats.
  double secondsPerExactSolve = 0;
  /// What adaptive constraints add to a factored patch.
  double adaptiveSeconds = 0, adaptiveBytes = 0;
  /// The nodes along one side of a square or cube with as many, and the unknowns on the interface.
  double nodesAcross = 0, interfaceSize = 0;
};

/// Predicts time and memory from sizes alone. It knows nothing of ranks or of the machine's memory.
struct CostModel {
  /// `artificial` is how many more unknowns a DG interface has than the patch's own side. For a
  /// long patch that is agglomerated, `stacked` is the size of its group; otherwise it is 0.
  PatchCosts predict(const PatchSize& size, double artificial = 0, int stacked = 0) const;
  /// The cost on the inexact path, where the matrix is a stencil if `products` has no size.
  Cost predictApproximated(const PatchSize& size, const KroneckerSize& products) const;
  /// What a coarse spline space with that many functions in each direction adds to it.
  Cost predictCoarseSplines(const PatchSize& size, const Index& coarseFunctions,
                            double matrixBytes) const;
  /// The further memory of a small patch in a group of so many.
  double bytesForAgglomeration(const PatchCosts& patch, int members) const;

  int dimension = 3, components = 1;
  /// Ieti's Cholesky, or a name that Amesos2 knows.
  std::string sparseSolver;
  int threads = 1;
};

/// The memory of the method Direct on one rank, from that of its own matrices; and what a patch
/// adds on rank 0, which gathers and factors them all.
double bytesForDirect(double matrices);
double bytesGatheredForDirect(const Cost& patch);

}  // namespace Ieti::Details

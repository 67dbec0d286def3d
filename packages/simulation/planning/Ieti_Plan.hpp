#pragma once

#include "Ieti_Collective.hpp"
#include "Ieti_CostModel.hpp"
#include "Ieti_Discretization.hpp"
#include "Ieti_SolverConfiguration.hpp"

namespace Ieti::Details {

/// Sums up the CostModel's predictions for a strategy, and distributes the patches by them. Members
/// that look at memory are collective.
class Plan {
 public:
  /// Refuses a run that fits into memory on neither path, before anything of its size exists.
  Plan(const Communicator& comm, const Domain& domain, const SpaceOptions& space, int components,
       const SolverOptions& solver);

  double bytesOfStencils() const;
  /// The matrices of all ranks, in the formats of that strategy.
  double bytesOfMatrices(const Strategy& strategy) const;
  /// Until it is told of their Kronecker products, it takes all matrices for stencils.
  void setKroneckerSizes(const std::vector<KroneckerSize>& sizes);
  /// It must know these before it is asked about a strategy with coarse splines.
  void setCoarseBases(const std::vector<TensorBasis>& bases);

  /// The time of one core without the iterations of the inexact path, and the time of one such
  /// iteration.
  double seconds(const Strategy& strategy) const;
  double secondsPerIteration(const Strategy& strategy) const;
  /// The time of each further solve, once all patches are factored.
  double secondsPerExactSolve() const;

  /// Whether the strategy fits into memory, with the adopted distribution if there is one yet.
  bool fits(const Domain& domain, const Strategy& strategy) const;
  /// Distributes the patches, and refuses a strategy that does not fit into memory.
  void adopt(const Domain& domain, const Strategy& strategy);

  const std::vector<int>& rankOfPatch() const { return rankOf_; }
  double bytes() const { return bytes_; }

 private:
  std::vector<Cost> costsOf(const Strategy& strategy) const;
  std::vector<int> distribute(const Domain& domain, const Strategy& strategy) const;
  double bytesOnRank(const Strategy& strategy, const std::vector<int>& rankOf) const;

  const Communicator& comm_;
  bool direct_;
  CostModel model_;
  /// The advice for a run that is too large.
  std::string coarsening_;
  std::vector<PatchCosts> costs_;
  std::vector<PatchSize> sizes_;
  /// By patch, whether it is long enough to be stacked, and the cost of its coarse splines.
  std::vector<bool> isLong_;
  std::vector<Cost> coarseSplines_;
  std::vector<int> rankOf_;
  double bytes_ = 0;
};

}  // namespace Ieti::Details

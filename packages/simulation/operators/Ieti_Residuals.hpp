#pragma once

#include "Ieti_BoundaryTotals.hpp"
#include "Ieti_LocalVectors.hpp"
#include "Ieti_OwnedPatches.hpp"
#include "Ieti_ReactionTests.hpp"

namespace Ieti::Details {

/// Adds the fluxes at u of all conditions but the Dirichlet ones that fix unknowns. Returns their
/// totals.
TotalSums addBoundaryFluxes(const DgPatch& dg, const std::vector<double>& u,
                            std::vector<double>& residual);

/// What a function leaves of the loads of all functions, in nonlinear diffusion. It must be the
/// spaces' iterate. `sources` are the loads inside the patches. No matrix is assembled. Collective.
LocalVectors nonlinearResidual(const OwnedPatches& rank, const LocalVectors& coefficients,
                               LocalVectors sources);

/// The boundary totals of a function whose residual is known, whatever terms that has.
class ResidualTotals {
 public:
  explicit ResidualTotals(const OwnedPatches& rank);
  /// By condition. A Dirichlet condition's total is the tested residual; see BoundaryTotals.
  /// Collective.
  std::vector<Point> of(const LocalVectors& coefficients, const LocalVectors& residual) const;

 private:
  const OwnedPatches& rank_;
  std::vector<ReactionTests> tests_;
};

}  // namespace Ieti::Details

// The symmetric interior penalty method. Let t(u) be the flux out of the flux side, and [u] the
// jump from there to the neighbour: this side's u less the neighbour's. The flux side's patch then
// adds to its form the integrals of
//
//     - t(u) . [v] - t(v) . [u] + [v] . penalty [u].
//
// Where a side is boundary only in part, Dirichlet data take the neighbour's place there.
#pragma once

#include "Ieti_CoupledMatrix.hpp"
#include "Ieti_DgPatch.hpp"

namespace Ieti::Details {

struct DgTerms {
  /// A condition's total in one component, on the parts of sides that are boundary. It is `load`
  /// less the product of `reactionWeights` with the solution.
  struct Total {
    int condition, component;
    double load = 0;
    std::vector<double> reactionWeights{};
  };

  /// These add the total if it is new. The weights have `size` entries.
  Total& totalOf(int condition, int component);
  std::vector<double>& weightsOf(int condition, int component, int size);

  HalfMatrix matrix;
  /// For each component, the Dirichlet terms applied to its constant function. It is empty if there
  /// are no such terms.
  Vectors dirichletRowSums;
  std::vector<Total> totals;
};

/// The terms of the matrix. Robin conditions on parts of sides also enter the stencil's reaction.
/// The totals have their weights, but no load.
DgTerms assembleDgTerms(const DgPatch& dg, StencilMatrix& stencil);

/// Adds the data of the conditions on parts of sides to the load. `offset` is taken off Dirichlet
/// data. Returns the totals with their loads, but without weights.
std::vector<DgTerms::Total> addDgLoads(const DgPatch& dg, double offset, std::vector<double>& load);

/// The thermal stress is a part of the flux between neighbours. This adds its load.
void addDgThermalLoad(const DgPatch& dg, std::vector<double>& load);

/// Adds the residual at u of the conditions on parts of sides, from the differences between data
/// and solution at each point. The totals returned are those at u, and have no weights. The matrix
/// returned has only the terms between neighbours, which the caller must apply.
DgTerms addDgResidual(const DgPatch& dg, double offset, const std::vector<double>& u,
                      std::vector<double>& residual);

/// The same without that matrix.
std::vector<DgTerms::Total> addExposedResidual(const DgPatch& dg, double offset,
                                               const std::vector<double>& u,
                                               std::vector<double>& residual);

/// Adds the fluxes and tractions on the parts of sides, for any space on the patch's elements.
void addExposedLoads(const DgPatch& dg, const PatchSpace& space, std::vector<double>& load);

/// The energy that these terms add for u. The vector includes the artificial unknowns, and has been
/// divided by `unit`.
double dgEnergy(const DgPatch& dg, const std::vector<double>& u, double unit);

/// Adds the residual at u of the terms between neighbours, without assembling them.
void addResidualOfNeighbours(const DgPatch& dg, const std::vector<double>& u,
                             std::vector<double>& residual);

/// Of those terms, adds only the flux of u times the jumps of all functions. `noteJump` gets the
/// energy that the penalty gives to the jump of u on each cell.
void addFluxesOfNeighbours(const DgPatch& dg, const std::vector<double>& u,
                           std::vector<double>& residual,
                           const std::function<void(const DgCell&, double)>& noteJump);
/// Leaves only the fluxes of what addExposedResidual has added for Dirichlet conditions. It notes
/// the energies in the same way.
void removeExposedPenalty(const DgPatch& dg, const std::vector<double>& u,
                          std::vector<double>& residual,
                          const std::function<void(const DgCell&, double)>& noteJump);

}  // namespace Ieti::Details

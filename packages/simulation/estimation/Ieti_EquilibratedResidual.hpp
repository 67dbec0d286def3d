#pragma once

#include "Ieti_DegreeElevation.hpp"

#include "Ieti_Solution.hpp"
#include "Ieti_Transfer.hpp"

namespace Ieti::Details {

/// The residual of a solution, tested with the splines of withHigherDegree. Its members are
/// collective.
class EquilibratedResidual {
 public:
  EquilibratedResidual(const CommPtr& comm, const Solution& solution,
                       const std::vector<int>& rankOfPatch);

  const OwnedPatches& rank() const { return higher_; }

  /// Makes each patch's part the load of a problem of its own. `stiffness` has the weights of the
  /// patches' nodes.
  void equilibrate(const LocalVectors& stiffness);

  /// By patch: the residual; the Dirichlet data less the solution, or nothing if they agree; and
  /// for each element the penalty's energy, or nothing.
  LocalVectors loads, errorsOfData, jumpEnergies;

 private:
  LocalVectors elevatedSolution();
  void assemble(int s, const std::vector<double>& u);
  void shareOut(const LocalVectors& stiffness);

  const CommPtr comm_;
  const Solution& solution_;
  const std::unique_ptr<Discretization> discretization_;
  const OwnedPatches higher_;
  std::vector<std::optional<DegreeElevation>> elevations_;
};

}  // namespace Ieti::Details

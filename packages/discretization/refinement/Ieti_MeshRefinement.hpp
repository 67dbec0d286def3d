#pragma once

#include "Ieti_InterfaceCoupling.hpp"
#include "Ieti_RefinementPlan.hpp"

namespace Ieti::Details {

/// Makes the bases of a finer mesh. Continuous interfaces stay matching, which carries each knot
/// through a whole row of patches. Where that would multiply the unknowns, each patch gets only its
/// own knots, and DG terms couple those that differ.
class MeshRefinement {
 public:
  MeshRefinement(const std::vector<PatchSpace>& spaces, const InterfaceCoupling& coupling,
                 CouplingChoice choice)
      : spaces_(spaces),
        continuous_(coupling.continuous),
        hasPenalty_(!coupling.dg.empty()),
        mustMatch_(choice == CouplingChoice::Continuous) {}

  std::vector<TensorBasis> withKnots(const std::vector<NewKnot>& knots) const;

  /// One step toward the squared error `aim`. A far aim takes
  /// several steps, which grow so fast that the last costs more than all others.
  std::vector<TensorBasis> toward(double aim, const SpanErrors& errors, double maxFunctions) const;

 private:
  bool isMatchingCheap(double functionsIfMatching, double functionsOtherwise) const;

  const std::vector<PatchSpace>& spaces_;
  const std::vector<PatchInterface>& continuous_;
  bool hasPenalty_, mustMatch_;
};

}  // namespace Ieti::Details

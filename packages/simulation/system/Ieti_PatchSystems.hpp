#pragma once

#include "Ieti_PatchLoads.hpp"

namespace Ieti::Details {

/// The linear systems K u = f of this rank's patches: their unknowns, matrices and loads.
class PatchSystems {
 public:
  /// Collective.
  PatchSystems(const Communicator& comm, const Discretization& discretization,
               const std::vector<int>& rankOfPatch)
      : rank_(comm, discretization, rankOfPatch), forms_(rank_), loads_(rank_, forms_) {}
  PatchSystems(const PatchSystems&) = delete;
  PatchSystems& operator=(const PatchSystems&) = delete;

  /// Assembles matrices and loads. The subdomains, one for each patch, get the matrices with their
  /// null spaces and scaling coefficients. Collective.
  void assemble(const Strategy& strategy, const SolverConfiguration& configuration,
                std::vector<SubdomainData>& subdomains, std::vector<std::string>& warnings);

  const OwnedPatches& rank() const { return rank_; }
  const PatchForms& forms() const { return forms_; }
  PatchForms& forms() { return forms_; }
  const PatchLoads& loads() const { return loads_; }
  PatchLoads& loads() { return loads_; }

 private:
  OwnedPatches rank_;
  PatchForms forms_;
  PatchLoads loads_;
};

}  // namespace Ieti::Details

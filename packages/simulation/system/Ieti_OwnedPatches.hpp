#pragma once

#include "Ieti_Collective.hpp"
#include "Ieti_DgPatch.hpp"
#include "Ieti_Discretization.hpp"
#include "Ieti_DofMap.hpp"
#include "Ieti_PatchAssembler.hpp"
#include "Ieti_SubdomainData.hpp"

namespace Ieti::Details {

/// This rank's part of a discretization. Throughout, `s` is the position of a patch in `patches`.
struct OwnedPatches {
  OwnedPatches(const Communicator& communicator, const Discretization& whole,
               const std::vector<int>& rankOfPatch);

  int size() const { return static_cast<int>(patches.size()); }
  const PatchSpace& space(int s) const { return discretization.spaces[patches[s]]; }
  /// Whether its space has the constants, and so have the neighbours' spaces on its DG interfaces.
  bool hasConstants(int s) const;
  /// The global ids of its own and its artificial unknowns. Fixed ones are negative.
  std::vector<long long> ids(int s) const;
  /// The same, as if none were fixed.
  std::vector<long long> allIds(int s) const;
  /// The coefficients that Dirichlet data or a periodic jump may have.
  std::vector<int> functionsWithData(int s) const;
  /// Runs `task(s)` on the threads. Collective, and throws on all ranks.
  void forEach(const char* label, const std::function<void(int)>& task) const;
  /// The same, with an assembler whose workspace the patches of a thread share.
  void assembleEach(const char* label, const std::function<void(int, PatchAssembler&)>& task) const;
  /// The coefficients of all functions, from the free unknowns.
  Vectors expanded(Vectors unknowns) const;

  const Communicator& comm;
  const Discretization& discretization;
  std::vector<int> patches;
  std::vector<DgPatch> dg;
  std::vector<DofMap> dofMaps;
};

}  // namespace Ieti::Details

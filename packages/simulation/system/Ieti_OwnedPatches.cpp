#include "Ieti_OwnedPatches.hpp"

#include "Ieti_Tasks.hpp"

namespace Ieti::Details {

OwnedPatches::OwnedPatches(const Communicator& communicator, const Discretization& whole,
                           const std::vector<int>& rankOfPatch)
    : comm(communicator),
      discretization(whole),
      patches(indicesWhere(count(rankOfPatch),
                           [&](int p) { return rankOfPatch[p] == comm.getRank(); })),
      dofMaps(patches.size()) {
  std::vector<std::optional<DgPatch>> made(patches.size());
  forEach("Ieti::dgPatches", [&](int s) { made[s].emplace(whole, patches[s]); });
  dg = tabulated(size(), [&](int s) { return std::move(*made[s]); });
  forEach("Ieti::dofMaps", [&](int s) {
    dofMaps[s] =
        DofMap(ids(s), whole.numbering.identifiesFunctions(patches[s]) || dg[s].repeatsNodes,
               {whole.numbering, whole.spaces, patches[s], dg[s].layout, dg[s].heldNodes()});
  });
}

bool OwnedPatches::hasConstants(int s) const {
  return space(s).hasConstants() &&
         allOf(dg[s].artificialNodes, [&](const DgPatch::ArtificialNode& artificial) {
           return discretization.spaces[artificial.patch].hasConstants();
         });
}

std::vector<long long> OwnedPatches::ids(int s) const {
  std::vector<long long> result = discretization.numbering.ids(patches[s]);
  dg[s].appendIds(result);
  return result;
}

std::vector<long long> OwnedPatches::allIds(int s) const {
  const Numbering& numbering = discretization.numbering;
  const PatchLayout& layout = dg[s].layout;
  std::vector<long long> result = ids(s);
  for (int i : dofMaps[s].fixed()) {
    const DgPatch::ArtificialNode* artificial = dg[s].artificialAt(i);
    const long long node =
        artificial != nullptr
            ? numbering.nodeAt(artificial->patch, artificial->index)
            : numbering.nodeAt(patches[s], unflatten(layout.nodeOf(i), space(s).size()));
    result[i] = node * layout.components + layout.componentOf(i);
  }
  return result;
}

std::vector<int> OwnedPatches::functionsWithData(int s) const {
  std::vector<int> functions = dofMaps[s].fixed();
  for (const HeldNode& node : dg[s].heldNodes())
    for (int c = 0; c < dg[s].layout.components; ++c)
      functions.push_back(dg[s].layout.unknown(node.local, c));
  sortUnique(functions);
  return functions;
}

void OwnedPatches::forEach(const char* label, const std::function<void(int)>& task) const {
  collectively(comm, [&] { forEachTask(label, size(), [&](int s, int) { task(s); }); });
}

void OwnedPatches::assembleEach(const char* label,
                                const std::function<void(int, PatchAssembler&)>& task) const {
  std::vector<PatchAssembler> assemblers(laneCount());
  collectively(comm, [&] {
    forEachTask(label, size(), [&](int s, int lane) { task(s, assemblers[lane]); });
  });
}

Vectors OwnedPatches::expanded(Vectors unknowns) const {
  for (int s = 0; s < size(); ++s) dofMaps[s].expand(unknowns[s]);
  return unknowns;
}

}  // namespace Ieti::Details

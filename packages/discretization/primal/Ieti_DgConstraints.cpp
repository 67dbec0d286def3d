#include "Ieti_DgConstraints.hpp"

namespace Ieti::Details {

namespace {

// The few functions around a point where the boundaries of sides meet. A flux side sees little of
// some of their combinations with their neighbours in other groups, which no scaling group by group
// can tell.
bool isFatVertex(const std::vector<CoveredNode>& group, const PatchSpace& neighbour) {
  const int width = neighbour.highestDegree() + 1;
  return count(group) <= width * width && anyOf(group, [](const CoveredNode& member) {
           return member.coveredFraction < wholeFraction;
         });
}

}  // namespace

std::map<int, std::vector<int>> fluxPatchesByClass(const Discretization& discretization) {
  const int dimension = discretization.domain.dimension();
  std::map<int, std::vector<int>> fluxPatches;
  for (const DgInterface& interface : discretization.coupling.dg) {
    for (const Entity& entity : closureOf(interface.neighbour, entityGrid(dimension))) {
      std::vector<int>& list =
          fluxPatches[discretization.numbering.classOf(interface.neighbour.patch, entity)];
      if (list.empty() || list.back() != interface.fluxSide.patch)
        list.push_back(interface.fluxSide.patch);
    }
  }
  return fluxPatches;
}

void DgClass::add(int fluxPatch, long long node, const DgPatch::ArtificialNode& artificial) {
  Copied& copied = nodes_[node];
  copied.fluxPatches.push_back(fluxPatch);
  sortUnique(copied.fluxPatches);
  copied.coveredFraction = std::min(copied.coveredFraction, artificial.coveredFraction);
  copied.primal = copied.primal || artificial.primal;
}

std::vector<DgConstraint> DgClass::constraints(const Discretization& discretization,
                                               int entityClass) const {
  const EntityClass& glued = discretization.numbering.classes()[entityClass];
  std::vector<DgConstraint> result;
  std::map<std::vector<int>, std::vector<CoveredNode>> groups;
  const auto makePrimal = [&](long long node, const std::vector<int>& fluxPatches) {
    for (int c = 0; c < glued.components; ++c)
      if (!glued.fixed(c))
        result.push_back({pointConstraints({node * glued.components + c})[0], fluxPatches});
  };
  const Copied notCopied;
  for (long long node = glued.offset; node < glued.offset + glued.size; ++node) {
    const auto found = nodes_.find(node);
    const auto& [fluxPatches, coveredFraction, primal] =
        found == nodes_.end() ? notCopied : found->second;
    if (fluxPatches.empty() && !glued.shared()) continue;
    if (primal || dimensionOf(glued.entity) == 0)
      makePrimal(node, fluxPatches);
    else
      groups[fluxPatches].push_back({node, coveredFraction});
  }
  for (auto& [fluxPatches, nodes] : std::exchange(groups, {}))
    if (isFatVertex(nodes, discretization.spaces[glued.patch]))
      for (const CoveredNode& member : nodes) makePrimal(member.node, fluxPatches);
    else
      groups[fluxPatches] = std::move(nodes);
  if (groups.empty() || glued.fixed()) return result;
  const ClassMoments moments(discretization, entityClass, false);
  for (const auto& [fluxPatches, nodes] : groups)
    for (ConstraintData& constraint : moments.functionalsOn(nodes))
      result.push_back({std::move(constraint), fluxPatches});
  return result;
}

}  // namespace Ieti::Details

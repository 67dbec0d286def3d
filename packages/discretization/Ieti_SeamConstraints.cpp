#include "Ieti_SeamConstraints.hpp"

#include "Ieti_Array.hpp"

namespace Ieti::Details {

std::map<int, std::vector<int>> hostsByClass(const Discretization& discretization) {
  const int dimension = discretization.domain.dimension();
  std::map<int, std::vector<int>> hosts;
  for (const WeakJoint& joint : discretization.joints.weak) {
    const auto [begin, end] = closureOf(entityOf(joint.guest, dimension), entityGrid(dimension));
    forEachIndex(begin, end, [&](const Entity& entity) {
      std::vector<int>& list = hosts[discretization.numbering.classOf(joint.guest.patch, entity)];
      if (list.empty() || list.back() != joint.host.patch) list.push_back(joint.host.patch);
    });
  }
  return hosts;
}

void SeamClass::add(int host, long long node, const PatchSeams::Copy& copy) {
  Copied& copied = nodes_[node];
  copied.hosts.insert(std::upper_bound(copied.hosts.begin(), copied.hosts.end(), host), host);
  copied.share = std::min(copied.share, copy.share);
  copied.primal = copied.primal || copy.primal;
}

std::vector<SeamConstraint> SeamClass::constraints(const Discretization& discretization,
                                                   int entityClass) const {
  const EntityClass& glued = discretization.numbering.classes()[entityClass];
  std::vector<SeamConstraint> result;
  std::map<std::vector<int>, std::vector<NodeShare>> groups;
  const Copied notCopied;
  for (long long node = glued.offset; node < glued.offset + glued.size; ++node) {
    const auto found = nodes_.find(node);
    const auto& [hosts, share, primal] = found == nodes_.end() ? notCopied : found->second;
    if (hosts.empty() && !glued.shared()) continue;
    if (!primal && dimensionOf(glued.entity) > 0) {
      groups[hosts].push_back({node, share});
      continue;
    }
    for (int c = 0; c < glued.components; ++c)
      if (const long long id = node * glued.components + c; !glued.fixed(c))
        result.push_back({id, {{id}, {1.0}}, hosts});
  }
  if (groups.empty() || glued.fixed()) return result;
  const ClassMoments moments(discretization, entityClass, false);
  for (const auto& [hosts, nodes] : groups) {
    int k = 0;
    for (PrimalFunctional& functional : moments.functionalsOn(nodes)) {
      const long long key =
          nodes[k / glued.components].node * glued.components + k % glued.components;
      result.push_back({key, std::move(functional), hosts});
      ++k;
    }
  }
  return result;
}

}  // namespace Ieti::Details

#include "Ieti_Numbering.hpp"

#include "Ieti_Text.hpp"

namespace Ieti::Details {
namespace {

// By patch, bit flatten(entity) of word k says that the entity is collapsed in direction k.
std::vector<std::array<unsigned, 3>> findCollapsed(const Domain& domain) {
  const Index grid = entityGrid(domain.dimension());
  std::vector<std::array<unsigned, 3>> bits(domain.size());
  for (int p = 0; p < domain.size(); ++p)
    for (int k = 0; k < domain.dimension(); ++k)
      for (int freeDirections = 1; freeDirections < domain.dimension(); ++freeDirections) {
        if (freeDirections > 1 && bits[p][k] == 0) break;  // a collapsed face has collapsed edges
        for (const Entity& entity : indicesIn(grid))
          if (entity[k] == 1 && dimensionOf(entity) == freeDirections &&
              isCollapsed(domain.patch(p), entity, k))
            bits[p][k] |= 1U << flatten(entity, grid);
      }
  return bits;
}

// Twisted periodic sides can lead from an edge back to itself, reversed.
void checkSameWay(const Domain& domain, int patch, const Entity& entity, const Orientation& a,
                  const Orientation& b) {
  for (int k = 0; k < 3; ++k)
    if (entity[k] == 1 && a.flip[k] != b.flip[k] && !domain.topology.periodicPairs.empty() &&
        !isCollapsed(domain.patch(patch), entity, k))
      refuse(domain.geometry.source, ": the periodic sides join an edge of patch ",
             domain.parent[patch], " to itself in reverse; Geometry/Splits = 1 cuts it in two");
}

}  // namespace

Numbering::Numbering(const Domain& domain, const std::vector<PatchSpace>& spaces,
                     const std::vector<PatchInterface>& interfaces, const Problem& problem)
    : grid_(entityGrid(domain.dimension())),
      components_(problem.components()),
      members_(spaces.size() * volume(grid_)) {
  for (const PatchSpace& space : spaces) sizes_.push_back(space.size());
  glueEntities(domain, interfaces);
  fixSupports(domain, problem);
  for (EntityClass& glued : classes_) {
    glued.offset = total_ / components_;
    for (int c = 0; c < components_; ++c) {
      total_ += glued.size;
      if (glued.condition[c] < 0) free_ += glued.size;
    }
  }
}

// Entities are one if an interface joins them, or if they are the two ends of a collapsed entity.
void Numbering::glueEntities(const Domain& domain, const std::vector<PatchInterface>& interfaces) {
  const auto across = linksBySide(sizes_.size(), interfaces);
  const auto collapsed = findCollapsed(domain);
  std::vector<int> queue;
  for (int first = 0; first < count(members_); ++first) {
    if (members_[first].entityClass >= 0) continue;
    EntityClass glued;
    glued.components = components_;
    glued.patch = first / volume(grid_);
    glued.entity = unflatten(first % volume(grid_), grid_);
    members_[first].entityClass = count(classes_);
    for (queue.assign(1, first); !queue.empty();) {
      const int patch = queue.back() / volume(grid_);
      const Entity entity = unflatten(queue.back() % volume(grid_), grid_);
      const Member member = members_[queue.back()];
      queue.pop_back();
      glued.patches.push_back(patch);
      const auto follow = [&](const SideLink& link) {
        const int next = slot(link.patch, link.orientation(entity, grid_));
        const Orientation toFirst = link.orientation.inverse().then(member.toFirst);
        if (members_[next].entityClass >= 0) {
          checkSameWay(domain, link.patch, link.orientation(entity, grid_), toFirst,
                       members_[next].toFirst);
          return;
        }
        members_[next] = {member.entityClass, toFirst};
        queue.push_back(next);
      };
      for (int k = 0; k < domain.dimension(); ++k) {
        Entity along = entity;
        along[k] = 1;
        const bool noExtent = (collapsed[patch][k] >> flatten(along, grid_) & 1U) != 0;
        if (entity[k] == 1) {
          if (noExtent) glued.collapsed[member.toFirst.axis[k]] = true;
          continue;
        }
        for (const SideLink& link : across[Side{patch, 2 * k + entity[k] / 2}.id()]) follow(link);
        if (noExtent) follow({patch, Orientation::mirror(k)});
      }
    }
    sortUnique(glued.patches);
    if (glued.collapsed == std::array<bool, 3>{})
      glued.size = innerRange(glued.patch, glued.entity).size();
    classes_.push_back(std::move(glued));
  }
}

// On a side that is boundary only in part, the data are imposed weakly.
void Numbering::fixSupports(const Domain& domain, const Problem& problem) {
  for (int p = 0; p < domain.size(); ++p)
    for (const Support& support : problem.supportsOf(p, domain.dimension())) {
      if (support.side >= 0 && domain.topology.kind({p, support.side}) == SideKind::Partial)
        continue;
      for (const Entity& entity : closureOf(support.entity, grid_)) {
        int& current = classes_[classOf(p, entity)].condition[support.direction];
        current = std::max(current, support.condition);
      }
    }
}

Entity Numbering::entityAt(int patch, const Index& i) const {
  Entity entity{};
  for (int k = 0; k < 3; ++k) entity[k] = i[k] == 0 ? 0 : i[k] == sizes_[patch][k] - 1 ? 2 : 1;
  return entity;
}

Entity Numbering::representative(int patch, Entity entity) const {
  for (int k = 0; k < 3; ++k) {
    const Member& member = members_[slot(patch, entity)];
    if (entity[k] == 1 && classes_[member.entityClass].collapsed[member.toFirst.axis[k]])
      entity[k] = 0;
  }
  return entity;
}

template <class Visit>
void Numbering::forEachNode(int patch, const Entity& entity, const IndexBox& box,
                            const Visit& visit) const {
  const Entity holder = representative(patch, entity);
  const Member& member = members_[slot(patch, holder)];
  const EntityClass& glued = classes_[member.entityClass];
  // The node is affine in the index: base + step . i
  const IndexBox inner = innerRange(glued.patch, glued.entity);
  const Index stride{1, inner.extent(0), inner.extent(0) * inner.extent(1)};
  long long base = glued.offset;
  Index step{};
  for (int k = 0; k < 3; ++k) {
    if (holder[k] != 1) continue;
    const int axis = member.toFirst.axis[k];
    step[k] = member.toFirst.flip[k] ? -stride[axis] : stride[axis];
    base -= static_cast<long long>(step[k]) * (member.toFirst.flip[k] ? inner.extent(axis) : 1);
  }
  for (const Index& i : box) visit(i, base + (step[0] * i[0] + step[1] * i[1] + step[2] * i[2]));
}

long long Numbering::nodeAt(int patch, const Index& i) const {
  long long result = 0;
  forEachNode(patch, entityAt(patch, i), {i, {i[0] + 1, i[1] + 1, i[2] + 1}},
              [&](const Index&, long long node) { result = node; });
  return result;
}

long long Numbering::idAt(int patch, const Index& i, int component) const {
  return gluedAt(patch, i).fixed(component) ? -1 : nodeAt(patch, i) * components_ + component;
}

std::vector<long long> Numbering::ids(int patch) const {
  const Index size = sizes_[patch];
  std::vector<long long> result(static_cast<size_t>(components_) * volume(size));
  for (const Entity& entity : indicesIn(grid_))
    for (int c = 0; c < components_; ++c) {
      long long* ofComponent = &result[static_cast<size_t>(c) * volume(size)];
      const bool fixed = glued(patch, entity).fixed(c);
      forEachNode(patch, entity, innerRange(patch, entity), [&](const Index& i, long long node) {
        ofComponent[flatten(i, size)] = fixed ? -1 : node * components_ + c;
      });
    }
  return result;
}

std::vector<int> Numbering::classesOf(int patch) const {
  auto result = mapped(entities(), [&](const Entity& entity) { return classOf(patch, entity); });
  sortUnique(result);
  return result;
}

bool Numbering::identifiesFunctions(int patch) const {
  int functions = 0, unknowns = 0;
  for (const Entity& entity : indicesIn(grid_))
    if (!glued(patch, entity).fixed()) functions += innerRange(patch, entity).size();
  for (int c : classesOf(patch))
    if (!classes_[c].fixed()) unknowns += classes_[c].size;
  return unknowns < functions;
}

}  // namespace Ieti::Details

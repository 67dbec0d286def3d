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
      members_(spaces.size() * volume(grid_)),
      turnTolerance_(turnToleranceOf(domain)) {
  for (const PatchSpace& space : spaces) sizes_.push_back(space.size());
  hasTies_ = anyOf(domain.topology.periodicSides, [&](const auto& side) {
    return tyingConditionOf(domain, problem, sideWithId(side.first)) >= 0;
  });
  std::map<int, std::vector<Tie>> loops = glueEntities(domain, problem, interfaces);
  markTiedSides(domain, problem);
  for (auto& [entityClass, ofClass] : loops)
    if (classes_[entityClass].holds) classes_[entityClass].holds->loops = std::move(ofClass);
  fixSupports(domain, spaces, problem);
  for (EntityClass& glued : classes_) {
    glued.offset = total_ / components_;
    for (int c = 0; c < components_; ++c) {
      total_ += glued.size;
      if (glued.condition[c] < 0) free_ += glued.size;
    }
  }
}

// Entities are one if an interface joins them, or if they are the two ends of a collapsed entity.
std::map<int, std::vector<Tie>> Numbering::glueEntities(
    const Domain& domain, const Problem& problem, const std::vector<PatchInterface>& interfaces) {
  std::map<int, std::vector<Tie>> loops;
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
      const auto follow = [&](const SideLink& link, int tie) {
        const int next = slot(link.patch, link.orientation(entity, grid_));
        const Orientation toFirst = link.orientation.inverse().then(member.toFirst);
        if (members_[next].entityClass >= 0) {
          checkSameWay(domain, link.patch, link.orientation(entity, grid_), toFirst,
                       members_[next].toFirst);
          if (tie != members_[next].tie)
            noteLoop(tie, members_[next].tie, loops[member.entityClass]);
          return;
        }
        members_[next] = {member.entityClass, toFirst, tie};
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
        const Side side{patch, 2 * k + entity[k] / 2};
        for (const SideLink& link : across[side.id()])
          follow(link, tieAcross(domain, problem, side, member.tie));
        if (noExtent) follow({patch, Orientation::mirror(k)}, member.tie);
      }
    }
    sortUnique(glued.patches);
    if (glued.collapsed == std::array<bool, 3>{})
      glued.size = innerRange(glued.patch, glued.entity).size();
    classes_.push_back(std::move(glued));
  }
  return loops;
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

#pragma once

#include <memory>

#include "Ieti_ClassHolds.hpp"
#include "Ieti_Problem.hpp"
#include "Ieti_Space.hpp"

namespace Ieti::Details {

/// Patch entities that are glued into one vertex, edge or face; or the inside of a patch.
struct EntityClass {
  /// The first member, which orders the class's unknowns.
  int patch = 0;
  Entity entity{};
  /// The directions of that member in which the class has no extent.
  std::array<bool, 3> collapsed{};
  /// The nodes that belong to no smaller entity are numbered from `offset`.
  long long offset = 0;
  int size = 0;
  /// The distinct patches, ascending.
  std::vector<int> patches;
  /// For each of a node's unknowns, the condition that fixes it, or -1.
  Index condition{-1, -1, -1};
  /// For each component, whether it is pinned to zero to make a floating component's matrix
  /// definite.
  std::array<bool, 3> pinned{};
  int components = 1;
  /// Null if a node's unknowns are the Cartesian components on every member, as they mostly are.
  std::shared_ptr<ClassHolds> holds;

  bool fixed(int c) const { return condition[c] >= 0 || pinned[c]; }
  bool fixed() const {
    return fixed(0) && (components < 2 || fixed(1)) && (components < 3 || fixed(2));
  }
  /// Whether Dirichlet data fix all components.
  bool clamped() const {
    return *std::min_element(condition.begin(), condition.begin() + components) >= 0;
  }
  bool shared() const { return patches.size() > 1; }
  bool torn() const { return shared() && !fixed() && size > 0; }
};

/// Numbers the unknowns of the continuous space entity by entity, so that its memory grows with
/// the patches and not with the unknowns. Component c of node n has the id n * components + c; on a
/// patch, the components stand one after the other.
class Numbering {
 public:
  /// The spaces are continuous across `interfaces`.
  Numbering(const Domain& domain, const std::vector<PatchSpace>& spaces,
            const std::vector<PatchInterface>& interfaces, const Problem& problem);
  void pin(int entityClass, int component) { classes_[entityClass].pinned[component] = true; }

  int components() const { return components_; }
  const std::vector<EntityClass>& classes() const { return classes_; }
  /// The class that holds the entity's unknowns; for a collapsed entity, the one it collapses to.
  int classOf(int patch, const Entity& entity) const {
    return members_[slot(patch, representative(patch, entity))].entityClass;
  }
  int classAt(int patch, const Index& i) const { return classOf(patch, entityAt(patch, i)); }
  /// The distinct classes of a patch.
  std::vector<int> classesOf(int patch) const;
  const EntityClass& glued(int patch, const Entity& entity) const {
    return classes_[classOf(patch, entity)];
  }
  const EntityClass& gluedAt(int patch, const Index& i) const {
    return classes_[classAt(patch, i)];
  }
  const Tie& tieOf(int patch, const Entity& entity) const {
    return ties_[members_[slot(patch, representative(patch, entity))].tie];
  }
  const Tie& tieAt(int patch, const Index& i) const { return tieOf(patch, entityAt(patch, i)); }
  /// Whether some class has holds; and whether some tie turns the solution or changes its sign.
  bool hasHolds() const { return hasHolds_; }
  bool hasTurns() const { return hasTurns_; }
  double turnTolerance() const { return turnTolerance_; }
  /// All entities of a patch.
  IndexBox entities() const { return indicesIn(grid_); }

  long long nodeAt(int patch, const Index& i) const;
  /// Negative for fixed functions.
  long long idAt(int patch, const Index& i, int component) const;
  std::vector<long long> ids(int patch) const;
  /// The indices of the functions that belong to the entity and to no smaller one.
  IndexBox innerRange(int patch, const Entity& entity) const {
    return insideOf(entity, sizes_[patch]);
  }
  /// Whether several functions of the patch are one unknown: it is collapsed or glued to itself.
  bool identifiesFunctions(int patch) const;

  long long totalCount() const { return total_; }
  long long freeCount() const { return free_; }

 private:
  struct Member {
    int entityClass = -1;
    Orientation toFirst;
    /// Its position in ties_.
    int tie = 0;
  };
  int slot(int patch, const Entity& entity) const {
    return patch * volume(grid_) + flatten(entity, grid_);
  }
  Entity entityAt(int patch, const Index& i) const;
  Entity representative(int patch, Entity entity) const;
  template <class Visit>
  void forEachNode(int patch, const Entity& entity, const IndexBox& box, const Visit& visit) const;
  /// Returns the loops, by class.
  std::map<int, std::vector<Tie>> glueEntities(const Domain& domain, const Problem& problem,
                                               const std::vector<PatchInterface>& interfaces);
  /// The position in ties_ of the tie beyond a side.
  int tieAcross(const Domain& domain, const Problem& problem, const Side& side, int tie);
  void noteLoop(int first, int second, std::vector<Tie>& loops) const;
  ClassHolds& holdsOf(int patch, const Entity& entity);
  void markTiedSides(const Domain& domain, const Problem& problem);
  Hold candidateOf(const PatchSpace& space, Support support, const Entity& entity) const;
  void fixSupports(const Domain& domain, const std::vector<PatchSpace>& spaces,
                   const Problem& problem);

  Index grid_;
  int components_;
  std::vector<Index> sizes_;
  std::vector<Member> members_;
  std::vector<EntityClass> classes_;

  /// The first is that of a first member.
  std::vector<Tie> ties_{Tie()};
  double turnTolerance_;
  bool hasTies_ = false, hasTurns_ = false, hasHolds_ = false;
  long long total_ = 0, free_ = 0;
};

}  // namespace Ieti::Details

#include "Ieti_Snapping.hpp"

#include <set>

namespace Ieti::Details {
namespace {

// Makes the entity's closure interpolate target(u) at its Greville points. The weights stay.
template <class Target>
void reshape(Patch& patch, const Entity& entity, const Target& target) {
  const IndexBox points = closureOf(entity, patch.size());
  std::vector<double> shifts;
  for (const Index& i : points) {
    const MappedPoint at = patch.map(patch.greville(i));
    for (double shift : at.weight*(target(patch.greville(i)) - at.x)) shifts.push_back(shift);
  }
  interpolateOn(entity, patch.basis, shifts, 3);
  size_t next = 0;
  for (const Index& i : points) {
    const int index = flatten(i, patch.size());
    for (double& x : patch.points[index])
      x += shifts[next++] / (patch.rational() ? patch.weights[index] : 1.0);
  }
}

class Snapper {
 public:
  Snapper(std::vector<Patch>& patches, const std::vector<PatchInterface>& interfaces)
      : patches_(patches),
        original_(patches),
        grid_(entityGrid(patches[0].dimension)),
        links_(linksBySide(patches.size(), interfaces)) {}

  void snap(int dimension) {
    std::vector<std::pair<int, Member>> bySize;
    for (int p = 0; p < count(patches_); ++p)
      for (const Entity& entity : indicesIn(grid_))
        if (dimensionOf(entity) == dimension)
          bySize.push_back({closureOf(entity, patches_[p].size()).size(), {p, entity}});
    std::sort(bySize.begin(), bySize.end());
    for (const auto& entry : bySize)
      if (settled_.insert(entry.second).second) spreadFrom(entry.second);
  }

 private:
  using Member = std::pair<int, Entity>;

  void spreadFrom(const Member& first) {
    keepCollapsed(first);
    for (std::vector<Member> queue{first}; !queue.empty();) {
      const int p = queue.back().first;
      const Entity entity = queue.back().second;
      queue.pop_back();
      for (int k = 0; k < patches_[p].dimension; ++k) {
        if (entity[k] == 1) continue;
        std::vector<SideLink> links = links_[Side{p, 2 * k + entity[k] / 2}.id()];
        Entity along = entity;
        along[k] = 1;
        if (dimensionOf(along) < patches_[p].dimension && isCollapsed(original_[p], along, k))
          links.push_back({p, Orientation::mirror(k)});
        for (const SideLink& link : links) {
          const Member next{link.patch, link.orientation(entity, grid_)};
          if (!settled_.insert(next).second) continue;
          const Orientation back = link.orientation.inverse();
          reshape(patches_[link.patch], next.second,
                  [&](const Point& u) { return patches_[p].map(back(u)).x; });
          queue.push_back(next);
        }
      }
    }
  }

  void keepCollapsed(const Member& member) {
    Patch& patch = patches_[member.first];
    for (int k = 0; k < patch.dimension; ++k)
      if (member.second[k] == 1 && isCollapsed(original_[member.first], member.second, k))
        reshape(patch, member.second, [&](Point u) {
          u[k] = 0;
          return patch.map(u).x;
        });
  }

  std::vector<Patch>& patches_;
  const std::vector<Patch> original_;
  Index grid_;
  std::vector<std::vector<SideLink>> links_;
  std::set<Member> settled_;
};

}  // namespace

void snapTogether(std::vector<Patch>& patches, const std::vector<PatchInterface>& interfaces) {
  Snapper snapper(patches, interfaces);
  for (int dimension = 0; dimension < patches[0].dimension; ++dimension) snapper.snap(dimension);
}

}  // namespace Ieti::Details

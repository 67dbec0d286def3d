#include "Ieti_Topology.hpp"

#include "Ieti_Array.hpp"
#include "Ieti_BoxTree.hpp"
#include "Ieti_SideShape.hpp"
#include "Ieti_Text.hpp"

namespace Ieti::Details {
namespace {

std::string describePair(const Side& a, const Side& b) {
  return concat("patch ", a.patch, " (side ", a.side + 1, ") and patch ", b.patch, " (side ",
                b.side + 1, ")");
}

JacobianRange checkedJacobian(const Patch& patch, int index) {
  const JacobianRange range = sampleJacobian(patch);
  const double largest = std::max(range.greatest, -range.least);
  if (!(largest > 1e-13 * std::pow(patch.boundingBox().diameter(), patch.dimension) &&
        largest > 1e-150))
    refuse(patch.place, ": patch ", index, " is degenerate: its Jacobian vanishes everywhere");
  // Rounded control points leave a Jacobian that should vanish on the boundary slightly off zero.
  if (std::min(range.greatest, -range.least) > 1e-3 * largest)
    refuse(patch.place, ": the Jacobian of patch ", index, " changes sign (from ", range.least,
           " to ", range.greatest, "): the patch folds over itself");
  return range;
}

class TopologyFinder {
 public:
  explicit TopologyFinder(const Multipatch& geometry)
      : geometry_(geometry),
        interfaceOf_(6 * geometry.patches.size(), -1),
        declaredBoundary_(interfaceOf_.size()),
        inSlit_(interfaceOf_.size()) {
    topology_.kinds.assign(interfaceOf_.size(), SideKind::Collapsed);
    for (int p = 0; p < count(geometry.patches); ++p) addPatch(p);
  }

  Topology find() {
    const bool trusted = !declarationsAreStale();
    for (const Side& side : geometry_.boundary) declaredBoundary_[side.id()] = trusted;
    glueMatchingSides();
    if (trusted) checkDeclaredInterfaces();
    refuseTouchingSides();
    return std::move(topology_);
  }

 private:
  void addPatch(int p) {
    const Patch& patch = geometry_.patches[p];
    topology_.jacobians.push_back(checkedJacobian(patch, p));
    for (int s = 0; s < 2 * patch.dimension; ++s) {
      const Side side{p, s};
      bool collapsed = false;
      for (int k = 0; k < patch.dimension; ++k)
        collapsed = collapsed || (k != side.direction() &&
                                  isCollapsed(patch, entityOf(side, patch.dimension), k));
      if (collapsed) continue;
      topology_.kinds[side.id()] = SideKind::Boundary;
      shapes_.emplace_back(patch, side);
    }
  }

  // Declarations that leave out whole patches, and join sides that are nowhere near each other,
  // were written for other patches. Either fault alone is judged interface by interface.
  bool declarationsAreStale() {
    std::vector<bool> mentioned(geometry_.patches.size());
    for (const Side& side : geometry_.boundary) mentioned[side.patch] = true;
    for (const DeclaredInterface& interface : geometry_.interfaces)
      mentioned[interface.first.patch] = mentioned[interface.second.patch] = true;
    const auto omitted = std::find(mentioned.begin(), mentioned.end(), false);
    if (omitted == mentioned.end()) return false;
    for (const auto& [a, b, orientation, place] : geometry_.interfaces) {
      const SideShape first(geometry_.patches[a.patch], a), second(geometry_.patches[b.patch], b);
      if (norm(first.centre() - second.centre()) <
          (first.box().diameter() + second.box().diameter()) / 2)
        continue;
      topology_.warnings.push_back(
          concat(place, ": the declared topology leaves out patch ", omitted - mentioned.begin(),
                 " and joins the distant ", describePair(a, b),
                 "; the interfaces were completed and corrected from the geometry"));
      return true;
    }
    return false;
  }

  void glueMatchingSides() {
    std::vector<Box> centres(shapes_.size());
    for (size_t a = 0; a < shapes_.size(); ++a)
      centres[a].include(shapes_[a].centre(), shapes_[a].tolerance());
    const BoxTree tree(centres);
    for (int a = 0; a < count(shapes_); ++a)
      for (int b : tree.overlapping(centres[a])) {
        const auto orientation = b > a ? shapes_[a].match(shapes_[b]) : std::nullopt;
        if (orientation) glue(shapes_[a], shapes_[b], *orientation);
      }
  }

  void glue(const SideShape& first, const SideShape& second, const Orientation& orientation) {
    const Side a = first.side(), b = second.side();
    const int signs = topology_.jacobians[a.patch].sign() * topology_.jacobians[b.patch].sign();
    const auto taken = [&](const Side& side) {
      return interfaceOf_[side.id()] >= 0 || inSlit_[side.id()];
    };
    if (signs * orientation.sign() > 0 || taken(a) || taken(b))
      refuse(geometry_.source, ": ", describePair(a, b),
             " coincide with the patches on the same side: the patches overlap");
    if (declaredBoundary_[a.id()] && declaredBoundary_[b.id()]) {
      inSlit_[a.id()] = inSlit_[b.id()] = true;
      warnOnce(warnedOfSlit_,
               describePair(a, b) +
                   " coincide but are declared as boundary; such sides stay apart as a slit");
      return;
    }
    const double gap = norm(first.centre() - second.centre());
    if (gap > 1e-3 * first.box().diameter())
      warnOnce(warnedOfGap_, concat(describePair(a, b), " are glued across a gap of ", gap,
                                    ", taken for rounding"));
    for (const Side& side : {a, b}) {
      interfaceOf_[side.id()] = count(topology_.interfaces);
      topology_.kinds[side.id()] = SideKind::Interface;
    }
    topology_.interfaces.push_back({a, b, orientation});
  }

  void checkDeclaredInterfaces() {
    std::vector<bool> declared(topology_.interfaces.size());
    bool warned = false;
    for (const auto& [a, b, orientation, place] : geometry_.interfaces) {
      if (topology_.kind(a) == SideKind::Collapsed && topology_.kind(b) == SideKind::Collapsed)
        continue;
      if (inSlit_[a.id()] && inSlit_[b.id()])
        refuse(place, ": ", describePair(a, b),
               " are declared both as an interface and as boundary");
      const int found = interfaceOf_[a.id()];
      if (found < 0 || found != interfaceOf_[b.id()] || a == b)
        refuse(place, ": non-matching interface: ", describePair(a, b),
               " are declared as an interface, but their shapes or parametrizations differ");
      declared[found] = true;
      const PatchInterface& interface = topology_.interfaces[found];
      const Orientation actual =
          interface.first == a ? interface.orientation : interface.orientation.inverse();
      for (int k = 0; orientation && k < geometry_.dimension; ++k)
        if (k != a.direction() &&
            (orientation->axis[k] != actual.axis[k] || orientation->flip[k] != actual.flip[k]))
          warnOnce(warned, "the declared orientation of " + describePair(a, b) +
                               " contradicts the geometry; the geometry's is used");
    }
    const auto missing = std::count(declared.begin(), declared.end(), false);
    if (geometry_.declaresTopology && missing > 0)
      topology_.warnings.push_back(
          concat(geometry_.source, ": ", missing, " of ", declared.size(),
                 " interfaces are not declared; the topology was completed from the geometry"));
  }

  void refuseTouchingSides() const {
    std::vector<const SideShape*> open;
    std::vector<Box> boxes;
    for (const SideShape& shape : shapes_)
      if (topology_.kind(shape.side()) == SideKind::Boundary && !inSlit_[shape.side().id()]) {
        open.push_back(&shape);
        boxes.push_back(shape.box());
      }
    const BoxTree tree(boxes);
    for (int a = 0; a < count(open); ++a)
      for (int b : tree.overlapping(boxes[a]))
        if (a != b && open[a]->touches(*open[b]))
          refuse(geometry_.source, ": ", describePair(open[a]->side(), open[b]->side()),
                 " touch but do not match: a T-junction or non-matching interface. Neighbours must "
                 "share whole sides with the same parametrization");
  }

  void warnOnce(bool& warned, const std::string& message) {
    if (!warned) topology_.warnings.push_back(geometry_.source + ": " + message);
    warned = true;
  }

  const Multipatch& geometry_;
  Topology topology_;
  std::vector<SideShape> shapes_;
  std::vector<int> interfaceOf_;
  std::vector<bool> declaredBoundary_, inSlit_;
  bool warnedOfSlit_ = false, warnedOfGap_ = false;
};

}  // namespace

Entity entityOf(const Side& side, int dimension) {
  Entity entity{1, 1, dimension == 3 ? 1 : 0};
  entity[side.direction()] = side.upper() ? 2 : 0;
  return entity;
}

std::pair<Index, Index> closureOf(const Entity& entity, const Index& size) {
  Index begin{}, end{};
  for (int k = 0; k < 3; ++k) {
    begin[k] = entity[k] == 2 ? size[k] - 1 : 0;
    end[k] = entity[k] == 0 ? 1 : size[k];
  }
  return {begin, end};
}

bool isCollapsed(const Patch& patch, const Entity& entity, int direction) {
  const auto [begin, end] = closureOf(entity, patch.size());
  const double length = polygonLength(patch, begin, end, direction);
  return length <= roundingDistance(patch) &&
         length <= 1e-4 * polygonLength(patch, {}, patch.size(), direction);
}

Topology findTopology(const Multipatch& geometry) { return TopologyFinder(geometry).find(); }

}  // namespace Ieti::Details

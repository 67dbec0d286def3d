#include "Ieti_PrimalClasses.hpp"

#include <set>

namespace Ieti::Details {
namespace {

/// Greedy choice of the edges, and for E the vertices, that leave an acceptable path between any
/// two patches that touch.
class ReducedSelection {
 public:
  explicit ReducedSelection(const Discretization& discretization)
      : discretization_(discretization),
        classes_(discretization.numbering.classes()),
        primal_(classes_.size()),
        links_(discretization.spaces.size()) {
    for (const PatchSpace& space : discretization.spaces)
      modulus_.push_back(discretization.equation().materialsAt(
          space.geometry->map({0.5, 0.5, 0.5}).x, space.label)[0]);
    for (const EntityClass& glued : classes_)
      if (dimensionOf(glued.entity) == 1 && glued.clamped()) link(glued);
  }

  std::vector<bool> select(bool allVertices) {
    giveEachFaceAnEdge();
    for (int dimension : {1, 0})
      for (int c = 0; c < count(classes_); ++c)
        if (classes_[c].torn() && dimensionOf(classes_[c].entity) == dimension &&
            ((dimension == 0 && allVertices) || lacksPath(classes_[c])))
          makePrimal(c);
    return primal_;
  }

 private:
  static constexpr int longestPath = 3;
  static constexpr double tolerance = 10;

  void link(const EntityClass& edge) {
    for (int a : edge.patches) links_[a].insert(edge.patches.begin(), edge.patches.end());
  }

  void makePrimal(int c) {
    primal_[c] = true;
    if (dimensionOf(classes_[c].entity) == 1) link(classes_[c]);
  }

  // Repeatedly takes the edge that serves most faces still without one.
  void giveEachFaceAnEdge() {
    std::vector<std::vector<int>> facesOf(classes_.size());
    std::vector<bool> served(classes_.size());
    size_t most = 0;
    for (int f = 0; f < count(classes_); ++f) {
      const EntityClass& face = classes_[f];
      if (dimensionOf(face.entity) != 2 || !face.shared()) continue;
      for (const Entity& entity : closureOf(face.entity, entityGrid(3))) {
        const int e = discretization_.numbering.classOf(face.patch, entity);
        if (dimensionOf(classes_[e].entity) != 1) continue;
        if (classes_[e].clamped()) served[f] = true;
        if (classes_[e].torn()) facesOf[e].push_back(f);
        most = std::max(most, facesOf[e].size());
      }
    }
    for (auto wanted = static_cast<long>(most); wanted > 0; --wanted)
      for (int e = 0; e < count(classes_); ++e)
        if (countOf(pick(served, facesOf[e]), false) >= wanted) {
          makePrimal(e);
          for (int f : facesOf[e]) served[f] = true;
        }
  }

  bool reaches(int from, int to, double threshold, int steps) const {
    if (links_[from].count(to) > 0) return true;
    return steps > 1 && anyOf(links_[from], [&](int via) {
             return via != from && modulus_[via] >= threshold &&
                    reaches(via, to, threshold, steps - 1);
           });
  }

  bool lacksPath(const EntityClass& glued) const {
    for (int a : glued.patches)
      for (int b : glued.patches)
        if (a < b && !reaches(a, b, std::min(modulus_[a], modulus_[b]) / tolerance, longestPath))
          return true;
    return false;
  }

  const Discretization& discretization_;
  const std::vector<EntityClass>& classes_;
  std::vector<bool> primal_;
  std::vector<std::set<int>> links_;
  std::vector<double> modulus_;
};

// Whether what is fixed or primal on the closure of `whole`, up to the dimension `highest`, stops
// all null modes. Three of an edge's nodes stand for it. To be safe, a class with holds counts only
// if it is fixed altogether.
bool isHeld(const Discretization& discretization, int patch, const Entity& whole,
            const std::vector<bool>& primal, int highest) {
  const Numbering& numbering = discretization.numbering;
  const PatchSpace& space = discretization.spaces[patch];
  Supports supports;
  for (const Entity& entity : closureOf(whole, entityGrid(space.dimension()))) {
    const int c = numbering.classOf(patch, entity);
    const EntityClass& glued = numbering.classes()[c];
    const auto [begin, end] = numbering.innerRange(patch, entity);
    for (int part = 0;
         glued.size > 0 && dimensionOf(entity) <= 1 && part <= 2 * dimensionOf(entity); ++part) {
      Index i{};
      for (int k = 0; k < 3; ++k) i[k] = begin[k] + std::max(0, end[k] - 1 - begin[k]) * part / 2;
      for (int component = 0; component < glued.components; ++component)
        if ((glued.holds ? glued.fixed() : glued.fixed(component)) ||
            (primal[c] && dimensionOf(glued.entity) <= highest))
          supports.hold(space.geometry->map(space.greville(i)).x, unitVector(component));
    }
  }
  const Equation& equation = discretization.equation();
  return stopsNullModes(
      supports.tabulate(equation, space.geometry->boundingBox(), narrowSupport).factors,
      equation.nullModes);
}

void stopHinges(const Discretization& discretization, std::vector<bool>& primal) {
  const Numbering& numbering = discretization.numbering;
  const int dimension = discretization.domain.dimension();
  for (const PatchInterface& interface : discretization.coupling.continuous) {
    const int patch = interface.first.patch;
    const Entity side = entityOf(interface.first, dimension);
    for (int level = 0;
         level < dimension && !primal[numbering.classOf(patch, side)] &&
         patch != interface.second.patch && !isHeld(discretization, patch, side, primal, 1);
         ++level)
      for (const Entity& entity : closureOf(side, entityGrid(dimension))) {
        const int c = numbering.classOf(patch, entity);
        if (dimensionOf(entity) == level && numbering.classes()[c].torn()) primal[c] = true;
      }
  }
}

}  // namespace

std::vector<bool> selectPrimalClasses(const Discretization& discretization,
                                      PrimalSpace primalSpace) {
  std::vector<bool> primal;
  const bool takesSomeEdges = primalSpace == PrimalSpace::D || primalSpace == PrimalSpace::E;
  if (takesSomeEdges && discretization.domain.dimension() == 3)
    primal = ReducedSelection(discretization).select(primalSpace == PrimalSpace::D);
  else
    for (const EntityClass& glued : discretization.numbering.classes())
      primal.push_back(glued.torn() &&
                       dimensionOf(glued.entity) <= highestPrimalDimension(primalSpace));
  if (discretization.equation().hasRotations()) stopHinges(discretization, primal);
  return primal;
}

bool isHeldByVertices(const Discretization& discretization, int patch,
                      const std::vector<bool>& primal) {
  return !discretization.equation().hasRotations() ||
         (!discretization.numbering.identifiesFunctions(patch) &&
          isHeld(discretization, patch, discretization.spaces[patch].inside(), primal, 0));
}

}  // namespace Ieti::Details

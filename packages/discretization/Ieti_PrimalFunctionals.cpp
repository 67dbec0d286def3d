#include "Ieti_PrimalFunctionals.hpp"

#include <numeric>
#include <set>

#include "Ieti_PatchAssembler.hpp"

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
      diffusion_.push_back(
          discretization.problem.diffusionAt(space.geometry->map({0.5, 0.5, 0.5}).x, space.label));
    for (const EntityClass& glued : classes_)
      if (dimensionOf(glued.entity) == 1 && glued.condition >= 0) link(glued);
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
      const auto [begin, end] = closureOf(face.entity, entityGrid(3));
      forEachIndex(begin, end, [&](const Entity& entity) {
        const int e = discretization_.numbering.classOf(face.patch, entity);
        if (dimensionOf(classes_[e].entity) != 1) return;
        if (classes_[e].condition >= 0) served[f] = true;
        if (classes_[e].torn()) facesOf[e].push_back(f);
        most = std::max(most, facesOf[e].size());
      });
    }
    for (auto wanted = static_cast<long>(most); wanted > 0; --wanted)
      for (int e = 0; e < count(classes_); ++e)
        if (std::count_if(facesOf[e].begin(), facesOf[e].end(),
                          [&](int f) { return !served[f]; }) >= wanted) {
          makePrimal(e);
          for (int f : facesOf[e]) served[f] = true;
        }
  }

  bool reaches(int from, int to, double threshold, int steps) const {
    if (links_[from].count(to) > 0) return true;
    return steps > 1 && std::any_of(links_[from].begin(), links_[from].end(), [&](int via) {
             return via != from && diffusion_[via] >= threshold &&
                    reaches(via, to, threshold, steps - 1);
           });
  }

  bool lacksPath(const EntityClass& glued) const {
    for (int a : glued.patches)
      for (int b : glued.patches)
        if (a < b &&
            !reaches(a, b, std::min(diffusion_[a], diffusion_[b]) / tolerance, longestPath))
          return true;
    return false;
  }

  const Discretization& discretization_;
  const std::vector<EntityClass>& classes_;
  std::vector<bool> primal_;
  std::vector<std::set<int>> links_;
  std::vector<double> diffusion_;
};

}  // namespace

std::vector<bool> selectPrimalClasses(const Discretization& discretization,
                                      PrimalSpace primalSpace) {
  if (isReduced(primalSpace) && discretization.domain.dimension() == 3)
    return ReducedSelection(discretization).select(primalSpace == PrimalSpace::D);
  const int highest = highestPrimalDimension(primalSpace);
  std::vector<bool> primal;
  for (const EntityClass& glued : discretization.numbering.classes())
    primal.push_back(glued.torn() && dimensionOf(glued.entity) <= highest);
  return primal;
}

PrimalFunctional primalFunctional(const Discretization& discretization, int entityClass,
                                  bool closed) {
  const EntityClass& glued = discretization.numbering.classes()[entityClass];
  if (dimensionOf(glued.entity) == 0) return {{glued.offset}, {1.0}};
  const PatchSpace& space = discretization.spaces[glued.patch];
  const std::vector<double> integrals =
      integrateOverEntity(space, glued.entity, discretization.options.assemblyPoints(), nullptr);
  const double measure = std::accumulate(integrals.begin(), integrals.end(), 0.0);
  const auto [begin, end] = closureOf(glued.entity, space.size());
  PrimalFunctional functional;
  size_t next = 0;
  forEachIndex(begin, end, [&](const Index& i) {
    const double weight = integrals[next++] / measure;
    const long long id = discretization.numbering.idAt(glued.patch, i);
    if (id < 0 || (!closed && discretization.numbering.classAt(glued.patch, i) != entityClass))
      return;
    functional.ids.push_back(id);
    functional.weights.push_back(weight);
  });
  return functional;
}

std::vector<double> diffusionNear(const Discretization& discretization, int patch,
                                  const std::vector<int>& indices) {
  const PatchSpace& space = discretization.spaces[patch];
  const Problem& problem = discretization.problem;
  const bool uniform = problem.diffusion->uniformValue(space.label).has_value();
  std::vector<double> result;
  for (int index : indices) {
    if (uniform && !result.empty()) {
      result.push_back(result[0]);
      continue;
    }
    Point u = space.greville(unflatten(index, space.size()));
    for (int k = 0; k < space.dimension();
         ++k) {  // no further out than the middle of the outer elements
      const KnotVector& basis = space.basis[k];
      u[k] = std::clamp(u[k], basis.knots[basis.degree + 1] / 2,
                        (1 + basis.knots[basis.size() - 1]) / 2);
    }
    result.push_back(problem.diffusionAt(space.geometry->map(u).x, space.label));
  }
  return result;
}

}  // namespace Ieti::Details

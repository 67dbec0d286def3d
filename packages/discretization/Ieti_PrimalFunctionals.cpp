#include "Ieti_PrimalFunctionals.hpp"

#include <numeric>

#include "Ieti_Formula.hpp"
#include "Ieti_SideIntegrals.hpp"

namespace Ieti::Details {
namespace {

/// The free unknowns of an entity's closure, its own first.
struct Closure {
  struct Unknown {
    long long id;
    /// Among the closure's nodes.
    int node, component;
    Index index;
  };

  Closure(const Numbering& numbering, int entityClass, const Index& size, bool closed) {
    const EntityClass& glued = numbering.classes()[entityClass];
    const auto [begin, end] = closureOf(glued.entity, size);
    std::vector<Unknown> around;
    for (int c = 0; c < glued.components; ++c) {
      int next = 0;
      forEachIndex(begin, end, [&](const Index& i) {
        const Unknown unknown{numbering.idAt(glued.patch, i, c), next++, c, i};
        if (unknown.id >= 0)
          (numbering.classAt(glued.patch, i) == entityClass ? unknowns : around).push_back(unknown);
      });
    }
    own = unknowns.size();
    if (closed) unknowns.insert(unknowns.end(), around.begin(), around.end());
  }

  std::vector<Unknown> unknowns;
  size_t own = 0;
};

// The motions at the Greville points, times the integrals of the functions.
Vectors momentsOfMotions(const Equation& equation, const PatchSpace& space, const Closure& closure,
                         const std::vector<double>& integrals) {
  std::vector<Point> points(closure.unknowns.size());
  Box box;
  for (size_t k = 0; k < points.size(); ++k) {
    if (equation.hasRotations())
      points[k] = space.geometry->map(space.greville(closure.unknowns[k].index)).x;
    box.include(points[k]);
  }
  const MotionFrame frame(box);
  Vectors moments(equation.motions, std::vector<double>(points.size()));
  for (int a = 0; a < equation.motions; ++a)
    for (size_t k = 0; k < points.size(); ++k)
      moments[a][k] =
          integrals[closure.unknowns[k].node] *
          equation.motion(
              a, (1 / frame.size) * (points[k] - frame.centre))[closure.unknowns[k].component];
  return moments;
}

// A nearly incompressible patch must keep its volume when its neighbours' values are averaged in.
std::vector<double> flowThrough(const PatchSpace& space, const Entity& side, int points,
                                const Closure& closure) {
  static const Fields normal = makeFormulas("the normal", "nx; ny; nz", true);
  Vectors integrals(space.coordinates());
  for (int c = 0; c < space.coordinates(); ++c)
    integrals[c] = integrateOverEntity(space, side, points, normal[c].get());
  std::vector<double> weights(closure.unknowns.size());
  for (size_t k = 0; k < weights.size(); ++k)
    weights[k] = integrals[closure.unknowns[k].component][closure.unknowns[k].node];
  return weights;
}

}  // namespace

std::vector<PrimalFunctional> primalFunctionals(const Discretization& discretization,
                                                int entityClass, bool closed) {
  // Of the longest: an edge that is straight to this has no rotation about itself.
  constexpr double independent = 1e-3, roundOff = 1e-14;
  const Equation& equation = discretization.equation();
  const EntityClass& glued = discretization.numbering.classes()[entityClass];
  const PatchSpace& space = discretization.spaces[glued.patch];
  const Closure closure(discretization.numbering, entityClass, space.size(), closed);
  std::vector<PrimalFunctional> functionals;
  if (dimensionOf(glued.entity) == 0) {
    for (const Closure::Unknown& unknown : closure.unknowns)
      functionals.push_back({{unknown.id}, {1.0}});
    return functionals;
  }
  const int points = discretization.options.assemblyPoints();
  const std::vector<double> integrals = integrateOverEntity(space, glued.entity, points, nullptr);
  const double measure = std::accumulate(integrals.begin(), integrals.end(), 0.0);
  Vectors rows = momentsOfMotions(equation, space, closure, integrals);
  if (equation.hasRotations() && dimensionOf(glued.entity) == space.dimension() - 1)
    rows.push_back(flowThrough(space, glued.entity, points, closure));
  for (std::vector<double>& row : rows)
    for (double& weight : row) weight /= measure;
  if (rows.size() > 1) rows = pickIndependent(std::move(rows), independent, closure.own).basis;
  for (const std::vector<double>& row : rows) {
    PrimalFunctional& functional = functionals.emplace_back();
    for (size_t k = 0; k < row.size(); ++k)
      if (rows.size() == 1 || std::abs(row[k]) > roundOff) {
        functional.ids.push_back(closure.unknowns[k].id);
        functional.weights.push_back(row[k]);
      }
  }
  return functionals;
}

std::vector<double> modulusNear(const Discretization& discretization, int patch,
                                const std::vector<int>& unknowns) {
  const PatchSpace& space = discretization.spaces[patch];
  const Equation& equation = discretization.equation();
  const bool uniform = equation.isUniform(space.label);
  std::vector<double> result;
  for (int index : unknowns) {
    if (uniform && !result.empty()) {
      result.push_back(result[0]);
      continue;
    }
    Point u = space.greville(unflatten(index % volume(space.size()), space.size()));
    for (int k = 0; k < space.dimension();
         ++k) {  // no further out than the middle of the outer elements
      const KnotVector& basis = space.basis[k];
      u[k] = std::clamp(u[k], basis.knots[basis.degree + 1] / 2,
                        (1 + basis.knots[basis.size() - 1]) / 2);
    }
    result.push_back(equation.materialsAt(space.geometry->map(u).x, space.label)[0]);
  }
  return result;
}

}  // namespace Ieti::Details

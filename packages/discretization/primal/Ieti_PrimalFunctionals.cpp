#include "Ieti_PrimalFunctionals.hpp"

#include "Ieti_Formula.hpp"
#include "Ieti_NodeFrames.hpp"
#include "Ieti_SideIntegrals.hpp"

namespace Ieti::Details {
ClassMoments::ClassMoments(const Discretization& discretization, int entityClass, bool closed)
    : equation_(discretization.equation()),
      glued_(discretization.numbering.classes()[entityClass]),
      space_(discretization.spaces[glued_.patch]) {
  const Numbering& numbering = discretization.numbering;
  NodeFrames frames(numbering, discretization.spaces);
  std::vector<Unknown> around;
  for (int c = 0; c < glued_.components; ++c) {
    int next = 0;
    for (const Index& i : closureOf(glued_.entity, space_.size())) {
      const Unknown unknown{
          numbering.idAt(glued_.patch, i, c), next++, i,
          numbering.hasHolds() ? frames.axesAt(glued_.patch, i)[c] : unitVector(c)};
      if (unknown.id >= 0)
        (numbering.classAt(glued_.patch, i) == entityClass ? unknowns_ : around).push_back(unknown);
    }
  }
  own_ = unknowns_.size();
  if (closed) append(unknowns_, around);
  if (dimensionOf(glued_.entity) == 0) return;
  integrals_ = integrateOverEntity(space_, glued_.entity, space_.assemblyPoints, nullptr);
  if (!equation_.hasRotations() || dimensionOf(glued_.entity) < space_.dimension() - 1) return;
  static const Fields normal = makeFormulas("the normal", "nx; ny; nz", {true});
  flows_.resize(integrals_.size());
  for (int c = 0; c < space_.coordinates(); ++c) {
    const std::vector<double> flows =
        integrateOverEntity(space_, glued_.entity, space_.assemblyPoints, normal[c].get());
    for (size_t i = 0; i < flows.size(); ++i) flows_[i][c] = flows[i];
  }
}

Constraints ClassMoments::functionals() const {
  if (dimensionOf(glued_.entity) > 0) return independentMoments(unknowns_, own_);
  return pointConstraints(idsOf(unknowns_));
}

Constraints ClassMoments::functionalsOn(const std::vector<CoveredNode>& nodes) const {
  std::vector<Unknown> part;
  for (size_t first = 0; first < own_; first += glued_.size)
    for (const auto& [node, coveredFraction] : nodes) {
      part.push_back(unknowns_[first + node - glued_.offset]);
      part.back().coveredFraction = coveredFraction;
    }
  return independentMoments(part, part.size());
}

// The null modes at the Greville points, times the integrals of the functions.
Vectors ClassMoments::momentsOfNullModes(const std::vector<Unknown>& unknowns) const {
  std::vector<Point> points(unknowns.size());
  for (size_t k = 0; equation_.hasRotations() && k < points.size(); ++k)
    points[k] = space_.geometry->map(space_.greville(unknowns[k].index)).x;
  const NullModeFrame frame(boxOf(points));
  Vectors moments(equation_.nullModes, std::vector<double>(points.size()));
  for (size_t k = 0; k < points.size(); ++k) {
    const Point x = (1 / frame.size) * (points[k] - frame.centre);
    for (int a = 0; a < equation_.nullModes; ++a)
      moments[a][k] =
          integrals_[unknowns[k].node] * dot(equation_.nullMode(a, x), unknowns[k].axis);
  }
  return moments;
}

Constraints ClassMoments::independentMoments(const std::vector<Unknown>& unknowns,
                                             size_t own) const {
  // Of the longest: an edge that is straight to this has no rotation about itself.
  constexpr double independent = 1e-3;
  Vectors rows = momentsOfNullModes(unknowns);
  // A nearly incompressible patch must keep its volume when its neighbours' values are averaged in.
  if (!flows_.empty())
    rows.push_back(mapped(unknowns, [&](auto& each) { return dot(flows_[each.node], each.axis); }));
  const double measure = sumOf(integrals_);
  const double largestFraction = maxOver(unknowns, [](auto& each) { return each.coveredFraction; });
  for (std::vector<double>& row : rows)
    for (size_t k = 0; k < row.size(); ++k)
      row[k] = row[k] / measure * (unknowns[k].coveredFraction / largestFraction);
  if (rows.size() == 1) return {{unknowns[0].id, idsOf(unknowns), rows[0]}};  // the average
  return momentConstraints(idsOf(unknowns), std::move(rows), independent, own);
}

std::vector<double> modulusNear(const Discretization& discretization, int patch,
                                const std::vector<int>& unknowns) {
  const PatchSpace& space = discretization.spaces[patch];
  const Equation& equation = discretization.equation();
  const auto modulusAt = [&](int index) {
    Point u = space.greville(unflatten(index % volume(space.size()), space.size()));
    for (int k = 0; k < space.dimension();
         ++k) {  // no further out than the middle of the outer elements
      const KnotVector& basis = space.basis[k];
      u[k] = std::clamp(u[k], basis.knots[basis.degree + 1] / 2,
                        (1 + basis.knots[basis.size() - 1]) / 2);
    }
    return equation.materialsAt(space.geometry->map(u).x, space.label)[0];
  };
  if (unknowns.empty() || !equation.isUniform(space.label)) return mapped(unknowns, modulusAt);
  return std::vector<double>(unknowns.size(), modulusAt(unknowns[0]));
}

}  // namespace Ieti::Details

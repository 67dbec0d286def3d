#include "Ieti_ExposedCell.hpp"

namespace Ieti::Details {
namespace {

// Visits (weights, block) for the entries of a tensor at the points that are not zero throughout.
template <class Visit>
void forEachEntry(const std::vector<double>& weights, const std::vector<Tensor>& tensors,
                  const Visit& visit) {
  for (const Index& i : indicesIn({3, 3, 1})) {
    const auto entries =
        tabulated(weights.size(), [&](int q) { return weights[q] * tensors[q][i[0]][i[1]]; });
    if (countOf(entries, 0.0) < count(entries))
      visit(entries, std::vector<CellView::Block>{{i[0], i[1]}});
  }
}

bool isZero(const PointVectors& vectors) { return countOf(vectors, Point{}) == count(vectors); }

}  // namespace

ExposedCell::ExposedCell(const DgPatch& dg, const CellView& view, double offset)
    : problem_(dg.discretization.problem),
      view_(view),
      conditions_(view.cell.conditions),
      points_(dg.space, view.side, view.cell),
      offset_(offset),
      held_(view.points()) {
  for (int q = 0; q < view.points(); ++q)
    for (int direction = 0; direction <= alongNormal; ++direction)
      if (conditions_.dirichlet[direction] >= 0 &&
          held_[q].directions.add(vectorAlong(direction, points_.normalAt(q))))
        held_[q].origins[held_[q].directions.size() - 1] = direction;
}

std::vector<int> ExposedCell::dirichletConditions() const {
  std::vector<int> found(conditions_.dirichlet.begin(), conditions_.dirichlet.end());
  eraseIf(found, [](int condition) { return condition < 0; });
  sortUnique(found);
  return found;
}

PointVectors ExposedCell::dirichletData() const {
  std::array<std::vector<double>, alongNormal + 1> values;
  for (int direction = 0; direction <= alongNormal; ++direction)
    if (const int condition = conditions_.dirichlet[direction]; condition >= 0)
      values[direction] = points_.prescribed(problem_.conditions[condition], direction);
  PointVectors data(held_.size());
  for (size_t q = 0; q < data.size(); ++q)
    for (int h = 0; h < held_[q].directions.size(); ++h)
      data[q] += (values[held_[q].origins[h]][q] - offset_) * held_[q].directions.dual(h);
  return data;
}

std::vector<Tensor> ExposedCell::springs() const {
  const Field* field = problem_.robinCoefficient(conditions_);
  if (field == nullptr) return std::vector<Tensor>(held_.size());
  const std::vector<double> coefficient = points_.coefficient(*field);
  return tabulated(held_.size(), [&](int q) {
    const Tensor free = identityTensor - held_[q].directions.projection();
    return coefficient[q] *
           (free * problem_.conditions[conditions_.natural].projection(points_.normalAt(q)) * free);
  });
}

PointVectors ExposedCell::testOf(int condition, int c) const {
  return mapped(held_, [&](const Held& held) {
    Point test{};
    for (int h = 0; h < held.directions.size(); ++h)
      if (conditions_.dirichlet[held.origins[h]] == condition)
        test += held.directions.direction(h)[c] * held.directions.dual(h);
    return test;
  });
}

double ExposedCell::integral(const std::vector<double>& weights, const PointVectors& a,
                             const PointVectors& b) const {
  return sumOver(indicesBelow(weights.size()), [&](int q) {
    const double* functions = view_.jumps.at(q);
    return weights[q] * dot(a[q], b[q]) *
           std::accumulate(functions, functions + view_.jumps.ownNodes, 0.0);
  });
}

PointVectors ExposedCell::addPenaltyLoad(const PointVectors& g, const PointVectors& flux,
                                         std::vector<double>& load) const {
  PointVectors traction = tabulated(g.size(), [&](int q) {
    return held_[q].directions.projection() * (view_.flux.penalty() * g[q] + flux[q]);
  });
  view_.addTimesJumps(view_.weights(), traction, load);
  view_.addTimesFluxes(times(-1, view_.weights()), g, load);
  return traction;
}

void ExposedCell::addDirichletForm(DgTerms& terms) const {
  const auto projections =
      mapped(held_, [](const Held& held) { return held.directions.projection(); });
  const auto penalties =
      mapped(projections, [&](const Tensor& h) { return h * view_.flux.penalty() * h; });
  forEachEntry(view_.weights(), projections, [&](const auto& weights, const auto& block) {
    view_.addFluxTerms(weights, block, terms.matrix);
  });
  forEachEntry(view_.weights(), penalties, [&](const auto& weights, const auto& block) {
    view_.addMassTerms(weights, block, terms.matrix);
  });
  for (int condition : dirichletConditions())
    for (int c = 0; c < problem_.components(); ++c)
      if (const PointVectors test = testOf(condition, c); !isZero(test))
        addPenaltyLoad(test, PointVectors(test.size()),
                       terms.weightsOf(condition, c, view_.layout.size()));
}

void ExposedCell::addRobinForm(DgTerms& terms) const {
  const std::vector<Tensor> tensors = springs();
  forEachEntry(points_.weights(), tensors, [&](const auto& weights, const auto& block) {
    view_.addMassTerms(weights, block, terms.matrix);
  });
  for (int c = 0; c < problem_.components(); ++c)
    view_.addTimesJumps(points_.weights(),
                        mapped(tensors, [&](const Tensor& spring) { return spring[c]; }),
                        terms.weightsOf(conditions_.natural, c, view_.layout.size()));
}

void ExposedCell::addForm(DgTerms& terms) const {
  if (conditions_.fixesSome()) addDirichletForm(terms);
  if (problem_.robinCoefficient(conditions_) != nullptr) addRobinForm(terms);
}

// Data and solution are subtracted at each point, where their difference may be tiny.
void ExposedCell::addResidual(const std::vector<double>& u, std::vector<double>& load,
                              DgTerms& terms) const {
  const PointVectors zeros(held_.size()), values = u.empty() ? zeros : view_.jumpsOf(u);
  if (conditions_.fixesSome()) {
    PointVectors difference = dirichletData(), flux = u.empty() ? zeros : view_.fluxOf(u);
    const PointVectors offsets = view_.fluxOffset();
    for (size_t q = 0; q < held_.size(); ++q) {
      difference[q] = difference[q] - held_[q].directions.projection() * values[q];
      flux[q] += offsets[q];
    }
    const PointVectors traction = addPenaltyLoad(difference, flux, load);
    for (int condition : dirichletConditions())
      for (int c = 0; c < problem_.components(); ++c)
        terms.totalOf(condition, c).load +=
            integral(view_.weights(), testOf(condition, c), traction);
  }
  if (conditions_.natural < 0) return;
  PointVectors traction = points_.natural(problem_.conditions[conditions_.natural]);
  const std::vector<Tensor> tensors = springs();
  for (size_t q = 0; q < held_.size(); ++q)
    traction[q] = held_[q].directions.freePart(traction[q]) - tensors[q] * values[q];
  view_.addTimesJumps(points_.weights(), traction, load);
  for (int c = 0; c < problem_.components(); ++c)
    terms.totalOf(conditions_.natural, c).load +=
        integral(points_.weights(), PointVectors(held_.size(), unitVector(c)), traction);
}

double ExposedCell::removePenalty(const std::vector<double>& u,
                                  std::vector<double>& residual) const {
  if (!conditions_.fixesSome()) return 0;
  const PointVectors values = view_.jumpsOf(u), data = dirichletData();
  const PointVectors jumps = tabulated(
      values.size(), [&](int q) { return held_[q].directions.projection() * values[q] - data[q]; });
  const PointVectors traction = addPenaltyLoad(jumps, PointVectors(jumps.size()), residual);
  return sumOver(indicesBelow(jumps.size()),
                 [&](int q) { return view_.cell.points[q].weight * dot(jumps[q], traction[q]); });
}

double ExposedCell::energyOf(const std::vector<double>& u, double unit) const {
  PointVectors values = view_.jumpsOf(u);
  const bool radiates =
      conditions_.natural >= 0 && problem_.conditions[conditions_.natural].isRadiation;
  const std::vector<Tensor> tensors = radiates ? std::vector<Tensor>(values.size()) : springs();
  const double ofSprings = sumOver(indicesBelow(values.size()), [&](int q) {
    return points_.weights()[q] * dot(values[q], tensors[q] * values[q]);
  });
  if (!conditions_.fixesSome()) return ofSprings;
  const PointVectors data = dirichletData();
  for (size_t q = 0; q < values.size(); ++q)
    values[q] = held_[q].directions.projection() * values[q] - data[q] / unit;
  return ofSprings + view_.penaltyEnergy(values, u, unit);
}

}  // namespace Ieti::Details

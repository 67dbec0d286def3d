#include "Ieti_BoundaryTotals.hpp"

#include <numeric>

#include "Ieti_Array.hpp"

namespace Ieti::Details {

Index BoundaryTotals::soleConditions(const Discretization& discretization) {
  const std::vector<BoundaryCondition>& conditions = discretization.problem.conditions;
  Index sole{-1, -1, -1};
  for (int c = 0; discretization.hasConstants() && c < discretization.numbering.components(); ++c) {
    const auto fixes = [c](const BoundaryCondition& condition) {
      return condition.type == ConditionType::Dirichlet && condition.values[c];
    };
    if (std::count_if(conditions.begin(), conditions.end(), fixes) == 1)
      sole[c] = static_cast<int>(std::find_if(conditions.begin(), conditions.end(), fixes) -
                                 conditions.begin());
  }
  return sole;
}

BoundaryTotals::BoundaryTotals(const Discretization& discretization, int patch, const Index& sole)
    : nodes_(volume(discretization.spaces[patch].size())) {
  const Numbering& numbering = discretization.numbering;
  const Index size = discretization.spaces[patch].size();
  for (int c = 0; c < numbering.components(); ++c) {
    if (sole[c] >= 0) {
      fixed_.push_back({sole[c], c});
      continue;
    }
    std::map<int, std::vector<int>> byCondition;
    forEachIndex(entityGrid(discretization.domain.dimension()), [&](const Entity& entity) {
      const auto [begin, end] = numbering.innerRange(patch, entity);
      if (const int condition = numbering.classes()[numbering.classOf(patch, entity)].condition[c];
          condition >= 0)
        forEachIndex(begin, end, [&](const Index& i) {
          byCondition[condition].push_back(c * nodes_ + flatten(i, size));
        });
    });
    for (auto& [condition, functions] : byCondition)
      fixed_.push_back({condition, c, 0, {}, std::move(functions)});
  }
}

void BoundaryTotals::readMatrix(const StencilMatrix& matrix) {
  for (Share& share : fixed_) {
    share.slope = {};
    if (share.functions.empty() && matrix.absorption().empty()) continue;
    std::vector<double> sum(matrix.size(), 0.0);
    for (int i : share.functions) matrix.addRowTo(i, sum.data());
    if (const int first = share.component * nodes_; share.functions.empty())
      std::copy_n(&matrix.absorption()[first], nodes_, &sum[first]);
    for (int j = 0; j < count(sum); ++j) {
      if (sum[j] == 0) continue;
      share.slope.indices.push_back(j);
      share.slope.weights.push_back(sum[j]);
    }
  }
}

void BoundaryTotals::readLoad(const std::vector<double>& load) {
  for (Share& share : fixed_) {
    const double* first = &load[static_cast<size_t>(share.component) * nodes_];
    share.constant = share.functions.empty() ? -std::accumulate(first, first + nodes_, 0.0) : 0;
    for (int i : share.functions) share.constant -= load[i];
  }
}

void BoundaryTotals::addNatural(int condition, int component, double load,
                                const Functional& absorbed) {
  natural_.push_back({condition, component, load, absorbed});
  for (double& weight : natural_.back().slope.weights) weight = -weight;
}

void BoundaryTotals::addTo(const std::vector<double>& values, std::vector<double>& totals) const {
  for (const std::vector<Share>* shares : {&fixed_, &natural_})
    for (const Share& share : *shares)
      totals[3 * share.condition + share.component] += share.constant + share.slope(values.data());
}

}  // namespace Ieti::Details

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

BoundaryTotals::BoundaryTotals(const Discretization& discretization, int patch,
                               const PatchSeams& seams, const Index& sole)
    : layout_(seams.layout) {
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
          byCondition[condition].push_back(layout_.unknown(flatten(i, size), c));
        });
    });
    for (int j = 0; j < layout_.copies; ++j) {
      const PatchSeams::Copy& copy = seams.copies[j];
      const int entityClass = numbering.classAt(
          copy.patch, unflatten(copy.node, discretization.spaces[copy.patch].size()));
      if (const int condition = numbering.classes()[entityClass].condition[c]; condition >= 0)
        byCondition[condition].push_back(layout_.unknown(layout_.nodes + j, c));
    }
    for (auto& [condition, functions] : byCondition)
      fixed_.push_back({condition, c, 0, {}, std::move(functions)});
  }
}

Functional nonZerosOf(const std::vector<double>& weights) {
  Functional functional;
  for (int j = 0; j < count(weights); ++j) {
    if (weights[j] == 0) continue;
    functional.indices.push_back(j);
    functional.weights.push_back(weights[j]);
  }
  return functional;
}

void BoundaryTotals::readMatrix(const PatchMatrix& matrix) {
  for (Share& share : fixed_) {
    std::vector<double> sum = share.functions.empty() ? matrix.timesConstant(share.component)
                                                      : std::vector<double>(matrix.size(), 0.0);
    if (!share.functions.empty()) matrix.addRowsTo(share.functions, sum.data());
    share.slope = nonZerosOf(sum);
  }
}

void BoundaryTotals::readLoad(const std::vector<double>& load) {
  for (Share& share : fixed_) {
    share.constant = 0;
    for (int node = 0; share.functions.empty() && node < layout_.nodes + layout_.copies; ++node)
      share.constant -= load[layout_.unknown(node, share.component)];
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

#include "Ieti_BoundaryTotals.hpp"

#include "Ieti_Array.hpp"

namespace Ieti::Details {
namespace {

// By 3 * condition + component.
std::map<int, std::vector<int>> fixedFunctions(const Discretization& discretization, int patch) {
  const Numbering& numbering = discretization.numbering;
  const Index size = discretization.spaces[patch].size();
  std::map<int, std::vector<int>> functions;
  forEachIndex(entityGrid(discretization.domain.dimension()), [&](const Entity& entity) {
    const EntityClass& glued = numbering.classes()[numbering.classOf(patch, entity)];
    for (int c = 0; c < glued.components; ++c) {
      if (glued.condition[c] < 0) continue;
      std::vector<int>& list = functions[3 * glued.condition[c] + c];
      const auto [begin, end] = numbering.innerRange(patch, entity);
      forEachIndex(begin, end,
                   [&](const Index& i) { list.push_back(c * volume(size) + flatten(i, size)); });
    }
  });
  return functions;
}

}  // namespace

void BoundaryTotals::readFixedRows(const Discretization& discretization, int patch,
                                   const StencilMatrix& matrix) {
  for (const auto& [position, functions] : fixedFunctions(discretization, patch)) {
    std::vector<double> sum(matrix.size(), 0.0);
    for (int i : functions) matrix.addRowTo(i, sum.data());
    Functional& slope = fixed_[position].slope = {};
    for (int j = 0; j < count(sum); ++j) {
      if (sum[j] == 0) continue;
      slope.indices.push_back(j);
      slope.weights.push_back(sum[j]);
    }
  }
}

void BoundaryTotals::readFixedLoads(const Discretization& discretization, int patch,
                                    const std::vector<double>& load) {
  for (const auto& [position, functions] : fixedFunctions(discretization, patch)) {
    double& constant = fixed_[position].constant = 0;
    for (int i : functions) constant -= load[i];
  }
}

void BoundaryTotals::addNatural(int condition, int component, double load,
                                const Functional& absorbed) {
  Share share{load, absorbed};
  for (double& weight : share.slope.weights) weight = -weight;
  natural_.emplace(3 * condition + component, std::move(share));
}

void BoundaryTotals::addTo(const std::vector<double>& values, std::vector<double>& totals) const {
  for (const auto& [position, share] : fixed_)
    totals[position] += share.constant + share.slope(values.data());
  for (const auto& [position, share] : natural_)
    totals[position] += share.constant + share.slope(values.data());
}

}  // namespace Ieti::Details

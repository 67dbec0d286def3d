#include "Ieti_BoundaryTotals.hpp"

#include <limits>
#include <map>

#include "Ieti_Array.hpp"

namespace Ieti::Details {

void TotalSums::add(const TotalSums& other) {
  for (size_t k = 0; k < byCondition.size(); ++k) byCondition[k] += other.byCondition[k];
  imbalance += other.imbalance;
  size += other.size;
  roundOff += other.roundOff;
}

void TotalSums::sumOverRanks(const Communicator& comm) {
  std::vector<double*> entries{&size, &roundOff};
  for (double& entry : imbalance) entries.push_back(&entry);
  for (Point& total : byCondition)
    for (double& entry : total) entries.push_back(&entry);
  std::vector<double> values = mapped(entries, [](const double* entry) { return *entry; });
  sumAll(comm, values);
  for (size_t k = 0; k < entries.size(); ++k) *entries[k] = values[k];
}

SoleConditions::SoleConditions(const Discretization& discretization) {
  const std::vector<BoundaryCondition>& conditions = discretization.problem.conditions;
  besideRobin = discretization.problem.hasRobinCondition();
  // A roller or a turn takes up the loads of several components.
  if (discretization.numbering.hasHolds() ||
      anyOf(conditions, [](const auto& each) { return each.normalValue != nullptr; }))
    return;
  for (int c = 0; discretization.hasConstants() && c < discretization.numbering.components(); ++c) {
    const std::vector<int> fixing = indicesWhere(count(conditions), [&](int k) {
      return conditions[k].type == ConditionType::Dirichlet && conditions[k].values[c];
    });
    if (fixing.size() == 1) ofComponent[c] = fixing[0];
  }
}

double SoleConditions::errorShownBy(const TotalSums& sums) const {
  double error = 0;
  for (int c = 0; c < 3; ++c)
    if (!needsNoRows(c)) error += std::abs(sums.imbalance[c]);
  return error;
}

std::vector<Point> SoleConditions::totalsOf(const TotalSums& sums) const {
  std::vector<Point> totals = sums.byCondition;
  for (int c = 0; c < 3; ++c)
    if (ofComponent[c] >= 0) totals[ofComponent[c]][c] -= sums.imbalance[c];
  return totals;
}

BoundaryTotals::BoundaryTotals(const DgPatch& dg, const BasisChange& basis,
                               const SoleConditions& sole)
    : layout_(dg.layout) {
  for (int c = 0; c < layout_.components; ++c) demand_.push_back({-1, c});
  for (auto& [key, test] : reactionTestsOf(dg, basis))
    if (!sole.needsNoRows(key.second))
      fixed_.push_back({key.first, key.second, 0, 0, {}, std::move(test)});
}

void BoundaryTotals::readMatrix(const PatchMatrix& matrix) {
  for (Contribution& contribution : demand_)
    contribution.slope = Functional::nonZerosOf(matrix.timesConstant(contribution.component));
  for (Contribution& contribution : fixed_) {
    std::vector<double> sum(matrix.size(), 0.0);
    const Functional& test = contribution.test;
    if (countOf(test.weights, 1.0) == count(test.weights)) {
      matrix.addRowsTo(test.indices, sum.data());
    } else {
      std::vector<double> values(matrix.size(), 0.0);
      test.addTo(values.data(), 1);
      matrix.apply(values.data(), sum.data());
    }
    contribution.slope = Functional::nonZerosOf(sum);
  }
}

void BoundaryTotals::readLoad(const std::vector<double>& load, const std::vector<double>& data,
                              const std::vector<double>& lifted, bool hasWeakConditions) {
  loadSize_ = 0;
  for (Contribution& contribution : demand_) {
    contribution.constant = data.empty() ? 0 : contribution.slope(data.data());
    contribution.constantSize = std::abs(contribution.constant);
    for (int node = 0; node < layout_.nodes + layout_.artificialNodes; ++node) {
      contribution.constant -= load[layout_.unknown(node, contribution.component)];
      contribution.constantSize += std::abs(load[layout_.unknown(node, contribution.component)]);
    }
    if (!hasWeakConditions) loadSize_ += contribution.constantSize;
  }
  for (Contribution& contribution : fixed_) {
    contribution.constant = contribution.constantSize = 0;
    for (size_t k = 0; k < contribution.test.indices.size(); ++k) {
      const int i = contribution.test.indices[k];
      const double term =
          contribution.test.weights[k] * ((lifted.empty() ? 0 : lifted[i]) - load[i]);
      contribution.constant += term;
      contribution.constantSize += std::abs(term);
    }
  }
}

void BoundaryTotals::addNatural(int condition, int component, double load,
                                const Functional& reactionWeights,
                                const std::vector<double>& data) {
  const double ofData = data.empty() ? 0 : reactionWeights(data.data());
  const Functional slope{reactionWeights.indices, times(-1, reactionWeights.weights)};
  const double size = std::abs(load) + std::abs(ofData);
  natural_.push_back({condition, component, load - ofData, size, slope});
}

double BoundaryTotals::Contribution::valueAt(const std::vector<double>& values, bool withLoads,
                                             TotalSums& sums) const {
  double value = withLoads ? constant : 0, magnitude = withLoads ? constantSize : 0;
  for (size_t k = 0; k < slope.indices.size(); ++k) {
    const double term = slope.weights[k] * values[slope.indices[k]];
    value += term;
    magnitude += std::abs(term);
  }
  sums.roundOff += std::numeric_limits<double>::epsilon() * magnitude;
  return value;
}

void BoundaryTotals::addTo(const std::vector<double>& values, bool withLoads,
                           TotalSums& sums) const {
  for (const std::vector<Contribution>* contributions : {&fixed_, &natural_})
    for (const Contribution& contribution : *contributions) {
      const double value = contribution.valueAt(values, withLoads, sums);
      sums.byCondition[contribution.condition][contribution.component] += value;
      sums.size += std::abs(value);
      if (contributions == &fixed_) sums.imbalance[contribution.component] += value;
    }
  for (const Contribution& contribution : demand_)
    sums.imbalance[contribution.component] -= contribution.valueAt(values, withLoads, sums);
  if (withLoads) sums.size += loadSize_;
}

void BoundaryTotals::addReactions(const std::vector<double>& residual, TotalSums& sums) const {
  for (const Contribution& contribution : fixed_)
    for (size_t k = 0; k < contribution.test.indices.size(); ++k) {
      const double term = contribution.test.weights[k] * residual[contribution.test.indices[k]];
      sums.byCondition[contribution.condition][contribution.component] -= term;
      sums.imbalance[contribution.component] -= term;
      sums.size += std::abs(term);
    }
}

}  // namespace Ieti::Details

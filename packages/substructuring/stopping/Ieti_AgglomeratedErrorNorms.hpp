#pragma once

#include "Ieti_Agglomeration.hpp"
#include "Ieti_ErrorNorms.hpp"
#include "Ieti_LocalVectors.hpp"

namespace Ieti::Details {

/// The error norms of agglomerates, computed from those of their parts.
class AgglomeratedErrorNorms final : public ErrorNorms {
 public:
  AgglomeratedErrorNorms(const ErrorNorms& ofParts, const Agglomeration& agglomeration)
      : ofParts_(ofParts), agglomeration_(agglomeration) {}

  Scales scales() const override {
    Scales scales = ofParts_.scales();
    scales.traces = tabulated(agglomeration_.size(), [&](int s) {
      return sumOf(pick(scales.traces, agglomeration_.membersOf(s)));
    });
    scales.ignoresOffsets.clear();
    return scales;
  }
  Norms normsOfSolution(const LocalVectors& solution) const override {
    return ofParts_.normsOfSolution(agglomeration_.copyToParts(solution));
  }
  Norms normsOfChange(const LocalVectors& change) const override {
    return ofParts_.normsOfChange(agglomeration_.copyToParts(change));
  }
  void subtractProduct(const LocalVectors& solution, LocalVectors& loads) const override {
    const LocalVectors parts = agglomeration_.copyToParts(solution);
    LocalVectors products = parts;
    for (std::vector<double>& values : products) std::fill(values.begin(), values.end(), 0.0);
    ofParts_.subtractProduct(parts, products);
    add(agglomeration_.sum(products), loads);
  }

 private:
  const ErrorNorms& ofParts_;
  const Agglomeration& agglomeration_;
};

}  // namespace Ieti::Details

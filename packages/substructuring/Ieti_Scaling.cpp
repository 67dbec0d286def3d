#include "Ieti_Scaling.hpp"

#include <algorithm>

#include "Ieti_Collective.hpp"
#include "Ieti_Errors.hpp"
#include "Ieti_Tasks.hpp"

namespace Ieti::Details {
namespace {

std::vector<double> pick(const std::vector<double>& values, const std::vector<int>& indices) {
  std::vector<double> picked(indices.size());
  for (size_t k = 0; k < indices.size(); ++k) picked[k] = values[indices[k]];
  return picked;
}

std::vector<double> sumOf(const std::vector<std::vector<double>>& terms) {
  std::vector<double> sum(terms[0].size(), 0.0);
  for (const auto& term : terms) addVector(term.data(), sum.data(), count(sum));
  return sum;
}

}  // namespace

std::vector<double> scalingWeights(ScalingType type, const SubdomainData& subdomain,
                                   const LocalStructure& structure,
                                   const std::vector<Glob>& globs) {
  if (type == ScalingType::Multiplicity)
    return std::vector<double>(structure.interface.size(), 1.0);
  if (type == ScalingType::Coefficient) return pick(subdomain.coefficients, structure.interface);
  std::vector<double> weights = pick(subdomain.matrix->diagonal(), structure.interface);
  for (const Glob& glob : globs) {
    if (type != ScalingType::ModifiedStiffness || glob.dual.empty()) continue;
    std::vector<double> values = pick(weights, glob.dual);
    const auto median = values.begin() + count(values) / 2;
    std::nth_element(values.begin(), median, values.end());
    for (int position : glob.dual) weights[position] = *median;
  }
  return weights;
}

Scaling::Scaling(const Interface& interface, const LocalVectors& weights)
    : interface_(interface), dense_(false), factors_(interface.share([&](int s, const Glob& glob) {
        return pick(weights[s], glob.dual);
      })) {
  for (auto& ofSubdomain : factors_)
    for (auto& ofGlob : ofSubdomain) {
      const std::vector<double> sum = sumOf(ofGlob);
      for (auto& rho : ofGlob)
        for (size_t k = 0; k < sum.size(); ++k) rho[k] /= sum[k];
    }
}

Scaling::Scaling(const Interface& interface, const std::vector<const ExactLocalSolver*>& solvers)
    : interface_(interface), dense_(true), factors_(interface.share([&](int s, const Glob& glob) {
        const DenseMatrix block = solvers[s]->schurBlock(glob.dual);
        return std::vector<double>(block.column(0), block.column(block.columns()));
      })) {
  collectively(*interface.comm(), [&] {
    forEachTask("Ieti::deluxe", count(factors_), [&](int s, int) {
      for (size_t g = 0; g < factors_[s].size(); ++g) {
        const int size = count(interface.globs(s)[g].dual);
        const std::vector<double> sum = sumOf(factors_[s][g]);
        const Block factor = asBlock(sum.data(), size, size);
        if (!factorCholesky(factor))
          throw Error("deluxe scaling: a sum of Schur complements is singular or indefinite");
        for (auto& rho : factors_[s][g]) solveCholesky(factor, asBlock(rho.data(), size, size));
      }
    });
  });
}

void Scaling::apply(int s, int glob, int sharer, char op, const double* x, double* y) const {
  const int size = count(interface_.globs(s)[glob].dual);
  const double* factor = factors_[s][glob][sharer].data();
  if (dense_)
    return multiply(1, asBlock(factor, size, size), op, asBlock(x, size), 'N', 0, asBlock(y, size));
  for (int k = 0; k < size; ++k) y[k] = factor[k] * x[k];
}

void Scaling::weigh(char op, LocalVectors& values) const {
  forEachTask("Ieti::weigh", count(values), [&](int s, int) {
    std::vector<double> scaled;
    for (int g = 0; g < count(interface_.globs(s)); ++g) {
      const Glob& glob = interface_.globs(s)[g];
      scaled.resize(glob.dual.size());
      apply(s, g, glob.self, op, pick(values[s], glob.dual).data(), scaled.data());
      for (int position : glob.positions)
        values[s][position] /= glob.multiplicity();  // stays at primal vertices
      for (size_t k = 0; k < scaled.size(); ++k) values[s][glob.dual[k]] = scaled[k];
    }
  });
}

}  // namespace Ieti::Details

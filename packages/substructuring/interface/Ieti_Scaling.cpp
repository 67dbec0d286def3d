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

// Turns each sharer's rho, a diagonal or a square of that size, into its D.
void normalize(std::vector<std::vector<double>>& rhos, int size) {
  const std::vector<double> sum = sumOf(rhos);
  if (count(sum) == size) {
    for (auto& rho : rhos)
      for (int k = 0; k < size; ++k) rho[k] /= sum[k];
    return;
  }
  const Block factor = asBlock(sum.data(), size, size);
  if (!factorCholesky(factor))
    throw Error("deluxe scaling: a sum of Schur complements is singular or indefinite");
  for (auto& rho : rhos) solveCholesky(factor, asBlock(rho.data(), size, size));
}

}  // namespace

std::vector<double> scalingWeights(ScalingType type, const SubdomainData& subdomain,
                                   const LocalStructure& structure,
                                   const std::vector<Glob>& globs) {
  std::vector<double> weights =
      type == ScalingType::Multiplicity
          ? std::vector<double>(structure.interface.size(), 1.0)
          : pick(type == ScalingType::Coefficient ? subdomain.coefficients
                                                  : subdomain.matrix->diagonal(),
                 structure.interface);
  for (const Glob& glob : globs) {
    if (type != ScalingType::ModifiedStiffness || glob.dual.empty()) continue;
    std::vector<double> values = pick(weights, glob.dual);
    const auto median = values.begin() + count(values) / 2;
    std::nth_element(values.begin(), median, values.end());
    for (int position : glob.dual) weights[position] = *median;
  }
  // The diagonal itself falls like this where a function is barely seen.
  if (type != ScalingType::Stiffness && type != ScalingType::Deluxe && !subdomain.shares.empty())
    for (size_t k = 0; k < weights.size(); ++k)
      weights[k] *= std::pow(subdomain.shares[structure.interface[k]], 2);
  return weights;
}

std::vector<std::vector<bool>> findExactGlobs(const Interface& interface,
                                              const ExactSolvers& solvers) {
  const Interface::Shared objections = interface.share(
      [&](int s, const Glob&) { return std::vector<double>(solvers[s] == nullptr ? 1 : 0); });
  std::vector<std::vector<bool>> exact(objections.size());
  for (size_t s = 0; s < exact.size(); ++s)
    for (const auto& ofGlob : objections[s])
      exact[s].push_back(std::all_of(ofGlob.begin(), ofGlob.end(),
                                     [](const auto& objection) { return objection.empty(); }));
  return exact;
}

Scaling::Scaling(const Interface& interface, const LocalVectors& weights,
                 const ExactSolvers& solvers, bool deluxe)
    : interface_(interface), dense_(deluxe) {
  const auto exact = deluxe ? findExactGlobs(interface, solvers) : std::vector<std::vector<bool>>();
  factors_ = interface.share([&](int s, const Glob& glob) {
    if (!deluxe || !exact[s][interface.indexOf(s, glob)]) return pick(weights[s], glob.dual);
    const DenseMatrix block = solvers[s]->schurBlock(glob.dual);
    return std::vector<double>(block.column(0), block.column(block.columns()));
  });
  collectively(*interface.comm(), [&] {
    forEachTask("Ieti::scaling", count(factors_), [&](int s, int) {
      for (size_t g = 0; g < factors_[s].size(); ++g)
        normalize(factors_[s][g], count(interface.globs(s)[g].dual));
    });
  });
}

void Scaling::apply(int s, int glob, int sharer, char op, const double* x, double* y) const {
  const int size = count(interface_.globs(s)[glob].dual);
  const double* factor = factors_[s][glob][sharer].data();
  if (count(factors_[s][glob][sharer]) > size)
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

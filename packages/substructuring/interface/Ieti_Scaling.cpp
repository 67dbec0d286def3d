#include "Ieti_Scaling.hpp"

#include <algorithm>

#include "Ieti_Collective.hpp"
#include "Ieti_Tasks.hpp"

namespace Ieti::Details {
namespace {

// Turns each sharer's rho, a diagonal or a square of that size, into its D.
void normalize(Vectors& rhos, int size) {
  std::vector<double> sum(rhos[0].size(), 0.0);
  for (const auto& rho : rhos) addScaled(1, rho, sum);
  if (count(sum) == size) {
    for (auto& rho : rhos)
      for (int k = 0; k < size; ++k) rho[k] /= sum[k];
    return;
  }
  const Block factor = asBlock(sum.data(), size, size);
  if (!factorCholesky(factor))
    throw SingularError("deluxe scaling: a sum of Schur complements is singular or indefinite");
  for (auto& rho : rhos) solveCholesky(factor, asBlock(rho.data(), size, size));
}

}  // namespace

std::vector<double> scalingWeights(ScalingType type, const SubdomainData& subdomain,
                                   const LocalStructure& structure,
                                   const std::vector<Glob>& globs) {
  std::vector<double> weights(structure.interface.size(), 1.0);
  if (type == ScalingType::Coefficient)
    weights = pick(subdomain.coefficients, structure.interface);
  else if (type != ScalingType::Multiplicity)
    weights = pick(subdomain.matrix->diagonal(), structure.interface);
  for (const Glob& glob : globs) {
    if (type != ScalingType::ModifiedStiffness || glob.dual.empty()) continue;
    std::vector<double> values = pick(weights, glob.dual);
    const auto median = values.begin() + count(values) / 2;
    std::nth_element(values.begin(), median, values.end());
    for (int position : glob.dual) weights[position] = *median;
  }
  // The diagonal itself falls like this where a function is barely seen.
  if (type != ScalingType::Stiffness && type != ScalingType::Deluxe &&
      !subdomain.coveredFractions.empty())
    for (size_t k = 0; k < weights.size(); ++k)
      weights[k] *= std::pow(subdomain.coveredFractions[structure.interface[k]], 2);
  return weights;
}

std::vector<std::vector<bool>> findExactGlobs(const Interface& interface,
                                              const ExactSolvers& solvers) {
  const Interface::Shared objections = interface.exchange(
      [&](int s, const Glob&) { return std::vector<double>(solvers[s] == nullptr ? 1 : 0); });
  const auto isEmpty = [](const std::vector<double>& objection) { return objection.empty(); };
  return mapped(objections, [&](const auto& byGlob) {
    return mapped(byGlob, [&](const Vectors& bySharer) { return allOf(bySharer, isEmpty); });
  });
}

Scaling::Scaling(const Interface& interface, const LocalVectors& weights,
                 const ExactSolvers& solvers, bool deluxe)
    : interface_(interface), dense_(deluxe) {
  const auto exact = deluxe ? findExactGlobs(interface, solvers) : std::vector<std::vector<bool>>();
  factors_ = interface.exchange([&](int s, const Glob& glob) {
    if (!deluxe || !exact[s][interface.placeOf(s, glob)]) return pick(weights[s], glob.dual);
    return solvers[s]->schurBlock(glob.dual).values();
  });
  collectively(*interface.comm(), [&] {
    forEachTask("Ieti::scaling", count(factors_), [&](int s, int) {
      for (size_t g = 0; g < factors_[s].size(); ++g)
        normalize(factors_[s][g], count(interface.globs(s)[g].dual));
    });
  });
}

void Scaling::apply(int s, int glob, int sharer, char op, const Block& x, const Block& y) const {
  const std::vector<double>& factor = factors_[s][glob][sharer];
  if (count(factor) > x.rows)
    return multiply(1, asBlock(factor.data(), x.rows, x.rows), op, x, 'N', 0, y);
  for (int j = 0; j < x.columns; ++j)
    for (int k = 0; k < x.rows; ++k) y(k, j) = factor[k] * x(k, j);
}

void Scaling::weigh(char op, LocalVectors& values, int columns) const {
  forEachTask("Ieti::weigh", count(values), [&](int s, int) {
    const Block all = asBlock(values[s].data(), interface_.structure(s).interfaceSize(), columns);
    std::vector<double> buffer;
    for (int g = 0; g < count(interface_.globs(s)); ++g) {
      const Glob& glob = interface_.globs(s)[g];
      buffer.resize(2 * glob.dual.size() * columns);
      const Block given = asBlock(buffer.data(), count(glob.dual), columns),
                  scaled = asBlock(buffer.data() + buffer.size() / 2, given.rows, columns);
      for (int j = 0; j < columns; ++j)
        for (int k = 0; k < given.rows; ++k) given(k, j) = all(glob.dual[k], j);
      apply(s, g, glob.self, op, given, scaled);
      for (int j = 0; j < columns; ++j) {
        if (glob.dual.size() < glob.positions.size())  // this stays at primal vertices
          for (int position : glob.positions) all(position, j) /= glob.multiplicity();
        for (int k = 0; k < given.rows; ++k) all(glob.dual[k], j) = scaled(k, j);
      }
    }
  });
}

}  // namespace Ieti::Details

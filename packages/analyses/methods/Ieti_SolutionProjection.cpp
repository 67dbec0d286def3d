#include "Ieti_SolutionProjection.hpp"

#include <cmath>

namespace Ieti::Details {
namespace {

// With 8 a solve takes a tenth more iterations, and with 24 a tenth fewer.
constexpr size_t maxDirections = 12;

void rotate(double cosine, double sine, LocalVectors& a, LocalVectors& b) {
  for (size_t s = 0; s < a.size(); ++s) {
    double *x = a[s].data(), *y = b[s].data();
    const size_t size = a[s].size();
#pragma omp simd
    for (size_t i = 0; i < size; ++i) {
      const double first = x[i];
      x[i] = cosine * first + sine * y[i];
      y[i] = cosine * y[i] - sine * first;
    }
  }
}

}  // namespace

std::vector<double> SolutionProjection::worksOf(const LocalVectors& loads) const {
  std::vector<double> works =
      mapped(basis_, [&](const Direction& each) { return localDotOfParts(loads, each.values); });
  sumAll(comm_, works);
  return works;
}

SolutionProjection::Guess SolutionProjection::project(LocalVectors& loads) const {
  Guess guess{scaled(0, loads), 0, worksOf(loads)};
  for (size_t k = 0; k < basis_.size(); ++k) {
    addScaled(guess.factors[k], basis_[k].values, guess.values);
    addScaled(-guess.factors[k], basis_[k].product, loads);
    guess.norm = std::hypot(guess.norm, guess.factors[k]);
  }
  return guess;
}

void SolutionProjection::add(const Guess& guess, LocalVectors correction, LocalVectors product) {
  // The product of a smaller correction is mostly the round-off of a difference.
  constexpr double leastNovelty = 1e-10;
  // The correction may be a tiny part of the solution. So the guess is taken out of the product
  // first, and Gram-Schmidt then removes the part of the old directions that the solver has left in
  // the correction.
  for (size_t k = 0; k < basis_.size(); ++k)
    addScaled(-guess.factors[k], basis_[k].product, product);
  std::vector<double> factors = worksOf(product);
  for (size_t k = 0; k < basis_.size(); ++k) {
    addScaled(-factors[k], basis_[k].values, correction);
    addScaled(-factors[k], basis_[k].product, product);
    factors[k] += guess.factors[k];
  }
  const double norm = std::sqrt(dotOfParts(comm_, product, correction));

  if (!(norm > leastNovelty * guess.norm) || !std::isnormal(norm * norm)) return;
  basis_.push_back({scaled(1 / norm, std::move(correction)), scaled(1 / norm, std::move(product))});
  factors.push_back(norm);
  // Givens rotations turn the first direction into that of the new solution.
  for (size_t k = basis_.size() - 1; k > 0; --k) {
    const double length = std::hypot(factors[k - 1], factors[k]), cosine = factors[k - 1] / length,
                 sine = factors[k] / length;
    rotate(cosine, sine, basis_[k - 1].values, basis_[k].values);
    rotate(cosine, sine, basis_[k - 1].product, basis_[k].product);
    factors[k - 1] = length;
  }
  if (basis_.size() > maxDirections) basis_.pop_back();
}

}  // namespace Ieti::Details

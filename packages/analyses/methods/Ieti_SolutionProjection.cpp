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
  std::vector<double> works = mapped(
      basis_, [&](const TrackedFunction& each) { return localDotOfParts(loads, each.values); });
  sumAll(comm_, works);
  return works;
}

void SolutionProjection::addProduct(double factor, const TrackedFunction& function,
                                    LocalVectors& loads) const {
  addScaled(factor, function.stiffness, loads);
  addScaled(factor * massFactor_, function.mass, loads);
}

SolutionProjection::Guess SolutionProjection::project(LocalVectors& loads) const {
  const LocalVectors zeros = scaled(0, loads);
  Guess guess{{zeros, zeros, zeros}, 0, worksOf(loads)};
  for (size_t k = 0; k < basis_.size(); ++k) {
    guess.function.add(guess.factors[k], basis_[k]);
    guess.norm = std::hypot(guess.norm, guess.factors[k]);
  }
  addProduct(-1, guess.function, loads);
  return guess;
}

// The correction may be a tiny part of the solution. It brings its own products, since as
// differences of those of solution and guess they would have few digits.
void SolutionProjection::add(std::vector<double> factors, TrackedFunction correction) {
  // With less that is new in a correction, one pass of Gram-Schmidt would not make it orthogonal.
  constexpr double leastNovelty = 0.5;
  LocalVectors product = correction.stiffness;
  addScaled(massFactor_, correction.mass, product);
  const double energy = dotOfParts(comm_, product, correction.values);
  if (!std::isnormal(energy)) return;
  const std::vector<double> known = worksOf(product);
  const double norm = std::sqrt(energy - dot(known, known));
  if (!(norm > leastNovelty * std::sqrt(energy))) return;
  for (size_t k = 0; k < basis_.size(); ++k) correction.add(-known[k], basis_[k]);
  correction.scale(1 / norm);
  basis_.push_back(std::move(correction));
  addScaled(1, known, factors);
  factors.push_back(norm);
  // Givens rotations turn the first direction into that of the new solution.
  for (size_t k = basis_.size() - 1; k > 0; --k) {
    const double length = std::hypot(factors[k - 1], factors[k]), cosine = factors[k - 1] / length,
                 sine = factors[k] / length;
    for (auto part :
         {&TrackedFunction::values, &TrackedFunction::stiffness, &TrackedFunction::mass})
      rotate(cosine, sine, basis_[k - 1].*part, basis_[k].*part);
    factors[k - 1] = length;
  }
  if (basis_.size() > maxDirections) basis_.pop_back();
}

}  // namespace Ieti::Details

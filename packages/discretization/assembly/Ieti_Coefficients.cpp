#include "Ieti_Coefficients.hpp"

#include "Ieti_Kernel.hpp"
#include "Ieti_Text.hpp"

namespace Ieti::Details {
namespace {

/// The terms of one pair of components, sorted by their derivatives, so that a kernel can unroll
/// its loops over those.
struct SortedTerms {
  static constexpr int slots = (noDerivative + 1) * (noDerivative + 1);

  SortedTerms(const std::vector<Term>& terms, const Chunk& chunk) {
    for (int slot = 0, size = 0; slot < slots; first[++slot] = size)
      for (const Term& term : terms)
        if (term.testDerivative * (noDerivative + 1) + term.trialDerivative == slot) {
          factor[size] = term.factor;
          material[size++] = chunk.materials[term.material];
        }
  }

  int first[slots + 1] = {};
  double factor[slots] = {};
  const double* material[slots] = {};
};

// G_ab = weight / |det| * the sum of material * row[i][a] * row[j][b] over the terms, where
// row[i][a] is what D_a B adds to det times derivative i. A rational function B / W has the
// parametric gradient (grad B - B s) / W with s = grad W / W.
template <int Dim, int Coordinates, int Operators, bool Symmetric>
void storeCoefficients(const Chunk& chunk, const SortedTerms& terms, bool rational, double sign,
                       double* coefficients, size_t arraySize) {
  launch(
      "Ieti::coefficients", chunk.lines, KOKKOS_LAMBDA(int line) {
        constexpr CoefficientLayout layout{Operators, Symmetric};
        constexpr int arrays = layout.arrays();
        const Chunk c = chunk;
        for (int q = line * c.length; q < (line + 1) * c.length; q += registerWidth) {
          Register factor =
              sign * registerAt(c.quadratureWeight + q) / registerAt(c.determinant + q);
          Register row[noDerivative + 1][Dim + 1] = {}, sums[arrays] = {};
          for (int i = 0; i < Coordinates; ++i)
            for (int k = 0; k < Dim; ++k) row[i][k] = registerAt(c.cofactor[k][i] + q);
          row[noDerivative][Dim] = registerAt(c.determinant + q);
          if (Operators > Dim && rational) {
            const Register inverse = 1.0 / registerAt(c.weight.value + q);
            factor *= inverse * inverse;
            for (int k = 0; k < Dim; ++k)
              for (int i = 0; i < Coordinates; ++i)
                row[i][Dim] -= inverse * registerAt(c.weight.derivative[k] + q) * row[i][k];
          }
#pragma GCC unroll 16
          for (int slot = 0; slot < SortedTerms::slots; ++slot) {
            const int i = slot / (noDerivative + 1), j = slot % (noDerivative + 1);
            constexpr bool mayMix = Operators > Dim && Coordinates == 2;
            const auto exists = [](int k) {
              return k < Coordinates || (mayMix && k == noDerivative);
            };
            const bool possible =
                (exists(i) && exists(j)) || (Operators > Dim && i == noDerivative && j == i);
            if (!possible || terms.first[slot] == terms.first[slot + 1]) continue;
            Register material{};
            for (int t = terms.first[slot]; t < terms.first[slot + 1]; ++t)
              material += terms.factor[t] * registerAt(terms.material[t] + q);
#pragma GCC unroll 16
            for (int n = 0; n < Operators * Operators; ++n)
              if (const int a = n / Operators, b = n % Operators; !Symmetric || b <= a)
                sums[layout.index(a, b)] += material * row[i][a] * row[j][b];
          }
#pragma GCC unroll 16
          for (int n = 0; n < arrays; ++n)
            storeAt(coefficients + n * arraySize + q, factor * sums[n]);
        }
      });
}

template <int Dim, int Coordinates>
auto coefficientKernel(const CoefficientLayout& layout) {
  if (layout.operators == Dim)
    return layout.symmetric ? storeCoefficients<Dim, Coordinates, Dim, true>
                            : storeCoefficients<Dim, Coordinates, Dim, false>;
  return layout.symmetric ? storeCoefficients<Dim, Coordinates, Dim + 1, true>
                          : storeCoefficients<Dim, Coordinates, Dim + 1, false>;
}

}  // namespace

PartCoefficients::PartCoefficients(const PatchSpace& space, const Form& form, int c, int d)
    : space_(space) {
  for (const Term& term : form.terms) {
    if (term.test != c || term.trial != d) continue;
    terms_.push_back(term);
    if (term.isReaction()) reactionTerm_ = term;
  }
  const bool hasValues = !allOf(terms_, [](const Term& term) { return term.hasBothDerivatives(); });
  layout_ = {space.dimension() + (space.rational || hasValues ? 1 : 0), c == d};
}

void PartCoefficients::store(const Chunk& chunk, double* arrays, size_t arraySize) const {
  const auto kernel = space_.dimension() == 3     ? coefficientKernel<3, 3>(layout_)
                      : space_.coordinates() == 3 ? coefficientKernel<2, 3>(layout_)
                                                  : coefficientKernel<2, 2>(layout_);
  kernel(chunk, SortedTerms(terms_, chunk), space_.rational, space_.sign, arrays, arraySize);
}

void PartCoefficients::storeReaction(const Chunk& chunk, double* density) const {
  if (reactionTerm_)
    storeDensity(chunk, chunk.materials[reactionTerm_->material], space_.rational,
                 space_.sign * reactionTerm_->factor, chunk.determinant, density);
}

void ChunkTally::add(const Chunk& chunk) {
  const double minCoefficient = leastOf(chunk.materials[0], chunk.size),
               measure = space_.sign * dot(chunk.determinant, chunk.quadratureWeight, chunk.size);
  const std::lock_guard<std::mutex> lock(mutex_);
  minCoefficient_ = std::min(minCoefficient_, minCoefficient);
  measure_ += measure;
  folded_ += chunk.foldMeasure;
  if (chunk.foldMeasure > 0) foldPlace_ = PointBlock::at(chunk.points(space_).x, chunk.foldPoint);
}

void ChunkTally::refuseLargeFold() const {
  // A quadrature point is too coarse a measure to judge by less than the default limit.
  if (!space_.hasFold && folded_ > std::max(space_.foldLimit, defaultFoldLimit) * measure_)
    refuse(space_.geometry->place, ": the Jacobian of patch ", space_.label, " changes sign near ",
           pointText(foldPlace_, space_.coordinates()),
           ": the patch folds over itself by more than the Geometry/Fold Limit");
}

}  // namespace Ieti::Details

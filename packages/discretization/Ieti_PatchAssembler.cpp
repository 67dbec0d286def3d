#include "Ieti_PatchAssembler.hpp"

#include <mutex>

#include "Ieti_Kernel.hpp"
#include "Ieti_MappedGrid.hpp"

#include "Ieti_Text.hpp"

namespace Ieti::Details {
namespace {

double leastOf(const double* values, int size) {
  double least = HUGE_VAL;
#pragma omp simd reduction(min : least)
  for (int q = 0; q < size; ++q) least = values[q] < least ? values[q] : least;
  return least;
}

/// What the chunks show on the way.
class Survey {
 public:
  void add(const PatchSpace& space, const Chunk& chunk) {
    const double softest = leastOf(chunk.materials[0], chunk.size),
                 measure = space.sign * dot(chunk.determinant, chunk.quadratureWeight, chunk.size);
    const std::lock_guard<std::mutex> lock(mutex_);
    softest_ = std::min(softest_, softest);
    measure_ += measure;
    folded_ += chunk.foldMeasure;
    if (chunk.foldMeasure > 0) foldPlace_ = PointBlock::at(chunk.points(space).x, chunk.foldPoint);
  }

  // Folds are judged on the geometry. This catches a large one that lay between the samples there.
  void conclude(const PatchSpace& space, PatchAssembler::System& system) const {
    if (!space.hasFold && folded_ > largestFold * measure_)
      refuse(space.geometry->place, ": the Jacobian of patch ", space.label, " changes sign near ",
             pointText(foldPlace_, space.coordinates()), ": the patch folds over itself");
    system.softest = softest_;
    system.measure = measure_;
  }

 private:
  std::mutex mutex_;
  double softest_ = HUGE_VAL, measure_ = 0, folded_ = 0;
  Point foldPlace_{};
};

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
            const bool possible = (i < Coordinates && j < Coordinates) ||
                                  (Operators > Dim && i == noDerivative && j == i);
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
            storeAt(coefficients + n * arraySize + c.offset + q, factor * sums[n]);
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

PatchAssembler::System PatchAssembler::assemble(const PatchSpace& space, int points,
                                                const Equation& equation) {
  const QuadratureGrid grid(space, points);
  System system;
  system.stiffness = std::make_unique<StencilMatrix>(space, equation.components);
  system.load.assign(system.stiffness->size(), 0.0);
  const SumFactorization sums(grid, *system.stiffness);
  for (int c = 0; c < equation.components; ++c)
    for (int d = c; d < equation.components; ++d) assemblePart(grid, equation, c, d, sums, system);
  if (space.rational) system.stiffness->scale(space.weights());
  system.load = space.weighted(std::move(system.load));
  return system;
}

void PatchAssembler::assemblePart(const QuadratureGrid& grid, const Equation& equation, int c,
                                  int d, const SumFactorization& sums, System& system) {
  const PatchSpace& space = grid.space;
  std::vector<Term> terms;
  std::copy_if(equation.terms.begin(), equation.terms.end(), std::back_inserter(terms),
               [&](const Term& term) { return term.test == c && term.trial == d; });
  const auto absorbing = std::find_if(terms.begin(), terms.end(), [](const Term& term) {
    return term.testDerivative == noDerivative;
  });
  const bool absorbs = absorbing != terms.end(),
             loaded = c == d && equation.load[c]->uniformValue(space.label) != 0.0;
  const CoefficientLayout layout{space.dimension() + (space.rational || absorbs ? 1 : 0), c == d};
  const auto store = space.dimension() == 3     ? coefficientKernel<3, 3>(layout)
                     : space.coordinates() == 3 ? coefficientKernel<2, 3>(layout)
                                                : coefficientKernel<2, 2>(layout);
  double* coefficients =
      scratch(coefficients_, (layout.arrays() + (absorbs ? 2 : 1)) * grid.points());
  double *density = coefficients + layout.arrays() * grid.points(),
         *absorption = density + grid.points();

  Survey survey;
  forEachChunk(grid, [&](const Chunk& chunk) {
    equation.evaluate(chunk.points(space), chunk.materials);
    if (d == 0) survey.add(space, chunk);
    store(chunk, SortedTerms(terms, chunk), space.rational, space.sign, coefficients,
          grid.points());
    if (absorbs)
      storeDensity(chunk, chunk.materials[absorbing->material], space.rational,
                   space.sign * absorbing->factor, chunk.determinant, absorption);
    if (!loaded) return;
    equation.load[c]->evaluate(chunk.points(space), chunk.values);
    storeDensity(chunk, chunk.values, space.rational, space.sign, chunk.determinant, density);
  });
  if (d == 0) survey.conclude(space, system);
  sums.write(c, d, layout, coefficients, workspace_);
  const int nodes = volume(space.size());
  if (loaded) grid.integrate(density, &system.load[static_cast<size_t>(c) * nodes]);
  if (!absorbs) return;
  std::vector<double> rowSums(nodes, 0.0);
  grid.integrate(absorption, rowSums.data());
  rowSums = space.weighted(std::move(rowSums));
  for (int i = 0; i < nodes; ++i) system.stiffness->addAbsorption(c * nodes + i, rowSums[i]);
}

std::vector<double> PatchAssembler::integrate(const PatchSpace& space, int points,
                                              const Fields& fields) {
  const QuadratureGrid grid(space, points);
  const size_t nodes = volume(space.size());
  std::vector<double> integrals(fields.size() * nodes, 0.0);
  double* density = scratch(coefficients_, grid.points());
  for (size_t f = 0; f < fields.size(); ++f) {
    if (fields[f]->uniformValue(space.label) == 0.0) continue;
    forEachChunk(grid, [&](const Chunk& chunk) {
      fields[f]->evaluate(chunk.points(space), chunk.values);
      storeDensity(chunk, chunk.values, space.rational, space.sign, chunk.determinant, density);
    });
    grid.integrate(density, &integrals[f * nodes]);
  }
  return space.weighted(std::move(integrals));
}

}  // namespace Ieti::Details

#include "Ieti_FormProduct.hpp"

#include "Ieti_ElementGrid.hpp"
#include "Ieti_JetIntegrals.hpp"

namespace Ieti::Details {
namespace {

double* arrayOf(const Jet& jet, int derivative) {
  return derivative == noDerivative ? jet.value : jet.derivative[derivative];
}

/// Works through a patch in slabs of elements, so that the values at their points take little
/// memory.
class FormIntegrator {
 public:
  FormIntegrator(const PatchSpace& space, const Form& form, const std::vector<double>& x,
                 int points, const Fields& load)
      : space_(space),
        points_(points),
        form_(form),
        load_(load),
        x_(space.weighted(x)),
        elements_(ElementGrid(space).size()),
        nodes_(volume(space.size())) {}

  FormProduct run(bool withIntegrals) {
    constexpr size_t pointsPerSlab = 1 << 16;
    const int points = points_, k = space_.dimension() == 3 ? 2 : 0;
    const QuadratureGrid grid(space_, points);
    // Each slab costs a layer of functions more than it has elements, so very thin ones waste time.
    const int layers = std::max(3, static_cast<int>(pointsPerSlab * elements_[k] / grid.points()));
    result_ = {std::vector<double>(withIntegrals ? x_.size() : 0, 0.0),
               std::vector<double>(volume(elements_), 0.0)};
    for (Index first{}; first[k] < elements_[k]; first[k] += layers)
      addSlab(grid.slab(k, first[k] * points, std::min(first[k] + layers, elements_[k]) * points),
              first);
    result_.integrals = space_.weighted(std::move(result_.integrals));
    return std::move(result_);
  }

 private:
  bool hasLoad(int c) const {
    return !load_.empty() && load_[c]->uniformValue(space_.label) != 0.0;
  }

  bool hasValues(int c) const {
    return hasLoad(c) || anyOf(form_.terms, [&](const Term& term) {
             return term.test == c && term.testDerivative == noDerivative;
           });
  }

  void addSlab(const QuadratureGrid& slab, const Index& firstElement) {
    std::vector<GridSpline> splines;
    std::vector<FormDensities> densities;
    for (int c = 0; c < form_.components; ++c) {
      splines.emplace_back(slab.tables, space_.size(), [&](int i) { return x_[c * nodes_ + i]; });
      if (!result_.integrals.empty()) densities.emplace_back(slab, hasValues(c), memory_[c]);
    }
    std::vector<double> energiesOfLines(static_cast<size_t>(slab.lines()) * elements_[1], 0.0);
    forEachChunk(slab, [&](const Chunk& chunk) {
      for (int c = 0; c < form_.components; ++c) {
        splines[c].evaluate(chunk, chunk.spare[c]);
        moveIntoSpace(chunk, space_, chunk.spare[c]);
      }
      form_.evaluate(chunk.points(space_), chunk.materials);
      const Jet& flux = chunk.spare[3];
      for (int c = 0; c < form_.components; ++c) {
        evaluateFlux(chunk, form_, chunk.spare, c, flux);
        if (load_.empty()) addEnergies(chunk, chunk.spare[c], flux, energiesOfLines);
        if (hasLoad(c)) {
          load_[c]->evaluate(chunk.points(space_), chunk.values);
          addScaled(-1, chunk.values, flux.value, chunk.size);
        }
        if (!densities.empty()) densities[c].store(chunk, flux);
      }
    });
    for (int c = 0; c < count(densities); ++c)
      densities[c].integrate(&result_.integrals[static_cast<size_t>(c) * nodes_]);
    const double* energy = energiesOfLines.data();
    for (int line = 0; line < slab.lines() && load_.empty(); ++line) {
      const Index start{firstElement[0] + line % slab.size[0] / points_, 0,
                        firstElement[2] + line / slab.size[0] / points_};
      for (int e1 = 0, e = flatten(start, elements_); e1 < elements_[1]; ++e1, e += elements_[0])
        result_.energies[e] += *energy++;
    }
  }

  void addEnergies(const Chunk& chunk, const Jet& function, const Jet& flux,
                   std::vector<double>& ofLines) const {
    double* density = chunk.values;
    for (int q = 0; q < chunk.size; ++q) density[q] = function.value[q] * flux.value[q];
    for (int i = 0; i < space_.coordinates(); ++i)
      for (int q = 0; q < chunk.size; ++q)
        density[q] += function.derivative[i][q] * flux.derivative[i][q];
    for (int q = 0; q < chunk.size; ++q)
      density[q] *= space_.sign * chunk.determinant[q] * chunk.quadratureWeight[q];
    double* sum = &ofLines[static_cast<size_t>(chunk.firstLine) * elements_[1]];
    for (int line = 0; line < chunk.lines; ++line)
      for (int e = 0, q = line * chunk.length; e < elements_[1]; ++e, q += points_)
        *sum++ += std::accumulate(density + q, density + q + points_, 0.0);
  }

  const PatchSpace& space_;
  const int points_;
  const Form& form_;
  const Fields& load_;
  const std::vector<double> x_;
  const Index elements_;
  const int nodes_;
  std::array<Array<double>, 3> memory_;
  FormProduct result_;
};

}  // namespace

void evaluateFlux(const Chunk& chunk, const Form& form, const Jet* function, int c,
                  const Jet& flux) {
  for (int i = 0; i <= noDerivative; ++i) std::fill_n(arrayOf(flux, i), chunk.size, 0.0);
  for (const Term& term : form.terms) {
    if (term.test != c) continue;
    double* sum = arrayOf(flux, term.testDerivative);
    const double *material = chunk.materials[term.material],
                 *trial = arrayOf(function[term.trial], term.trialDerivative), factor = term.factor;
    for (int q = 0; q < chunk.size; ++q) sum[q] += factor * material[q] * trial[q];
  }
}

FormDensities::FormDensities(const QuadratureGrid& grid, bool hasValues, Array<double>& memory)
    : grid_(grid),
      hasValues_(hasValues || grid.space.rational),
      densities_(scratch(memory, (grid.space.dimension() + 1) * grid.points())) {}

// The derivatives of 1 / W make the last part of the value's factor.
void FormDensities::store(const Chunk& chunk, const Jet& flux) const {
  const PatchSpace& space = grid_.space;
  const int size = chunk.size;
  double *weights = chunk.values,
         *ofValue = densities_ + space.dimension() * grid_.points() + chunk.offset;
  for (int q = 0; q < size; ++q) weights[q] = space.sign * chunk.quadratureWeight[q];
  for (int q = 0; space.rational && q < size; ++q) weights[q] /= chunk.weight.value[q];
  for (int q = 0; hasValues_ && q < size; ++q)
    ofValue[q] = weights[q] * flux.value[q] * chunk.determinant[q];
  for (int k = 0; k < space.dimension(); ++k) {
    double* __restrict ofSlope = densities_ + k * grid_.points() + chunk.offset;
    const double* const* row = chunk.cofactor[k];
    const double* const* f = flux.derivative;
    if (space.coordinates() == 2)
      for (int q = 0; q < size; ++q)
        ofSlope[q] = weights[q] * (f[0][q] * row[0][q] + f[1][q] * row[1][q]);
    else
      for (int q = 0; q < size; ++q)
        ofSlope[q] = weights[q] * (f[0][q] * row[0][q] + f[1][q] * row[1][q] + f[2][q] * row[2][q]);
    for (int q = 0; space.rational && q < size; ++q)
      ofValue[q] -= ofSlope[q] * chunk.weight.derivative[k][q] / chunk.weight.value[q];
  }
}

void FormDensities::integrate(double* result) const {
  const int dimension = grid_.space.dimension();
  const auto densityOf = [&](int k) { return densities_ + k * grid_.points(); };
  integrateJets(grid_, {densityOf(0), densityOf(1), dimension == 3 ? densityOf(2) : nullptr},
                hasValues_ ? densityOf(dimension) : nullptr, result);
}

FormProduct applyForm(const PatchSpace& space, const Form& form, const std::vector<double>& x,
                      int points, const Fields& load) {
  return FormIntegrator(space, form, x, points, load).run(true);
}

std::vector<double> energiesOfElements(const PatchSpace& space, const Form& form,
                                       const std::vector<double>& x, int points) {
  return FormIntegrator(space, form, x, points, {}).run(false).energies;
}

}  // namespace Ieti::Details

#include "Ieti_ThermalLoad.hpp"

#include "Ieti_MappedGrid.hpp"

namespace Ieti::Details {
namespace {

/// The free strain and the thermal stress at the points of a patch's quadrature grid.
class ThermalGrid {
 public:
  ThermalGrid(const Discretization& discretization, int patch)
      : space(discretization.spaces[patch]),
        grid(space, space.assemblyPoints),
        equation_(discretization.equation()),
        thermal_(*equation_.thermal) {
    if (thermal_.temperature) return;
    const std::vector<double> coefficients = space.weighted(discretization.temperatures.at(patch));
    solved_.emplace(grid.tables, space.size(), [&](int i) { return coefficients[i]; });
  }

  /// Writes the strain to the chunk's spare[0].value, and the stress to its values.
  void evaluate(const Chunk& chunk) const {
    const PointBlock points = chunk.points(space);
    double* strain = chunk.spare[0].value;
    if (solved_)
      solved_->evaluate(chunk, chunk.spare[0]);
    else
      thermal_.temperature->evaluate(points, strain);
    for (int q = 0; solved_ && space.rational && q < chunk.size; ++q)
      strain[q] /= chunk.weight.value[q];
    thermal_.reference->evaluate(points, chunk.values);
    equation_.evaluate(points, chunk.materials);
    for (int q = 0; q < chunk.size; ++q) {
      strain[q] = chunk.materials[thermal_.expansionMaterial][q] * (strain[q] - chunk.values[q]);
      chunk.values[q] = chunk.materials[thermal_.modulusMaterial][q] * strain[q];
    }
  }

  const PatchSpace& space;
  const QuadratureGrid grid;

 private:
  const Equation& equation_;
  const ThermalStrain& thermal_;
  std::optional<GridSpline> solved_;
};

// The factor of B itself in the Jacobian times div (B / W e_c), without the 1 / W. It comes from
// the slope of W, and in a body of revolution from the hoop strain.
void storeValueFactors(const Chunk& chunk, const PatchSpace& space, int c, double* factors) {
  const bool hasHoopStrain = space.geometry->axisymmetric && c == 0;
  for (int q = 0; q < chunk.size; ++q) {
    factors[q] = hasHoopStrain ? chunk.determinant[q] / chunk.x[0].value[q] : 0;
    for (int k = 0; space.rational && k < space.dimension(); ++k)
      factors[q] -= chunk.cofactor[k][c][q] * chunk.weight.derivative[k][q] / chunk.weight.value[q];
  }
}

}  // namespace

PatchTemperature::PatchTemperature(const Discretization& discretization, int patch)
    : thermal_(*discretization.equation().thermal), label_(discretization.spaces[patch].label) {
  if (!thermal_.temperature)
    solved_.emplace(discretization.spaces[patch], discretization.temperatures.at(patch));
}

double PatchTemperature::at(const Point& u, const Point& x) const {
  return solved_ ? (*solved_)(u).value[0] : thermal_.temperature->evaluate(x, label_);
}

double sampleOfFreeStrain(const Discretization& discretization, int patch) {
  const Equation& equation = discretization.equation();
  if (!equation.thermal) return 0;
  const PatchSpace& space = discretization.spaces[patch];
  const Point u = parameterRange(space.dimension()).at({0.37, 0.41, 0.43}),
              x = space.geometry->map(u).x;
  const PatchTemperature temperature(discretization, patch);
  return std::abs(equation.thermal->strainOf(equation.materialsAt(x, space.label),
                                             temperature.at(u, x) - temperature.referenceAt(x)));
}

// One component at a time, so that the densities take less memory than the matrix's coefficients.
void addThermalLoad(const Discretization& discretization, int patch, std::vector<double>& load) {
  if (!discretization.equation().thermal) return;
  const ThermalGrid thermal(discretization, patch);
  const PatchSpace& space = thermal.space;
  const int dimension = space.dimension(), nodes = volume(space.size());
  const bool hasValues = space.rational || space.geometry->axisymmetric;
  const size_t points = thermal.grid.points();
  Array<double> densities((dimension + (hasValues ? 1 : 0)) * points);
  std::vector<double> integrals(static_cast<size_t>(dimension) * nodes, 0.0);
  for (int c = 0; c < dimension; ++c) {
    forEachChunk(thermal.grid, [&](const Chunk& chunk) {
      thermal.evaluate(chunk);
      const auto store = [&](int k, const double* factors) {
        storeDensity(chunk, chunk.values, space.rational, space.sign, factors,
                     &densities[k * points]);
      };
      for (int k = 0; k < dimension; ++k) store(k, chunk.cofactor[k][c]);
      if (!hasValues) return;
      storeValueFactors(chunk, space, c, chunk.spare[1].value);
      store(dimension, chunk.spare[1].value);
    });
    for (int k = 0; k < dimension; ++k)
      thermal.grid.integrate(&densities[k * points], &integrals[c * nodes], k);
    if (hasValues) thermal.grid.integrate(&densities[dimension * points], &integrals[c * nodes]);
  }
  addScaled(1, space.weighted(std::move(integrals)), load);
}

double thermalEnergy(const Discretization& discretization, int patch,
                     const std::vector<double>& u) {
  const std::optional<ThermalStrain>& strain = discretization.equation().thermal;
  if (!strain) return 0;
  std::vector<double> load(u.size(), 0.0);
  addThermalLoad(discretization, patch, load);
  const ThermalGrid thermal(discretization, patch);
  std::vector<double> sums(thermal.grid.lines(), 0.0);
  forEachChunk(thermal.grid, [&](const Chunk& chunk) {
    thermal.evaluate(chunk);
    for (int q = 0; q < chunk.size; ++q)
      sums[chunk.firstLine] += chunk.values[q] * chunk.spare[0].value[q] * chunk.determinant[q] *
                               chunk.quadratureWeight[q];
  });
  return strain->normalStresses * thermal.space.sign * sumOf(sums) - 2 * dot(load, u);
}

}  // namespace Ieti::Details

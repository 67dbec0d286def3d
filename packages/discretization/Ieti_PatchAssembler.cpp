#include "Ieti_PatchAssembler.hpp"

#include <mutex>

#include "Ieti_Kernel.hpp"
#include "Ieti_MappedGrid.hpp"
#include "Ieti_SumFactorization.hpp"
#include "Ieti_Text.hpp"

namespace Ieti::Details {
namespace {

/// The survey of the geometry judges folds. This catches a large one that lay between its samples.
struct UnexpectedFold {
  void add(const PatchSpace& space, const Chunk& chunk) {
    if (space.hasFold || chunk.foldMeasure == 0) return;
    measure += chunk.foldMeasure;
    place = PointBlock::at(chunk.points(space).x, chunk.foldPoint);
  }
  void check(const PatchSpace& space, double patchMeasure) const {
    if (measure > largestFold * patchMeasure)
      refuse(space.geometry->place, ": the Jacobian of patch ", space.label, " changes sign near ",
             pointText(place, space.coordinates()), ": the patch folds over itself");
  }

  double measure = 0;
  Point place{};
};

double leastOf(const double* values, int size) {
  double least = HUGE_VAL;
#pragma omp simd reduction(min : least)
  for (int q = 0; q < size; ++q) least = values[q] < least ? values[q] : least;
  return least;
}

// G_kl = diffusion * |det| * grad(u_k) . grad(u_l). A rational function B / W has the parametric
// gradient (grad B - B s) / W with s = grad W / W, which adds a row for the undifferentiated B.
template <int Dim, int Coordinates>
void storeMetric(const Chunk& chunk, bool rational, double sign, double* coefficients,
                 size_t arraySize) {
  launch(
      "Ieti::metric", chunk.lines, KOKKOS_LAMBDA(int line) {
        const Chunk c = chunk;
        for (int q = line * c.length; q < (line + 1) * c.length; q += registerWidth) {
          Register factor = sign * registerAt(c.values + q) * registerAt(c.quadratureWeight + q) /
                            registerAt(c.determinant + q);
          Register row[Dim + 1][Coordinates] = {};
          for (int k = 0; k < Dim; ++k)
            for (int i = 0; i < Coordinates; ++i) row[k][i] = registerAt(c.cofactor[k][i] + q);
          const auto store = [&](int a, int b) {
            Register sum{};
            for (int i = 0; i < Coordinates; ++i) sum += row[a][i] * row[b][i];
            storeAt(coefficients + (a * (a + 1) / 2 + b) * arraySize + c.offset + q, factor * sum);
          };
          if (rational) {
            const Register inverse = 1.0 / registerAt(c.weight.value + q);
            factor *= inverse * inverse;
            for (int k = 0; k < Dim; ++k)
              for (int i = 0; i < Coordinates; ++i)
                row[Dim][i] -= inverse * registerAt(c.weight.derivative[k] + q) * row[k][i];
            for (int b = 0; b <= Dim; ++b) store(Dim, b);
          }
          for (int a = 0; a < Dim; ++a)
            for (int b = 0; b <= a; ++b) store(a, b);
        }
      });
}

// density = factor * values * measure * quadrature weight, over W for a rational space.
void storeDensity(const Chunk& chunk, bool rational, double factor, const double* measure,
                  double* density) {
  launch(
      "Ieti::density", chunk.lines, KOKKOS_LAMBDA(int line) {
        const Chunk c = chunk;
        for (int q = line * c.length; q < (line + 1) * c.length; q += registerWidth) {
          Register value = factor * registerAt(c.values + q) * registerAt(measure + q) *
                           registerAt(c.quadratureWeight + q);
          if (rational) value /= registerAt(c.weight.value + q);
          storeAt(density + c.offset + q, value);
        }
      });
}

// spare[0].value becomes the length or area element, and spare[0].derivative the unit normal.
void measureEntity(const Chunk& chunk, const Entity& entity, const PatchSpace& space) {
  const bool isSide = dimensionOf(entity) == space.dimension() - 1;
  const int coordinates = space.coordinates();
  int k = 0;
  while ((entity[k] == 1) == isSide) ++k;  // across a side, along an edge
  const double outward = entity[k] == 2 ? space.sign : -space.sign;
  launch(
      "Ieti::measure", chunk.size, KOKKOS_LAMBDA(int q) {
        double v[3] = {};
        for (int i = 0; i < coordinates; ++i)
          v[i] = isSide ? chunk.cofactor[k][i][q] : chunk.x[i].derivative[k][q];
        const double length = sqrt(v[0] * v[0] + v[1] * v[1] + v[2] * v[2]);
        chunk.spare[0].value[q] = length;
        for (int i = 0; i < 3; ++i)
          chunk.spare[0].derivative[i][q] = length > 0 ? outward * v[i] / length : 0.0;
      });
}

}  // namespace

PatchAssembler::System PatchAssembler::assemble(const PatchSpace& space, int points,
                                                const Problem* problem, const Field& source) {
  const QuadratureGrid grid(space, points);
  const int operators = problem == nullptr ? 0 : space.dimension() + (space.rational ? 1 : 0);
  const bool loaded = source.uniformValue(space.label) != 0.0;
  double* density = scratch(coefficients_, (1 + symmetricIndex(operators, 0)) * grid.points());
  double* metric = density + grid.points();
  const double sign = space.sign;

  System system;
  UnexpectedFold fold;
  std::mutex mutex;
  forEachChunk(grid, [&](const Chunk& chunk) {
    if (problem != nullptr) {
      problem->evaluateDiffusion(chunk.points(space), chunk.values);
      const double softest = leastOf(chunk.values, chunk.size),
                   measure = sign * dot(chunk.determinant, chunk.quadratureWeight, chunk.size);
      {
        const std::lock_guard<std::mutex> lock(mutex);
        system.softest = std::min(system.softest, softest);
        system.measure += measure;
        fold.add(space, chunk);
      }
      (space.dimension() == 3 ? storeMetric<3, 3>
       : space.coordinates() == 3
           ? storeMetric<2, 3>
           : storeMetric<2, 2>)(chunk, space.rational, sign, metric, grid.points());
    }
    if (loaded) {
      source.evaluate(chunk.points(space), chunk.values);
      storeDensity(chunk, space.rational, sign, chunk.determinant, density);
    }
  });

  fold.check(space, system.measure);

  system.load.assign(volume(space.size()), 0.0);
  if (loaded) grid.integrate(density, system.load.data());
  const std::vector<double> weights = space.weights();
  for (size_t i = 0; i < weights.size(); ++i) system.load[i] *= weights[i];
  if (problem != nullptr) {
    system.stiffness = std::make_unique<StencilMatrix>(space);
    sumFactorize(grid, operators, metric, workspace_, *system.stiffness);
    if (space.rational) system.stiffness->scale(weights);
  }
  return system;
}

std::vector<double> integrateOverEntity(const PatchSpace& space, const Entity& entity, int points,
                                        const Field* datum) {
  const QuadratureGrid grid(space, entity, points);
  Array<double> density(grid.points());
  forEachChunk(grid, [&](const Chunk& chunk) {
    measureEntity(chunk, entity, space);
    PointBlock block = chunk.points(space);
    std::copy_n(chunk.spare[0].derivative, 3, block.normal.begin());
    if (datum != nullptr)
      datum->evaluate(block, chunk.values);
    else
      std::fill_n(chunk.values, chunk.size, 1.0);
    storeDensity(chunk, space.rational, 1, chunk.spare[0].value, density.data());
  });
  const auto [begin, end] = closureOf(entity, space.size());
  std::vector<double> integrals(volume({end[0] - begin[0], end[1] - begin[1], end[2] - begin[2]}),
                                0.0);
  grid.integrate(density.data(), integrals.data());
  const std::vector<double> weights = space.weights(entity);
  for (size_t i = 0; i < weights.size(); ++i) integrals[i] *= weights[i];
  return integrals;
}

}  // namespace Ieti::Details

#include "Ieti_SideIntegrals.hpp"

#include "Ieti_Kernel.hpp"
#include "Ieti_KnotInsertion.hpp"
#include "Ieti_MappedGrid.hpp"

namespace Ieti::Details {
namespace {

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

// values * measure * quadrature weight / W, with W = 1 unless the space is rational. `evaluate`
// writes the chunk's values.
template <class Evaluate>
Array<double> densityOn(const QuadratureGrid& grid, const Evaluate& evaluate) {
  const PatchSpace& space = grid.space;
  Array<double> density(grid.points());
  forEachChunk(grid, [&](const Chunk& chunk) {
    measureEntity(chunk, grid.entity, space);
    PointBlock block = chunk.points(space);
    std::copy_n(chunk.spare[0].derivative, 3, block.normal.begin());
    std::fill_n(chunk.values, chunk.size, 1.0);
    evaluate(chunk, block);
    storeDensity(chunk, chunk.values, space.rational, 1, chunk.spare[0].value, density.data());
  });
  return density;
}

Array<double> loadDensityOn(const QuadratureGrid& grid, const Field* datum) {
  return densityOn(grid, [&](const Chunk& chunk, const PointBlock& block) {
    if (datum != nullptr) datum->evaluate(block, chunk.values);
  });
}

// A product of two functions has W twice.
Array<double> massDensityOn(const QuadratureGrid& grid, const SideWeight& weight) {
  return densityOn(grid, [&](const Chunk& chunk, const PointBlock& block) {
    if (weight.coefficient != nullptr)
      weight.coefficient->evaluate(block, chunk.values, "it must not be negative", isNotNegative);
    for (int c : weight.normals)
      for (int q = 0; q < chunk.size; ++q) chunk.values[q] *= block.normal[c][q];
    for (int q = 0; grid.space.rational && q < chunk.size; ++q)
      chunk.values[q] /= chunk.weight.value[q];
  });
}

/// Component c of a function at the points of the grid, times W in a rational space.
Array<double> valuesOn(const QuadratureGrid& grid, const std::vector<double>& u, int c) {
  const int nodes = volume(grid.space.size());
  const std::vector<double> coefficients =
      grid.space.weighted({u.begin() + c * nodes, u.begin() + (c + 1) * nodes});
  const GridSpline spline(grid.tables, grid.space.size(), [&](int i) { return coefficients[i]; });
  Array<double> values(grid.points());
  forEachChunk(grid, [&](const Chunk& chunk) {
    spline.evaluate(chunk, chunk.spare[0]);
    std::copy_n(chunk.spare[0].value, chunk.size, &values[chunk.offset]);
  });
  return values;
}

// Visits (i, j, first node, end) for the pairs of functions that live at common nodes of the rule.
template <class Visit>
void forEachPair(const BasisTable& table, const Visit& visit) {
  for (int i = 0; i < count(table.begin); ++i)
    for (int j = std::max(0, i + 1 - table.width);
         j < std::min(count(table.begin), i + table.width); ++j)
      if (const int begin = std::max(table.begin[i], table.begin[j]),
          end = std::min(table.end[i], table.end[j]);
          begin < end)
        visit(i, j, begin, end);
}

double productAt(const BasisTable& table, int i, int j, int q) {
  const int row = q * table.width - table.first[q];
  return table.table[0][row + i] * table.table[0][row + j];
}

// The integrals of a density from densityOn times the trial functions of the entity's closure.
std::vector<double> integrateTrialFunctions(const QuadratureGrid& grid,
                                            const Array<double>& density) {
  std::vector<double> integrals(closureOf(grid.entity, grid.space.size()).size(), 0.0);
  grid.integrate(density.data(), integrals.data());
  const std::vector<double> weights = grid.space.weights(grid.entity);
  for (size_t i = 0; i < weights.size(); ++i) integrals[i] *= weights[i];
  return integrals;
}

}  // namespace

std::vector<double> integrateOverEntity(const PatchSpace& space, const Entity& entity, int points,
                                        const Field* datum) {
  const QuadratureGrid grid(space, entity, points);
  return integrateTrialFunctions(grid, loadDensityOn(grid, datum));
}

std::vector<SideWeight> robinWeightsOf(const BoundaryCondition& condition) {
  const Field* coefficient = condition.coefficient.get();
  if (coefficient == nullptr) return {};
  if (!condition.followsNormal())
    return {{coefficient, mapped(condition.directions, [](int c) { return ComponentPair{c, c}; })}};
  std::vector<SideWeight> weights;
  for (int c = 0; c < count(condition.values); ++c) {
    weights.push_back({coefficient, {{c, c}}, {c, c}});
    for (int d = 0; d < c; ++d) weights.push_back({coefficient, {{c, d}, {d, c}}, {c, d}});
  }
  return weights;
}

std::vector<double> integrateNaturalFlux(const PatchSpace& space, const Side& side,
                                         const BoundaryCondition& condition, int c,
                                         const std::vector<double>& u) {
  const QuadratureGrid grid(space, entityOf(side, space.dimension()), space.assemblyPoints);
  Array<double> density = loadDensityOn(grid, condition.values[c].get());
  for (const SideWeight& weight : robinWeightsOf(condition))
    for (const auto& [test, trial] : weight.blocks) {
      if (test != c) continue;
      const Array<double> ofWeight = massDensityOn(grid, weight), values = valuesOn(grid, u, trial);
      for (size_t q = 0; q < values.size(); ++q) density[q] -= ofWeight[q] * values[q];
    }
  return integrateTrialFunctions(grid, density);
}

// By sum factorization over the side's two directions, of which a curve has only the first.
SideMass assembleSideMass(const PatchSpace& space, const Side& side, const SideWeight& weight) {
  const QuadratureGrid grid(space, entityOf(side, space.dimension()), space.assemblyPoints);
  const Array<double> density = massDensityOn(grid, weight);
  const int first = directionsAlong(side)[0], second = directionsAlong(side)[1];
  const Index stride{grid.size[1], 1, grid.size[0] * grid.size[1]};
  const Index size = space.size();
  const std::vector<double> weights = space.weights(grid.entity);
  SideMass mass{closureOf(side, size), side.direction(), weight.blocks,
                StencilMatrix::zeros(basisAcross(space.basis, side.direction()), 1),
                std::vector<double>(static_cast<size_t>(size[first]) * size[second], 0.0)};
  std::vector<double> line(grid.size[second]);
  forEachPair(grid.tables[first], [&](int i1, int j1, int from1, int to1) {
    std::fill(line.begin(), line.end(), 0.0);
    for (int q1 = from1; q1 < to1; ++q1)
      for (int q2 = 0; q2 < count(line); ++q2)
        line[q2] += productAt(grid.tables[first], i1, j1, q1) *
                    density[q1 * stride[first] + q2 * stride[second]];
    forEachPair(grid.tables[second], [&](int i2, int j2, int from2, int to2) {
      const int row = i1 + size[first] * i2, column = j1 + size[first] * j2;
      double sum = 0;
      for (int q2 = from2; q2 < to2; ++q2)
        sum += productAt(grid.tables[second], i2, j2, q2) * line[q2];
      if (space.rational) sum *= weights[row] * weights[column];
      mass.matrix->add(0, {i1, i2, 0}, 0, {j1, j2, 0}, sum);
      mass.rowSums[row] += sum;
    });
  });
  return mass;
}

double integrateRobinEnergy(const PatchSpace& space, const Side& side,
                            const BoundaryCondition& condition, const std::vector<double>& u) {
  if (!condition.coefficient || condition.isRadiation) return 0;
  const QuadratureGrid grid(space, entityOf(side, space.dimension()), space.assemblyPoints);
  const auto values =
      tabulated(condition.values.size(), [&](int c) { return valuesOn(grid, u, c); });
  double sum = 0;
  for (const SideWeight& weight : robinWeightsOf(condition)) {
    const Array<double> density = massDensityOn(grid, weight);
    for (const auto& [c, d] : weight.blocks)
      for (size_t q = 0; q < density.size(); ++q) sum += density[q] * values[c][q] * values[d][q];
  }
  return sum;
}

}  // namespace Ieti::Details

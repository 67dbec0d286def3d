#include "Ieti_SeparableApproximation.hpp"

#include "Ieti_Collective.hpp"
#include "Ieti_Errors.hpp"
#include "Ieti_MappedGrid.hpp"
#include "Ieti_MetricSamples.hpp"
#include "Ieti_NullModes.hpp"

namespace Ieti::Details {
namespace {

// The least and the greatest eigenvalue of a symmetric 3 x 3 matrix, as roots of its cubic.
// beside[k] stands in neither row k nor column k.
std::array<double, 2> extremeEigenvalues(const Point& diagonal, const Point& beside) {
  const double mean = (diagonal[0] + diagonal[1] + diagonal[2]) / 3;
  Point d = diagonal - Point{mean, mean, mean};
  const double spread = std::sqrt((dot(d, d) + 2 * dot(beside, beside)) / 6);
  if (spread == 0) return {mean, mean};
  d = (1 / spread) * d;
  const Point b = (1 / spread) * beside;
  const double determinant = d[0] * d[1] * d[2] + 2 * b[0] * b[1] * b[2] - d[0] * b[0] * b[0] -
                             d[1] * b[1] * b[1] - d[2] * b[2] * b[2];
  const double angle = std::acos(std::clamp(determinant / 2, -1.0, 1.0)) / 3;
  return {mean + 2 * spread * std::cos(angle + 2 * pi / 3), mean + 2 * spread * std::cos(angle)};
}

double fitConditionOf(const MetricSamples& metric) {
  const SeparableFit fit(metric);
  Interval spectrum;
  for (const Index& e : indicesIn(metric.elements)) {
    const MetricSamples::Sample& sample = metric.at(e);
    Point diagonal{}, beside{};
    for (int k = 0; k < metric.dimension; ++k) {
      double fitted = 0;
      for (int l = 0; l < metric.dimension; ++l)
        fitted += (l == k ? fit.stiffness : fit.mass)[l][e[l]];
      diagonal[k] = std::exp(sample.logDiagonal[k] - fitted);
    }
    if (metric.dimension == 2) diagonal[2] = diagonal[0];  // lies between the other two
    for (int k = 0; k < 3; ++k)
      beside[k] = sample.cosines[k] * std::sqrt(diagonal[(k + 1) % 3] * diagonal[(k + 2) % 3]);
    for (double eigenvalue : extremeEigenvalues(diagonal, beside)) spectrum.include(eigenvalue);
  }
  return spectrum.least > 0 ? spectrum.greatest / spectrum.least : HUGE_VAL;
}

// Where only the geometry varies, a few samples in each of its spans show all.
double fitConditionOf(PatchSpace space, const Equation& equation) {
  constexpr int enoughSamples = 6;
  for (int k = 0; equation.isUniform(space.label) && k < space.dimension(); ++k) {
    const KnotVector& geometry = space.geometry->basis[k];
    const int perSpan = (enoughSamples + geometry.spans() - 1) / geometry.spans();
    if (perSpan * geometry.spans() < space.basis[k].spans())
      space.basis[k] = geometry.refined(1, perSpan, false);
  }
  return maxOver(
      indicesBelow(equation.components),
      [&](int c) { return fitConditionOf(MetricSamples(space, equation, c)); }, 1);
}

void addMaterialStatistics(const PatchSpace& space, const Equation& equation,
                           PatchStatistics& statistics) {
  const auto anisotropyOf = [&](const auto& material) {
    return maxOver(
        equation.greatestMaterials, [&](int m) { return material(m) / material(0); }, 1);
  };
  if (equation.isUniform(space.label)) {
    const auto materials = equation.materialsAt(space.geometry->points[0], space.label);
    statistics.anisotropy = anisotropyOf([&](int m) { return materials[m]; });
    statistics.minCoefficient = materials[0];
    return;
  }
  const QuadratureGrid grid(space, 1);
  std::vector<double> moduli(grid.points()), ratios(grid.points());
  forEachChunk(grid, [&](const Chunk& chunk) {
    equation.evaluate(chunk.points(space), chunk.materials);
    std::copy_n(chunk.materials[0], chunk.size, &moduli[chunk.offset]);
    for (int q = 0; q < chunk.size; ++q)
      ratios[chunk.offset + q] = anisotropyOf([&](int m) { return chunk.materials[m][q]; });
  });
  statistics.minCoefficient = minOf(moduli);
  statistics.contrast = maxOf(moduli) / statistics.minCoefficient;
  statistics.anisotropy = maxOf(ratios);
}

// By the control polygons along the patch's first and last edge in each direction.
double aspectRatioOf(const PatchSpace& space) {
  const Patch& patch = *space.geometry;
  const Index size = patch.size();
  std::vector<double> sides, elements;
  for (int k = 0; k < patch.dimension; ++k) {
    double& length = sides.emplace_back();
    for (Index i : {Index{}, Index{size[0] - 1, size[1] - 1, size[2] - 1}})
      for (i[k] = 0; i[k] + 1 < size[k];) {
        const Point& from = patch.point(i);
        ++i[k];
        length += norm(patch.point(i) - from);
      }
    elements.push_back(length / (space.basis[k].size() - space.basis[k].degree));
  }
  const auto range = [](const std::vector<double>& v) { return maxOf(v) / minOf(v); };
  return std::max(range(sides), range(elements));
}

std::vector<double> weightedProducts(const QuadratureGrid& grid, int k, int derivative,
                                     const std::vector<double>& logWeights) {
  const BasisTable& basis = grid.tables[k];
  const size_t n = basis.begin.size();
  std::vector<double> matrix(n * n, 0.0);
  const int perElement = grid.space.highestDegree() + 1;
  for (int q = 0; q < count(logWeights) * perElement; ++q) {
    const double weight = grid.rules[k].weights[q] * std::exp(logWeights[q / perElement]);
    const double* values = &basis.table[derivative][static_cast<size_t>(q) * basis.width];
    for (int a = 0; a < basis.width; ++a)
      for (int b = 0; b < basis.width; ++b)
        matrix[basis.first[q] + a + n * (basis.first[q] + b)] += weight * values[a] * values[b];
  }
  return matrix;
}

// A multiple of the mass for the inside, and a point term in one direction for each side.
void addReaction(KroneckerSum& sum, double total, const std::array<double, 6>& ofSides) {
  // A stiffer side would drown the other eigenvalues of its direction in round-off. The scaling to
  // the true diagonal makes up for the rest.
  constexpr double stiffestSide = 1e9, negligibleReaction = 1e-12;
  const double inside = total - sumOf(ofSides),
               shift = inside > negligibleReaction * total ? inside / sum.massAcross(-1) : 0;
  for (size_t i = 0; i < sum.mass[0].size(); ++i) sum.stiffness[0][i] += shift * sum.mass[0][i];
  for (int side = 0; side < 2 * sum.dimension; ++side) {
    double& entry = side % 2 == 1 ? sum.stiffness[side / 2].back() : sum.stiffness[side / 2][0];
    entry += std::min(ofSides[side] / sum.massAcross(side / 2), stiffestSide * entry);
  }
  sum.definite = true;
}

// Once a constant costs as much as a slope, its component takes the reaction into its sum, and out
// of `reaction`. Returns the unknowns that such a reaction holds.
std::vector<int> addStrongReactions(const SideReactions& ofSides, std::vector<double>& reaction,
                                    std::vector<KroneckerSum>& sums) {
  const int nodes = sums[0].unknowns();
  const double slope = sums[0].minConductance();
  std::vector<int> held;
  for (int c = 0; c * nodes < count(reaction); ++c) {
    const double total = std::accumulate(&reaction[c * nodes], &reaction[c * nodes] + nodes, 0.0);
    if (total <= slope) continue;
    addReaction(sums[c], total, ofSides[c]);
    for (int i = c * nodes; i < (c + 1) * nodes; ++i)
      if (std::exchange(reaction[i], 0) > 0) held.push_back(i);
  }
  return held;
}

// The energy in a Kronecker sum of the vector field that axis k is, from its differences between
// neighbouring nodes.
double energyOfAxis(const KroneckerSum& sum, const std::vector<Tensor>& axes, int k) {
  std::array<std::vector<double>, 3> masses{{{1.0}, {1.0}, {1.0}}}, conductances;
  for (int l = 0; l < sum.dimension; ++l) {
    const int n = sum.size[l];
    masses[l].assign(n, 0.0);
    conductances[l].assign(n, 0.0);
    for (const auto& [a, b, unused] : indicesIn({n, n, 1})) {
      masses[l][a] += sum.mass[l][a + n * b];
      const double entry = sum.stiffness[l][a + n * b];
      for (int i = a; entry != 0 && i < b; ++i) conductances[l][i] -= (b - a) * entry;
    }
  }
  double energy = 0;
  for (const Index& i : indicesIn(sum.size))
    for (int l = 0, node = flatten(i, sum.size); l < sum.dimension; ++l) {
      if (i[l] + 1 == sum.size[l]) continue;
      const Point step = axes[node + strideOf(sum.size, l)][k] - axes[node][k];
      const auto [m, o] = directionsAcross(l);
      energy += conductances[l][i[l]] * masses[m][i[m]] * masses[o][i[o]] * dot(step, step);
    }
  return energy;
}

// Along an axis that turns, a constant is no translation, and has energy: a ring that widens is
// stretched. That energy acts as a reaction.
std::vector<double> reactionsOfTurningAxes(const Surrogate& surrogate,
                                           const std::vector<Tensor>& axes) {
  constexpr double negligible = 1e-6;
  return tabulated(axes.empty() ? 0 : surrogate.components.size(), [&](int k) {
    const double energy = maxOver(
        surrogate.components, [&](const KroneckerSum& sum) { return energyOfAxis(sum, axes, k); });
    return energy > negligible * surrogate.components[k].minConductance() ? energy : 0;
  });
}

void turnToAxes(const std::vector<Tensor>& axes, std::vector<double>& values) {
  for (size_t node = 0; node < axes.size(); ++node) {
    Point value{};
    for (size_t c = 0; c * axes.size() < values.size(); ++c)
      value[c] = values[c * axes.size() + node];
    for (size_t c = 0; c * axes.size() < values.size(); ++c)
      values[c * axes.size() + node] = dot(axes[node][c], value);
  }
}

}  // namespace

Surrogate approximateSeparably(const PatchSpace& space, const Equation& equation,
                               const std::vector<double>& reaction, const SideReactions& ofSides,
                               const std::vector<Tensor>& axes) {
  const QuadratureGrid grid(space, space.highestDegree() + 1);
  Surrogate surrogate;
  for (int c = 0; c < equation.components; ++c) {
    const SeparableFit fit{MetricSamples(space, equation, c, axes)};
    KroneckerSum& sum =
        surrogate.components.emplace_back(KroneckerSum{space.dimension(), space.size(), {}, {}});
    for (int l = 0; l < space.dimension(); ++l) {
      sum.stiffness[l] = weightedProducts(grid, l, 1, fit.stiffness[l]);
      sum.mass[l] = weightedProducts(grid, l, 0, fit.mass[l]);
    }
  }
  const std::vector<double> ofAxes = reactionsOfTurningAxes(surrogate, axes);
  std::vector<double> weak = reaction;
  const std::vector<int> held = addStrongReactions(ofSides, weak, surrogate.components);
  // Null modes that a strong reaction stops need no care of their own.
  if (!allOf(surrogate.components, [](const KroneckerSum& sum) { return sum.definite; })) {
    Vectors nullModes =
        NullModeSet::all(equation, space.geometry->boundingBox()).on(space, equation);
    for (std::vector<double>& nullMode : nullModes) turnToAxes(axes, nullMode);
    surrogate.nullModes = vanishingOn(std::move(nullModes), held);
    surrogate.reaction = std::move(weak);
  }
  for (size_t k = 0; k < ofAxes.size(); ++k)
    if (ofAxes[k] > 0) addReaction(surrogate.components[k], ofAxes[k], {});
  return surrogate;
}

PatchStatistics patchStatistics(const PatchSpace& space, const Equation& equation, bool withFit) {
  PatchStatistics statistics;
  statistics.aspectRatio = aspectRatioOf(space);
  try {
    addMaterialStatistics(space, equation, statistics);
    if (withFit) statistics.fitCondition = fitConditionOf(space, equation);
  } catch (const InputError&) {
    // The materials need be valid only at the quadrature points, and the assembly checks those.
    statistics.fitCondition = HUGE_VAL;
  }
  return statistics;
}

}  // namespace Ieti::Details

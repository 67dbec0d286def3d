#include "Ieti_ElementFlux.hpp"

#include <utility>

namespace Ieti::Details {
namespace {

// Products from the left and from the right, which need no division.
void lagrangeAt(const Rule& rule, const std::vector<double>& leading, double t, double* values) {
  const int n = count(rule.nodes);
  double product = 1;
  for (int q = 0; q < n; product *= t - rule.nodes[q++]) values[q] = leading[q] * product;
  product = 1;
  for (int q = n - 1; q >= 0; product *= t - rule.nodes[q--]) values[q] *= product;
}

// What each Gauss point adds to the value at one end of the fitted polynomial, in Legendre's basis.
std::vector<double> extrapolation(const Rule& rule, int degree, bool upper) {
  std::vector<double> factors(rule.nodes.size(), 0.0);
  for (size_t q = 0; q < factors.size(); ++q) {
    const double x = upper ? 2 * rule.nodes[q] - 1 : 1 - 2 * rule.nodes[q];
    double value = 1, previous = 0;
    for (int j = 0; j <= degree; ++j) {
      factors[q] += rule.weights[q] * (2 * j + 1) * value;
      previous = std::exchange(value, ((2 * j + 1) * x * value - j * previous) / (j + 1));
    }
  }
  return factors;
}

// The penalty grows with the square of this degree. In 3D it is that of a normal derivative, but
// enough for a linear solution on a trilinear patch.
int degreeAcross(const PatchSpace& space, const Side& side) {
  const int degree = space.basis[side.direction()].degree;
  return space.dimension() == 3 && degree > 2 ? degree - 1 : degree;
}

// A multiple of the tensors' mean that is at least each of them. The largest eigenvalue of
// mean^-1 tensor is bounded through the traces of that matrix and of its square.
Tensor upperBound(const std::vector<Tensor>& tensors, int size) {
  Tensor mean{};
  for (const Tensor& tensor : tensors)
    for (int c = 0; c < size; ++c) mean[c] += (1.0 / count(tensors)) * tensor[c];
  const double scale = 1 / mean[0][0];
  MappedPoint inverse{{}, {{{1, 0, 0}, {0, 1, 0}, {0, 0, 1}}}};
  for (int c = 0; c < size; ++c) inverse.tangent[c] = scale * mean[c];
  double largest = 0;
  for (const Tensor& tensor : tensors) {
    Tensor ratio{};
    double trace = 0, squares = 0;
    for (int c = 0; c < size; ++c) ratio[c] = inverse.gradient(scale * tensor[c]);
    for (int c = 0; c < size; ++c) {
      trace += ratio[c][c];
      for (int d = 0; d < size; ++d) squares += ratio[c][d] * ratio[d][c];
    }
    const double variance = std::max(0.0, squares - trace * trace / size) / size;
    largest = std::max(largest, trace / size + std::sqrt((size - 1) * variance));
  }
  for (Point& row : mean) row = largest * row;
  return mean;
}

}  // namespace

ElementFlux::ElementFlux(const QuadratureGrid& grid, const Equation& equation, const Side& side,
                         const std::array<bool, 6>& penalized, const PatchTemperature* temperature)
    : grid_(grid),
      physical_(equation),
      equation_(equation.linearization()),
      side_(side),
      penalized_(penalized),
      temperature_(temperature),
      gauss_(gaussRule(grid.space.assemblyPoints)),
      weights_(grid.space.weights()) {
  const int n = count(gauss_.nodes);
  size_ = {n, n, grid.space.dimension() == 3 ? n : 1};
  points_ = volume(size_) / n;
  leading_.assign(n, 1.0);
  for (int q = 0; q < n; ++q)
    for (int r = 0; r < n; ++r) leading_[q] /= r == q ? 1 : gauss_.nodes[q] - gauss_.nodes[r];
  onSide_ = extrapolation(gauss_, std::min(n - 1, degreeAcross(grid.space, side)), side.upper());
  mapped_.resize(volume(size_));
}

void ElementFlux::lagrange(const Point& u, double* values) const {
  std::array<std::array<double, maxQuadraturePoints>, 2> factors;
  factors[1][0] = 1;
  const std::array<int, 2> along = directionsAlong(side_);
  for (int j = 0; j + 1 < grid_.space.dimension(); ++j) {
    const int k = along[j];
    lagrangeAt(gauss_, leading_,
               (u[k] - element_.lower[k]) / (element_.upper[k] - element_.lower[k]),
               factors[j].data());
  }
  for (int j = 0; j < size_[along[1]]; ++j)
    for (int i = 0; i < size_[along[0]]; ++i) *values++ = factors[0][i] * factors[1][j];
}

// Among the nodes of the grid's rules. The element is the first that its last functions live on.
Index ElementFlux::nodeIndex(const Index& q) const {
  Index node{};
  for (int k = 0; k < 3; ++k)
    node[k] = grid_.tables[k].begin[first_[k] + grid_.space.basis[k].degree] + q[k];
  return node;
}

Point ElementFlux::parameterAt(const Index& q) const {
  const Index node = nodeIndex(q);
  return {grid_.rules[0].nodes[node[0]], grid_.rules[1].nodes[node[1]],
          grid_.rules[2].nodes[node[2]]};
}

void ElementFlux::mapPoints() {
  PointArrays x;
  IterateAtPoints iterate;
  for (const Index& q : indicesIn(size_)) {
    const MappedPoint& at = mapped_[x.size()] = grid_.space.geometry->map(parameterAt(q));
    x.add(at.x);
    iterate.add(grid_.space, parameterAt(q));
  }
  const PointBlock points = iterate.addedTo(x.block(grid_.space.label));
  materials_ = equation_.materialsAt(points);
  if (physical_.tangent) findNonlinearFlux(points);
}

void ElementFlux::findNonlinearFlux(const PointBlock& points) {
  const std::vector<MaterialValues> secant = physical_.materialsAt(points);
  nonlinearFlux_ = tabulated(points.size, [&](int q) {
    const Point gradient = PointBlock::at(points.gradient, q);
    return physical_.scalarFlux(secant[q], gradient) -
           equation_.scalarFlux(materials_[q], gradient);
  });
}

std::array<Tensor, 3> ElementFlux::conductanceAt(int point, int direction) const {
  const MappedPoint& at = mapped_[point];
  const Tensor cofactor{at.cofactor(0), at.cofactor(1), at.cofactor(2)};
  const double inverse = grid_.space.geometry->circumferenceAt(at.x) / std::abs(at.jacobian());
  std::array<Tensor, 3> conductance{};
  for (const Term& term : equation_.terms) {
    if (!term.hasBothDerivatives()) continue;
    const double factor = inverse * term.factor * materials_[point][term.material] *
                          cofactor[direction][term.testDerivative];
    for (int a = 0; a < grid_.space.dimension(); ++a)
      conductance[term.test][term.trial][a] += factor * cofactor[a][term.trialDerivative];
  }
  return conductance;
}

void ElementFlux::evaluateFunctions(const Index& q, const MappedPoint& at) {
  const Index node = nodeIndex(q);
  Index width{};
  std::array<const double*, 3> v{}, d{};
  for (int k = 0; k < 3; ++k) {
    width[k] = grid_.tables[k].width;
    v[k] = &grid_.tables[k].table[0][node[k] * width[k]];
    d[k] = &grid_.tables[k].table[1][node[k] * width[k]];
    gradients_[k].resize(unknowns_.size() / equation_.components);
  }
  values_.resize(gradients_[0].size());
  int i = 0;
  for (const Index& a : indicesIn(width)) {
    const double x = v[0][a[0]], y = v[1][a[1]], z = v[2][a[2]];
    Point gradient{d[0][a[0]] * y * z, x * d[1][a[1]] * z, x * y * d[2][a[2]]};
    if (!weights_.empty())
      gradient = (weights_[unknowns_[i]] / at.weight) *
                 (gradient - (x * y * z / at.weight) * at.weightGradient);
    for (int k = 0; k < 3; ++k) gradients_[k][i] = gradient[k];
    values_[i] = x * y * z * (weights_.empty() ? 1 : weights_[unknowns_[i]] / at.weight);
    ++i;
  }
}

// The hoop strain and the thermal strain each add a pressure to the stress.
void ElementFlux::addFluxWithoutGradient(const Index& q, int line, double factor) {
  const MappedPoint& at = mapped_[flatten(q, size_)];
  const MaterialValues& materials = materials_[flatten(q, size_)];
  const Point normal = factor *
                       std::copysign(grid_.space.geometry->circumferenceAt(at.x), at.jacobian()) *
                       at.cofactor(side_.direction());
  for (const Term& term : equation_.terms)
    if (term.trialDerivative == noDerivative && !term.isReaction())
      addScaled(
          term.factor * materials[term.material] * normal[term.testDerivative], values_.data(),
          &flux_[(term.test * points_ + line) * unknowns_.size() + term.trial * values_.size()],
          values_.size());
  if (physical_.tangent) fluxOffset_[line][0] += dot(nonlinearFlux_[flatten(q, size_)], normal);
  if (temperature_ == nullptr || !equation_.thermal) return;
  const double rise = temperature_->at(parameterAt(q), at.x) - temperature_->referenceAt(at.x);
  fluxOffset_[line] += -equation_.thermal->stressOf(materials, rise) * normal;
}

// Each further side of the element claims the same energy, as far as the two fluxes are parallel.
// With several components some always are, such as the two shear stresses.
double ElementFlux::sharingOfEnergy() const {
  const int across = side_.direction();
  double sum = 0;
  for (int k = 0; k < grid_.space.dimension(); ++k) {
    const int sides = (penalized_[2 * k] && element_.lower[k] == 0 ? 1 : 0) +
                      (penalized_[2 * k + 1] && element_.upper[k] == 1 ? 1 : 0);
    double cosine = k == across || equation_.components > 1 ? 1 : 0;
    for (int point = 0; sides > 0 && cosine < 1 && point < count(mapped_); ++point) {
      const Point own = conductanceAt(point, across)[0][0], other = conductanceAt(point, k)[0][0];
      cosine = std::max(cosine, std::abs(own[k]) / (std::sqrt(own[across]) * std::sqrt(other[k])));
    }
    sum += sides * cosine;
  }
  return sum;
}

// On a line of Gauss points across the side, with weights w, and with l what each adds to the value
// on the side, Cauchy and Schwarz bound the flux by the line's energy and the sum of l^2 / w times
// the conductance across. A penalty of just that would use the energy up.
void ElementFlux::moveTo(const Index& first) {
  if (std::exchange(first_, first) == first) return;
  const PatchSpace& space = grid_.space;
  const int components = equation_.components, across = side_.direction();
  const IndexBox active = space.activeFrom(first);
  for (int k = 0; k < 3; ++k) {
    element_.lower[k] = space.basis[k].knots[active.upper[k] - 1];
    element_.upper[k] = space.basis[k].knots[active.upper[k]];
  }
  unknowns_.clear();
  for (int c = 0; c < components; ++c)
    for (int node : space.nodesOf(active)) unknowns_.push_back(c * volume(space.size()) + node);
  mapPoints();
  const int nodes = count(unknowns_) / components;
  const double height = element_.upper[across] - element_.lower[across];
  flux_.assign(static_cast<size_t>(components) * points_ * unknowns_.size(), 0.0);
  fluxOffset_.assign(points_, Point{});
  std::vector<Tensor> bounds(points_);
  const std::array<int, 2> along = directionsAlong(side_);
  for (const Index& q : indicesIn(size_)) {
    const int line = q[along[0]] + size_[along[0]] * q[along[1]];
    const double l = onSide_[q[across]], outward = side_.upper() ? l : -l;
    const std::array<Tensor, 3> conductance = conductanceAt(flatten(q, size_), across);
    evaluateFunctions(q, mapped_[flatten(q, size_)]);
    if (temperature_ != nullptr || space.geometry->axisymmetric || physical_.tangent)
      addFluxWithoutGradient(q, line, outward);
    for (int c = 0; c < components; ++c)
      for (int d = 0; d < components; ++d) {
        const Point g = outward * conductance[c][d];
        double* row = &flux_[(c * points_ + line) * unknowns_.size() + d * nodes];
        for (int i = 0; i < nodes; ++i)
          row[i] += g[0] * gradients_[0][i] + g[1] * gradients_[1][i] + g[2] * gradients_[2][i];
        bounds[line][c][d] +=
            l * l / (gauss_.weights[q[across]] * height) * conductance[c][d][across];
      }
  }
  penalty_ = upperBound(bounds, components);
  const double margin = sharingOfEnergy() / (1 - penaltyCoercivity(space.dimension()));
  for (Point& row : penalty_) row = margin * row;
}

}  // namespace Ieti::Details

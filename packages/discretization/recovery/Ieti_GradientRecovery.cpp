#include "Ieti_GradientRecovery.hpp"

#include <algorithm>
#include <cmath>

#include "Ieti_Array.hpp"
#include "Ieti_Quadrature.hpp"
#include "Ieti_Subspaces.hpp"

namespace Ieti::Details {
namespace {

// Between these amplifications the gradient passes from its own value to the projection's.
constexpr double harmless = 3, excessive = 6;
// Beyond this amplification a point counts as singular.
constexpr double singularAmplification = 300;

// Two points in the bulk of a box. A singular line or corner is far from one of them at least.
std::array<Point, 2> bulkOf(const Box& box) {
  return {box.at({0.3, 0.3, 0.3}), box.at({0.7, 0.7, 0.7})};
}

// The gradient in space of parameter k: a row of the inverse Jacobian.
Point gradientOfParameter(const MappedPoint& at, int k) {
  return (1 / at.jacobian()) * at.cofactor(k);
}

}  // namespace

GradientRecovery::GradientRecovery(const PatchSpace& space, const ElementGrid& elements,
                                   const PatchFunction& function)
    : space_(space), elements_(elements), function_(function) {
  for (const Point& u : bulkOf(parameterRange(space.dimension())))
    regularJacobian_ =
        std::max(regularJacobian_, std::abs(space.geometry->map(u).jacobian()) / harmless);
}

template <class Value, class Make>
const Value& GradientRecovery::cached(std::map<Index, Value>& values, const Index& element,
                                      const Make& make) const {
  const std::lock_guard<std::recursive_mutex> lock(mutex_);
  const auto found = values.find(element);
  return found != values.end() ? found->second : values.emplace(element, make()).first->second;
}

double GradientRecovery::amplification(const Index& element, const MappedPoint& at) const {
  if (!(space_.sign * at.jacobian() > 0)) return HUGE_VAL;  // in a fold
  const Point& inBulk = cached(inversesInBulk_, element, [&] {
    Point least{HUGE_VAL, HUGE_VAL, HUGE_VAL};
    for (const Point& u : bulkOf(elements_.rangeOf(element))) {
      const MappedPoint bulk = space_.geometry->map(u);
      for (int k = 0; k < 3; ++k) least[k] = std::min(least[k], norm(gradientOfParameter(bulk, k)));
    }
    return least;
  });
  double largest = 0;
  for (int k = 0; k < space_.dimension(); ++k)
    largest = std::max(largest, norm(gradientOfParameter(at, k)) / inBulk[k]);
  return largest;
}

bool GradientRecovery::isSingular(const Index& element) const {
  return cached(singularElements_, element, [&] {
    constexpr double inset = 1e-9;  // keeps a point on this side of a kink
    constexpr std::array<double, 3> fractions{inset, 0.5, 1 - inset};
    const Box range = elements_.rangeOf(element);
    return anyOf(indicesIn(entityGrid(space_.dimension())), [&](const Index& i) {
      const Point u = range.at({fractions[i[0]], fractions[i[1]], fractions[i[2]]});
      return amplification(element, space_.geometry->map(u)) > singularAmplification;
    });
  });
}

// On a surface these coordinates are those of the tangent plane.
std::vector<double> GradientRecovery::Projection::monomialsAt(const Point& x) const {
  std::vector<double> values{1.0};
  for (int k = 0; k < 3 && widths[k] > 0; ++k)
    values.push_back(dot(gradientOfParameter(centre, k), x - centre.x) / widths[k]);
  const size_t linear = values.size();
  for (size_t a = 1; degree > 1 && a < linear; ++a)
    for (size_t b = 1; b <= a; ++b) values.push_back(values[a] * values[b]);
  return values;
}

GradientRecovery::Projection GradientRecovery::project(const Index& element) const {
  constexpr int points = 4;
  const Rule& rule = gaussRule(points);
  const Index grid{points, points, space_.dimension() == 3 ? points : 1};
  const Box range = elements_.rangeOf(element);
  // Quadratics keep the order of cubic splines at a pole. On lower degrees they only add noise.
  Projection projection{space_.geometry->map(range.centre()), range.extent(),
                        space_.highestDegree() >= 3 ? 2 : 1};
  if (!(space_.sign * projection.centre.jacobian() > 0)) return projection;
  // Both are times the roots of the weights, so that L2 products are Euclidean ones.
  Vectors monomials(projection.monomialsAt(projection.centre.x).size());
  std::vector<Gradient> gradients;
  for (const Index& i : indicesIn(grid)) {
    const PatchFunction::Sample sample =
        function_(range.at({rule.nodes[i[0]], rule.nodes[i[1]], rule.nodes[i[2]]}));
    const double weight = sample.at.jacobian() / projection.centre.jacobian() * rule.weights[i[0]] *
                          rule.weights[i[1]] * rule.weights[i[2]];
    if (!(weight > 0)) continue;
    const std::vector<double> values = projection.monomialsAt(sample.at.x);
    for (size_t m = 0; m < values.size(); ++m)
      monomials[m].push_back(std::sqrt(weight) * values[m]);
    for (Point& ofComponent : gradients.emplace_back(sample.gradient))
      ofComponent = std::sqrt(weight) * ofComponent;
  }
  if (2 * count(gradients) < volume(grid)) return projection;
  // Each is followed by its coefficients, which Gram-Schmidt carries along.
  const size_t size = gradients.size();
  projection.coefficients.resize(monomials.size());
  for (size_t m = 0; m < monomials.size(); ++m) {
    monomials[m].resize(size + monomials.size(), 0.0);
    monomials[m][size + m] = 1;
  }
  for (const std::vector<double>& orthonormal :
       pickIndependent(monomials, rankTolerance, size).basis)
    for (int c = 0; c < 3; ++c) {
      Point moment{};
      for (size_t q = 0; q < size; ++q) moment = moment + orthonormal[q] * gradients[q][c];
      for (size_t m = 0; m < monomials.size(); ++m)
        projection.coefficients[m][c] += orthonormal[size + m] * moment;
    }
  return projection;
}

std::optional<GradientRecovery::Gradient> GradientRecovery::at(
    const Point& u, const PatchFunction::Sample& sample) const {
  if (space_.sign * sample.at.jacobian() > regularJacobian_) return sample.gradient;
  const Index element = elements_.elementAt(u);
  const double amplified = amplification(element, sample.at);
  if (amplified <= harmless || (amplified <= singularAmplification && !isSingular(element)))
    return sample.gradient;
  const double fraction = std::min(1.0, (amplified - harmless) / (excessive - harmless));
  const Projection& projection = cached(projections_, element, [&] { return project(element); });
  if (projection.coefficients.empty()) return std::nullopt;
  const std::vector<double> monomials = projection.monomialsAt(sample.at.x);
  Gradient gradient{};
  for (int c = 0; c < 3; ++c) {
    if (fraction < 1) gradient[c] = (1 - fraction) * sample.gradient[c];
    for (size_t m = 0; m < monomials.size(); ++m)
      gradient[c] += (fraction * monomials[m]) * projection.coefficients[m][c];
  }
  return gradient;
}

}  // namespace Ieti::Details

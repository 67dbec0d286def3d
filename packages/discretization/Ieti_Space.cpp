#include "Ieti_Space.hpp"

#include "Ieti_Array.hpp"
#include "Ieti_Text.hpp"

namespace Ieti::Details {
namespace {

bool sameKnots(const KnotVector& a, const KnotVector& b, bool flipped) {
  constexpr double rounding = 1e-4;
  const int size = count(a.knots);
  if (count(b.knots) != size) return false;
  const auto other = [&](int i) { return flipped ? 1 - b.knots[size - 1 - i] : b.knots[i]; };
  for (int i = 1; i < size; ++i) {
    const double span = a.knots[i] - a.knots[i - 1];
    if (std::abs(a.knots[i] - other(i)) > rounding ||
        std::abs(span - (other(i) - other(i - 1))) > 0.02 * span)
      return false;
  }
  return true;
}

bool proportionalWeights(const PatchSpace& a, const PatchSpace& b,
                         const PatchInterface& interface) {
  const auto [begin, end] = closureOf(entityOf(interface.first, a.dimension()), a.size());
  const auto ratio = [&](const Index& i) {
    return a.geometry->map(a.greville(i)).weight /
           b.geometry->map(interface.orientation(a.greville(i))).weight;
  };
  const double first = ratio(begin);
  bool proportional = true;
  forEachIndex(begin, end, [&](const Index& i) {
    proportional = proportional && std::abs(ratio(i) / first - 1) < 1e-3;
  });
  return proportional;
}

void checkInterface(const Domain& domain, const std::vector<PatchSpace>& spaces,
                    const PatchInterface& interface) {
  const PatchSpace &a = spaces[interface.first.patch], &b = spaces[interface.second.patch];
  const auto fail = [&](const char* cause) {
    refuse(domain.geometry.source, ": non-matching interface: patch ", a.label, " (side ",
           interface.first.side + 1, ") and patch ", b.label, " (side ", interface.second.side + 1,
           ") have different ", cause, " along their common side");
  };
  for (int k = 0; k < domain.dimension(); ++k)
    if (k != interface.first.direction() &&
        !sameKnots(a.basis[k], b.basis[interface.orientation.axis[k]],
                   interface.orientation.flip[k]))
      fail("knots");
  if ((a.rational || b.rational) && !proportionalWeights(a, b, interface)) fail("NURBS weights");
}

}  // namespace

bool PatchSpace::hasConstants() const {
  for (int k = 0; k < dimension(); ++k)
    if (rational && basis[k].degree < geometry->basis[k].degree) return false;
  return true;
}

bool PatchSpace::hasCoordinates() const {
  for (int k = 0; k < dimension(); ++k)
    if (basis[k].degree < geometry->basis[k].degree) return false;
  return rational || !geometry->rational();
}

std::vector<double> PatchSpace::weights(const Entity& entity) const {
  std::vector<double> result;
  if (!rational) return result;
  const auto [begin, end] = closureOf(entity, size());
  forEachIndex(begin, end,
               [&](const Index& i) { result.push_back(geometry->map(greville(i)).weight); });
  if (hasConstants()) interpolate(entity, result);
  return result;
}

std::vector<double> PatchSpace::weighted(std::vector<double> coefficients) const {
  const std::vector<double> w = weights();
  for (size_t i = 0; rational && i < coefficients.size(); ++i) coefficients[i] *= w[i % w.size()];
  return coefficients;
}

void PatchSpace::interpolate(const Entity& entity, std::vector<double>& values) const {
  int stride = 1;
  for (int k = 0; k < dimension(); ++k) {
    if (entity[k] != 1) continue;
    basis[k].interpolate(values.data(), stride, count(values) / (stride * basis[k].size()));
    stride *= basis[k].size();
  }
}

std::vector<double> PatchSpace::interpolant(
    const Entity& entity, const std::function<double(const Index&, const Point&)>& f) const {
  const auto [begin, end] = closureOf(entity, size());
  std::vector<double> values;
  forEachIndex(begin, end, [&](const Index& i) {
    const MappedPoint at = geometry->map(greville(i));
    values.push_back(f(i, at.x) * (rational ? at.weight : 1.0));
  });
  interpolate(entity, values);
  const std::vector<double> w = weights(entity);
  for (size_t i = 0; i < w.size(); ++i) values[i] /= w[i];
  return values;
}

std::vector<PatchSpace> makeSpaces(const Domain& domain, const SpaceOptions& options) {
  std::vector<PatchSpace> spaces;
  for (int p = 0; p < domain.size(); ++p) {
    const Patch& patch = domain.patch(p);
    PatchSpace space{&patch, domain.parent[p], {}, options.nurbs && patch.rational()};
    space.sign = domain.topology.jacobians[p].sign;
    space.hasFold = domain.topology.jacobians[p].fold.has_value();
    for (int k = 0; k < patch.dimension; ++k)
      space.basis[k] =
          patch.basis[k].refined(options.degree, options.subdivisions, options.subdivideFirst);
    spaces.push_back(std::move(space));
  }
  for (const PatchInterface& interface : domain.topology.interfaces)
    checkInterface(domain, spaces, interface);
  return spaces;
}

PatchFunction::Sample PatchFunction::operator()(const Point& u) const {
  Sample sample{space_.geometry->map(u)};
  const int size = volume(space_.size()), components = count(weighted_) / size;
  forEachActive(space_.basis, u, [&](int i, double value, const Point& gradient) {
    for (int c = 0; c < components; ++c) {
      sample.value[c] += weighted_[c * size + i] * value;
      sample.gradient[c] = sample.gradient[c] + weighted_[c * size + i] * gradient;
    }
  });
  for (int c = 0; c < components; ++c) {
    Point& gradient = sample.gradient[c];
    if (space_.rational) {
      sample.value[c] /= sample.at.weight;
      gradient = (1 / sample.at.weight) * (gradient - sample.value[c] * sample.at.weightGradient);
    }
    gradient = sample.at.gradient(gradient);
  }
  return sample;
}

}  // namespace Ieti::Details

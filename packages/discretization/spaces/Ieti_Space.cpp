#include "Ieti_Space.hpp"
#include <numeric>
#include "Ieti_LineMap.hpp"

namespace Ieti::Details {

bool SpaceOptions::isUniform() const {
  return patchDegrees.empty() && patchSubdivisions.empty() && directionDegrees.empty() &&
         directionSubdivisions.empty() && spanSubdivisions.empty() && bases.empty();
}

int SpaceOptions::degreeOf(int label, int k) const {
  if (!directionDegrees.empty()) return directionDegrees[k];
  return patchDegrees.empty() ? degree : patchDegrees[label];
}

int SpaceOptions::highestDegreeOf(int label) const {
  return directionDegrees.empty() ? degreeOf(label, 0) : maxOf(directionDegrees);
}

std::vector<int> SpaceOptions::subdivisionsOf(const Domain& domain, int patch, int k) const {
  if (!spanSubdivisions.empty()) return spanSubdivisions[patch][k];
  int parts = subdivisions;
  if (!directionSubdivisions.empty()) parts = directionSubdivisions[k];
  if (!patchSubdivisions.empty()) parts = patchSubdivisions[domain.parent[patch]];
  return std::vector<int>(domain.patch(patch).basis[k].spans(), parts);
}

KnotVector SpaceOptions::basisOf(const Domain& domain, int patch, int k) const {
  if (!bases.empty()) return bases[patch][k];
  return domain.patch(patch).basis[k].refined(degreeOf(domain.parent[patch], k),
                                              subdivisionsOf(domain, patch, k), subdivideFirst);
}

SpaceOptions::LineSize SpaceOptions::sizeOfBasis(const Domain& domain, int patch, int k) const {
  if (!bases.empty()) return {1.0 * bases[patch][k].size(), 1.0 * bases[patch][k].spans()};
  const std::vector<int> parts = subdivisionsOf(domain, patch, k);
  return {domain.patch(patch).basis[k].refinedSize(degreeOf(domain.parent[patch], k), parts,
                                                   subdivideFirst),
          sumOf(parts)};
}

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
  if (!rational) return {};
  const IndexBox own = closureOf(entity, geometry->size());
  GridValues w{{own.extent(0), own.extent(1), own.extent(2)}, mapped(own, [&](const Index& i) {
                 return geometry->weights[flatten(i, geometry->size())];
               })};
  for (int k = 0; k < dimension(); ++k) {
    if (entity[k] != 1) continue;
    w = valuesAtGrevillePoints(geometry->basis[k], basis[k]).apply(k, w);
    const int stride = strideOf(w.size, k);
    if (hasConstants())
      basis[k].interpolate(w.values.data(), stride, count(w.values) / (stride * w.size[k]));
  }
  return std::move(w.values);
}

std::vector<double> PatchSpace::weighted(std::vector<double> coefficients) const {
  const std::vector<double> w = weights();
  for (size_t i = 0; rational && i < coefficients.size(); ++i) coefficients[i] *= w[i % w.size()];
  return coefficients;
}

std::vector<double> PatchSpace::interpolant(
    const Entity& entity, const std::function<double(const Index&, const Point&)>& f) const {
  const auto asVector = [&](const Index& i, const Point& x) { return Point{f(i, x), 0, 0}; };
  return mapped(interpolant(entity, 1, asVector), [](const Point& value) { return value[0]; });
}

std::vector<double> PatchSpace::interpolantOfBlock(
    const Entity& entity, const std::function<std::vector<double>(const PointArrays&)>& f) const {
  PointArrays points;
  std::vector<double> denominators;
  for (const Index& i : closureOf(entity, size())) {
    const MappedPoint at = geometry->map(greville(i));
    points.add(at.x);
    if (rational) denominators.push_back(at.weight);
  }
  std::vector<double> values = f(points);
  for (size_t i = 0; i < denominators.size(); ++i) values[i] *= denominators[i];
  interpolateOn(entity, basis, values, 1);
  const std::vector<double> w = weights(entity);
  for (size_t i = 0; i < w.size(); ++i) values[i] /= w[i];
  return values;
}

std::vector<Point> PatchSpace::interpolant(
    const Entity& entity, int components,
    const std::function<Point(const Index&, const Point&)>& f) const {
  std::vector<double> values;
  for (const Index& i : closureOf(entity, size())) {
    const MappedPoint at = geometry->map(greville(i));
    const Point value = (rational ? at.weight : 1.0) * f(i, at.x);
    values.insert(values.end(), value.begin(), value.begin() + components);
  }
  interpolateOn(entity, basis, values, components);
  const std::vector<double> w = weights(entity);
  std::vector<Point> coefficients(values.size() / components);
  for (size_t i = 0; i < values.size(); ++i)
    coefficients[i / components][i % components] = values[i] / (rational ? w[i / components] : 1.0);
  return coefficients;
}

std::vector<PatchSpace> makeSpaces(const Domain& domain, const SpaceOptions& options) {
  std::vector<PatchSpace> spaces;
  for (int p = 0; p < domain.size(); ++p) {
    const Patch& patch = domain.patch(p);
    PatchSpace space{&patch, domain.parent[p], {}, options.nurbs && patch.rational()};
    space.assemblyPoints = options.assemblyPoints(space.label);
    space.sign = domain.topology.jacobians[p].sign;
    space.hasFold = domain.topology.jacobians[p].fold.has_value();
    space.foldLimit = domain.topology.foldLimit;
    for (int k = 0; k < patch.dimension; ++k) space.basis[k] = options.basisOf(domain, p, k);
    spaces.push_back(std::move(space));
  }

  return spaces;
}

PatchFunction::Sample PatchFunction::operator()(const Point& u) const {
  Sample sample{space_.geometry->map(u)};
  const int size = volume(space_.size()), components = count(weighted_) / size;
  forEachActive(space_.basis, u, [&](int i, double value, const Point& gradient) {
    for (int c = 0; c < components; ++c) {
      sample.value[c] += weighted_[c * size + i] * value;
      sample.gradient[c] += weighted_[c * size + i] * gradient;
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

Point PatchFunction::valueAt(const Point& u) const {
  const TensorBasis& basis = space_.basis;
  std::array<BasisValues, 3> values;
  BasisValues unused;
  Index first{};
  for (int k = 0; k < 3; ++k) first[k] = basis[k].evaluate(u[k], values[k], unused);
  const Index size = space_.size();
  const int nodes = volume(size);
  Point value{};
  for (int c = 0; c * nodes < count(weighted_); ++c)
    for (int a2 = 0; a2 <= basis[2].degree; ++a2)
      for (int a1 = 0; a1 <= basis[1].degree; ++a1) {
        const double* row =
            &weighted_[c * nodes + flatten({first[0], first[1] + a1, first[2] + a2}, size)];
        value[c] += values[2][a2] * values[1][a1] *
                    std::inner_product(row, row + basis[0].degree + 1, values[0].begin(), 0.0);
      }
  return space_.rational ? value / space_.geometry->map(u).weight : value;
}

void IterateAtPoints::add(const PatchSpace& space, const Point& u) {
  if (!space.iterate) return;
  const PatchFunction::Sample sample = (*space.iterate)(u);
  values_.push_back(sample.value[0]);
  gradients_.add(sample.gradient[0]);
}

PointBlock IterateAtPoints::addedTo(PointBlock points) const {
  if (values_.empty()) return points;
  points.u = values_.data();
  points.gradient = gradients_.block(0).x;
  return points;
}

}  // namespace Ieti::Details

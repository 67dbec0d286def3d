#include "Ieti_Space.hpp"
#include "Ieti_LineMap.hpp"

namespace Ieti::Details {
namespace {

/// The B-splines of each direction that live at one parameter.
class ActiveBasis {
 public:
  ActiveBasis(const TensorBasis& basis, const Point& u) : size_(sizeOf(basis)) {
    for (int k = 0; k < 3; ++k) {
      first_[k] = basis[k].evaluate(u[k], values_[k], slopes_[k]);
      width_[k] = basis[k].degree + 1;
    }
  }

  /// Evaluates the spline with these coefficients by sum factorization. The gradient is parametric.
  std::pair<double, Point> valueAndGradient(const double* coefficients) const {
    double value = 0;
    Point gradient{};
    for (int a2 = 0; a2 < width_[2]; ++a2) {
      double plane = 0, planeSlope0 = 0, planeSlope1 = 0;
      for (int a1 = 0; a1 < width_[1]; ++a1) {
        const double* row =
            coefficients + flatten({first_[0], first_[1] + a1, first_[2] + a2}, size_);
        double line = 0, lineSlope = 0;
        for (int a0 = 0; a0 < width_[0]; ++a0) {
          line += values_[0][a0] * row[a0];
          lineSlope += slopes_[0][a0] * row[a0];
        }
        plane += values_[1][a1] * line;
        planeSlope0 += values_[1][a1] * lineSlope;
        planeSlope1 += slopes_[1][a1] * line;
      }
      value += values_[2][a2] * plane;
      gradient +=
          Point{values_[2][a2] * planeSlope0, values_[2][a2] * planeSlope1, slopes_[2][a2] * plane};
    }
    return {value, gradient};
  }

 private:
  Index size_, first_{}, width_{};
  std::array<BasisValues, 3> values_, slopes_;
};

}  // namespace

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
  const int components = count(values) / points.size();
  for (int i = 0; rational && i < count(values); ++i) values[i] *= denominators[i / components];
  interpolateOn(entity, basis, values, components);
  const std::vector<double> w = weights(entity);
  for (int i = 0; rational && i < count(values); ++i) values[i] /= w[i / components];
  return values;
}

std::vector<Point> PatchSpace::interpolant(
    const Entity& entity, int components,
    const std::function<Point(const Index&, const Point&)>& f) const {
  const std::vector<double> entries = interpolantOfBlock(entity, [&](const PointArrays& points) {
    std::vector<double> values;
    int next = 0;
    for (const Index& i : closureOf(entity, size())) {
      const Point value = f(i, PointBlock::at(points.block(label).x, next++));
      values.insert(values.end(), value.begin(), value.begin() + components);
    }
    return values;
  });
  std::vector<Point> coefficients(entries.size() / components);
  for (size_t i = 0; i < entries.size(); ++i)
    coefficients[i / components][i % components] = entries[i];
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
  const ActiveBasis active(space_.basis, u);
  const int nodes = volume(space_.size());
  for (int c = 0; c * nodes < count(weighted_); ++c) {
    auto [value, gradient] = active.valueAndGradient(&weighted_[c * nodes]);
    if (space_.rational) {
      value /= sample.at.weight;
      gradient = (1 / sample.at.weight) * (gradient - value * sample.at.weightGradient);
    }
    sample.value[c] = value;
    sample.gradient[c] = sample.at.gradient(gradient);
  }
  return sample;
}

Point PatchFunction::valueAt(const Point& u) const {
  const ActiveBasis active(space_.basis, u);
  const int nodes = volume(space_.size());
  Point value{};
  for (int c = 0; c * nodes < count(weighted_); ++c)
    value[c] = active.valueAndGradient(&weighted_[c * nodes]).first;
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

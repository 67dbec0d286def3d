#include "Ieti_SpaceTransfer.hpp"

namespace Ieti::Details {
namespace {

LineMap valuesAtGrevillePoints(const KnotVector& from, const KnotVector& to) {
  LineMap map{from.degree + 1, from.size()};
  BasisValues values, unused;
  for (int i = 0; i < to.size(); ++i) {
    map.first.push_back(from.evaluate(to.greville(i), values, unused));
    map.weights.insert(map.weights.end(), values.begin(), values.begin() + map.width);
  }
  return map;
}

// The inverse of PatchSpace::weighted.
std::vector<double> unweighted(const PatchSpace& space, std::vector<double> values) {
  const std::vector<double> weights = space.weights();
  for (size_t i = 0; space.rational && i < values.size(); ++i)
    values[i] /= weights[i % weights.size()];
  return values;
}

int blocksAlong(int k, const GridValues& x) {
  return count(x.values) / (strideOf(x.size, k) * x.size[k]);
}

}  // namespace

SpaceTransfer::SpaceTransfer(const PatchSpace& from, const PatchSpace& to) : from_(from), to_(to) {
  directions_ = indicesWhere(3, [&](int k) { return from.basis[k].knots != to.basis[k].knots; });
  if (volume(to.size()) < volume(from.size())) std::reverse(directions_.begin(), directions_.end());
  for (int k : directions_) values_[k] = valuesAtGrevillePoints(from.basis[k], to.basis[k]);
}

std::vector<double> SpaceTransfer::apply(std::vector<double> coefficients) const {
  if (directions_.empty()) return coefficients;
  GridValues x{from_.size(), from_.weighted(std::move(coefficients))};
  for (int k : directions_) {
    x = values_[k].apply(k, x);
    to_.basis[k].interpolate(x.values.data(), strideOf(x.size, k), blocksAlong(k, x));
  }
  return unweighted(to_, std::move(x.values));
}

std::vector<double> SpaceTransfer::applyTransposed(std::vector<double> loads) const {
  GridValues x{to_.size(), unweighted(to_, std::move(loads))};
  for (auto k = directions_.rbegin(); k != directions_.rend(); ++k) {
    to_.basis[*k].interpolateTransposed(x.values.data(), strideOf(x.size, *k), blocksAlong(*k, x));
    x = values_[*k].applyTransposed(*k, x);
  }
  return from_.weighted(std::move(x.values));
}

}  // namespace Ieti::Details

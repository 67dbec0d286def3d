#include "Ieti_SpaceTransfer.hpp"

namespace Ieti::Details {
namespace {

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

}  // namespace Ieti::Details

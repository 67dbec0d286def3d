#include "Ieti_SideShape.hpp"

#include "Ieti_Precision.hpp"
#include "Ieti_Text.hpp"

namespace Ieti::Details {
namespace {

// Of a side's extent. Rounding explains a gap only while that is small; and whatever the user
// allows, a side must stay nearer to its partner than to the far side of the partner's patch.
constexpr double largestRounding = 0.01, largestTolerance = 0.4;

}  // namespace

SideShape::SideShape(const Patch& patch, const Side& side, int sign, double given)
    : patch_(&patch), side_(side), sign_(sign) {
  for (int k = 0; k < patch.dimension; ++k) {
    const IndexBox points = k == side.direction() ? indicesIn(patch.size()) : controlPoints();
    extent_ = std::min(extent_, polygonHeight(patch, points, k));
  }
  for (const Index& i : controlPoints()) box_.include(patch.point(i));
  centre_ = patch.map(range().centre()).x;
  rounding_ = std::min(roundingDistance(patch), largestRounding * extent_);
  const double coordinateError = 1e-14 * (norm(centre_) + box_.diameter());
  tolerance_ =
      given > 0 ? std::min(given + coordinateError, largestTolerance * extent_) : rounding_;
}

Point SideShape::outwardNormal(const MappedPoint& at) const {
  const int k = side_.direction();
  return (side_.upper() ? sign_ : -sign_) * unit(at.cofactor(k));
}

std::vector<Orientation> SideShape::orientationsTo(const SideShape& other) const {
  const int dimension = patch_->dimension, normal = side_.direction();
  std::vector<Orientation> found;
  found.reserve(8);
  Orientation orientation;
  do {
    if (orientation.axis[normal] != other.side_.direction()) continue;
    for (int flips = 0; flips < 1 << dimension; ++flips) {
      for (int k = 0; k < dimension; ++k) orientation.flip[k] = (flips >> k & 1) != 0;
      if (orientation.flip[normal] == (side_.upper() != other.side_.upper()))
        found.push_back(orientation);
    }
  } while (std::next_permutation(orientation.axis.begin(), orientation.axis.begin() + dimension));
  return found;
}

bool SideShape::faces(const SideShape& other, const Orientation& orientation) const {
  return patch_->surface || sign_ * other.sign_ * orientation.sign() < 0;
}

double SideShape::distance(const SideShape& other, const Orientation& orientation, double limit,
                           const RigidMotion* motion) const {
  double largest = 0;
  const auto compare = [&](const Point& u, const Point& v) {
    if (largest > limit) return;
    const Point x = patch_->map(u).x;
    largest =
        std::max(largest, norm((motion != nullptr ? (*motion)(x) : x) - other.patch_->map(v).x));
  };
  for (const Index& i : controlPoints())
    compare(patch_->greville(i), orientation(patch_->greville(i)));
  if (largest > limit) return largest;
  const Orientation back = orientation.inverse();
  for (const Index& i : other.controlPoints())
    compare(back(other.patch_->greville(i)), other.patch_->greville(i));
  return largest;
}

std::optional<SideShape::Match> SideShape::match(const SideShape& other, double limit,
                                                 const RigidMotion* motion) const {
  if (norm((motion != nullptr ? (*motion)(centre_) : centre_) - other.centre_) > limit)
    return std::nullopt;
  std::optional<Match> best;
  for (const Orientation& orientation : orientationsTo(other)) {
    const double apart = distance(other, orientation, limit, motion);
    if (!(apart <= limit)) continue;
    best = {orientation, limit = apart};
    if (apart <= rounding_) break;
  }
  return best;
}

std::string describe(const Side& side) {
  return concat("patch ", side.patch, " (side ", side.side + 1, ")");
}

std::string describePair(const Side& a, const Side& b) {
  return a == b ? "two parts of " + describe(a) : describe(a) + " and " + describe(b);
}

double roundedUp(double length) {
  const double secondDigit = std::pow(10.0, std::floor(std::log10(length)) - 1);
  return std::ceil(length / secondDigit) * secondDigit;
}

std::string adviceToJoin(const SideShape& a, const SideShape& b) {
  const auto match = a.match(b, largestTolerance * std::min(a.extent(), b.extent()));
  if (!match || !(match->distance > 0) || a.side() == b.side() || !a.faces(b, match->orientation))
    return "";
  const double distance = std::max(match->distance, norm(a.centre() - b.centre()));

  return concat("; their points are up to ", distance,
                " apart, and Geometry/Tolerance = ", roundedUp(1.01 * distance),
                " would join them");
}

}  // namespace Ieti::Details

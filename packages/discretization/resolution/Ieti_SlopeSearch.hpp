#pragma once

#include "Ieti_PatchDatum.hpp"

namespace Ieti::Details {

/// Finds where a formula changes too fast for the Gauss points of the elements, as on the flank of
/// a narrow peak. Interval arithmetic bounds its slope, and boxes are halved where that bound is
/// too high.
class SlopeSearch {
 public:
  /// Changes count relative to `scale`, or to larger values that the search meets. For a `modulus`
  /// they count relative to its own value, since a soft layer matters however small its values are.
  SlopeSearch(const PatchDatum& datum, double scale, bool isModulus)
      : datum_(datum), scale_(scale), isModulus_(isModulus) {}

  /// Reports boxes about as large as the features in them, until `visit` returns false or the datum
  /// has done that much work. It passes over singularities, which no mesh resolves.
  void run(int maxWork, const std::function<bool(const Box&)>& visit);

  double scale() const { return scale_; }

 private:
  /// For each direction, a bound on the change over a unit of that parameter.
  Point slopesOver(const Box& box, const Enclosure& enclosure) const;
  bool isTooSteep(const Box& box, const Enclosure& enclosure, const Point& slopes) const;
  int directionOfMostChange(const Box& box, const Point& slopes) const;
  std::optional<Box> descend(Box box, Enclosure enclosure) const;

  const PatchDatum& datum_;
  double scale_;
  bool isModulus_;
};

}  // namespace Ieti::Details

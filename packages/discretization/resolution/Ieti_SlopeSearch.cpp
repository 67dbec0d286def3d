#include "Ieti_SlopeSearch.hpp"

#include <deque>

namespace Ieti::Details {
namespace {

// The first and the last of the spans that a range of parameters overlaps.
std::pair<int, int> spansOver(const std::vector<double>& breaks, double from, double to) {
  return {spanOf(breaks, from), std::max(0, countBelow(breaks, to) - 1)};
}

}  // namespace

Point SlopeSearch::slopesOver(const Box& box, const Enclosure& enclosure) const {
  constexpr double steepest = 1e150;
  const MappedPoint at = datum_.space.geometry->map(box.centre());
  Point slopes{};
  for (int k : datum_.directions())
    for (int i = 0; i < 3; ++i)
      slopes[k] +=
          std::min(steepest, enclosure.gradient[i].magnitude()) * std::abs(at.tangent[k][i]);
  return slopes;
}

// That is if it may change by its whole size from one Gauss point to the next.
bool SlopeSearch::isTooSteep(const Box& box, const Enclosure& enclosure,
                             const Point& slopes) const {
  constexpr double negligible = 1e-3;
  if (!isModulus_ && enclosure.value.width() <= negligible * scale_) return false;
  const double size = isModulus_ ? enclosure.value.lower : scale_;
  return anyOf(datum_.directions(), [&](int k) {
    const std::vector<double>& breaks = datum_.breaks(k);
    const auto [first, last] = spansOver(breaks, box.lower[k], box.upper[k]);
    double longest = 0;
    for (int span = first; span <= last; ++span)
      longest = std::max(longest, breaks[span + 1] - breaks[span]);
    return slopes[k] > 0 && slopes[k] * longest > datum_.space.assemblyPoints * size;
  });
}

int SlopeSearch::directionOfMostChange(const Box& box, const Point& slopes) const {
  return bestOf(datum_.directions(), [&](int k) { return slopes[k] * box.extent()[k]; });
}

// It follows the half in which the values spread more, until they are nearly linear in the box.
std::optional<Box> SlopeSearch::descend(Box box, Enclosure enclosure) const {
  constexpr double nearlyLinear = 4, shortest = 1e-7;
  const auto spreadOf = [&](const Bounds& value) {
    return !isModulus_ ? value.width() : value.lower > 0 ? value.upper / value.lower : HUGE_VAL;
  };
  for (;;) {
    const Point slopes = slopesOver(box, enclosure);
    const double change = isModulus_ ? std::min(enclosure.value.width(), enclosure.value.lower)
                                     : enclosure.value.width();
    if (std::isfinite(change) && dot(slopes, box.extent()) <= nearlyLinear * change) return box;
    const int k = directionOfMostChange(box, slopes);
    if (box.extent()[k] < shortest) return std::nullopt;
    const std::array<Box, 2> halves = partsOf(box, k, box.centre()[k]);
    const auto enclosures =
        mapped(halves, [&](const Box& half) { return datum_.over(half).value_or(Enclosure()); });
    const int chosen = spreadOf(enclosures[1].value) > spreadOf(enclosures[0].value) ? 1 : 0;
    box = halves[chosen];
    enclosure = enclosures[chosen];
  }
}

void SlopeSearch::run(int maxWork, const std::function<bool(const Box&)>& visit) {
  for (std::deque<Box> boxes{datum_.range()}; !boxes.empty() && datum_.work() < maxWork;
       boxes.pop_front()) {
    const Box& box = boxes.front();
    const std::optional<Enclosure> enclosure = datum_.over(box);
    if (!enclosure) return;
    const Point slopes = slopesOver(box, *enclosure);
    if (!isTooSteep(box, *enclosure, slopes)) continue;
    if (const double size = std::abs(datum_.at(box.at(offCentre)).value); std::isfinite(size))
      scale_ = std::max(scale_, size);
    const int k = directionOfMostChange(box, slopes);
    const auto [first, last] = spansOver(datum_.breaks(k), box.lower[k], box.upper[k]);
    if (first < last) {
      for (const Box& part : partsOf(box, k, datum_.breaks(k)[(first + last + 1) / 2]))
        boxes.push_back(part);
    } else if (const std::optional<Box> feature = descend(box, *enclosure);
               feature && !visit(*feature)) {
      return;
    }
  }
}

}  // namespace Ieti::Details

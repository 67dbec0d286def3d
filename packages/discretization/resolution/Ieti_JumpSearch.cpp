#include "Ieti_JumpSearch.hpp"

#include <deque>

namespace Ieti::Details {
namespace {

using Sample = PatchDatum::Sample;
using Visit = std::function<bool(const Jump&)>;

/// Bisection ends at an interval of this length.
constexpr double resolution = 1e-11;

Jump jumpBetween(const Sample& a, const Sample& b, int k) {
  return {0.5 * (a.u + b.u), k, a.value, b.value};
}

// Calls `visit(samples, direction)` for each line of a grid.
template <class VisitLine>
void forEachLine(const PatchDatum& datum, const ParameterGrid& grid, const VisitLine& visit) {
  const std::vector<Sample> samples = datum.atAll(grid.points());
  const Index size = grid.size();
  for (int k : datum.directions())
    for (const Index& start : indicesIn(size).layer(k, 0))
      visit(tabulated(size[k],
                      [&](int i) { return samples[flatten(start, size) + i * strideOf(size, k)]; }),
            k);
}

Box withoutEnds(const PatchDatum& datum) {
  Box range = datum.range();
  for (int k : datum.directions()) {
    range.lower[k] += datum.roundingAt(k, 0);
    range.upper[k] -= datum.roundingAt(k, count(datum.breaks(k)) - 1);
  }
  return range;
}

class FormulaSearch {
 public:
  FormulaSearch(const PatchDatum& datum, int maxWork, const Visit& visit)
      : datum_(datum), maxWork_(maxWork), visit_(visit) {}

  void run() {
    std::deque<Box> boxes{withoutEnds(datum_)};
    for (bool isFirst = true; !boxes.empty() && goesOn(); boxes.pop_front(), isFirst = false) {
      const Box& box = boxes.front();
      const Enclosure::Switching switching = datum_.over(box).value_or(Enclosure()).switching;
      if (switching == Enclosure::None) continue;
      if ((isFirst || switching == Enclosure::Flat) && scan(box) && switching == Enclosure::Flat)
        continue;
      const int k = bestOf(datum_.directions(), [&](int l) {
        return box.extent()[l] * datum_.lengthAt(box.centre(), l);
      });
      if (box.extent()[k] > resolution)
        for (const Box& half : partsOf(box, k, box.centre()[k])) boxes.push_back(half);
    }
  }

 private:
  /// An interval of a direction in which the branch changes, and on how many lines of the lattice
  /// it does.
  struct Switch {
    double from, to;
    int lines = 0;
  };

  bool goesOn() const { return !isStopped_ && datum_.work() < maxWork_; }

  // Switches along parameter lines cut the box into cells, and a second lattice then has points in
  // each of them. Returns false if there are other switches.
  bool scan(const Box& box) {
    switches_ = {};
    ParameterGrid grid = latticeOver(box);
    scanLines(grid);
    const Index size = grid.size();
    for (int k : datum_.directions())
      for (const Switch& each : switches_[k]) {
        if (each.lines < volume(size) / size[k]) return false;
        append(grid.values[k], std::array{each.from, each.to});
      }
    for (std::vector<double>& values : grid.values) sortUnique(values);
    const double points = 1.0 * grid.size()[0] * grid.size()[1] * grid.size()[2];
    if (points > maxWork_ - datum_.work()) return false;
    if (grid.size() != size) scanLines(grid);
    return true;
  }

  void scanLines(const ParameterGrid& grid) {
    forEachLine(datum_, grid, [&](const std::vector<Sample>& line, int k) {
      for (size_t i = 1; i < line.size(); ++i) bisect(line[i - 1], line[i], k);
    });
  }

  // It first tries where other lines have had a switch.
  void bisect(const Sample& a, const Sample& b, int k) {
    if (a.branch == b.branch || !goesOn()) return;
    if (b.u[k] - a.u[k] <= 4 * resolution) return note(a, b, k);
    double t = (a.u[k] + b.u[k]) / 2;
    for (const Switch& known : switches_[k])
      for (double end : {known.from, known.to})
        if (a.u[k] < end && end < b.u[k]) t = end;
    const Sample middle = datum_.at(a.u, k, t);
    bisect(a, middle, k);
    bisect(middle, b, k);
  }

  void note(const Sample& a, const Sample& b, int k) {
    const Jump jump = jumpBetween(a, b, k);
    std::vector<Switch>& known = switches_[k];
    const int same = firstWhere(
        known, [&](const Switch& each) { return each.from <= jump.u[k] && jump.u[k] <= each.to; });
    if (same == count(known))
      known.push_back({jump.u[k] - 1.5 * resolution, jump.u[k] + 1.5 * resolution});
    ++known[same].lines;
    if (isJump(jump)) isStopped_ = !visit_(jump);
  }

  // The difference of a continuous function would be much larger over a longer way.
  bool isJump(const Jump& jump) const {
    const double t = jump.u[jump.direction], way = 20 * resolution;
    return jump.height() > 1e-9 * std::abs(jump.below) && std::isfinite(jump.height()) &&
           2 * jump.height() >
               std::abs(datum_.at(jump.u, jump.direction, t + way).value - jump.above) +
                   std::abs(datum_.at(jump.u, jump.direction, t - way).value - jump.below);
  }

  const PatchDatum& datum_;
  const int maxWork_;
  const Visit& visit_;
  std::array<std::vector<Switch>, 3> switches_;
  bool isStopped_ = false;
};

// The difference of a continuous function falls as the interval shrinks.
std::optional<Jump> bisectByValue(const PatchDatum& datum, Sample a, Sample b, int k) {
  const double least = std::abs(b.value - a.value) / 4;
  while (std::abs(b.value - a.value) > least) {
    if (b.u[k] - a.u[k] <= resolution) return jumpBetween(a, b, k);
    const Sample middle = datum.at(a.u, k, (a.u[k] + b.u[k]) / 2);
    (std::abs(middle.value - a.value) > std::abs(b.value - middle.value) ? b : a) = middle;
  }
  return std::nullopt;
}

// It follows up the steps that are much larger than one beside them, on either side.
void searchBySamples(const PatchDatum& datum, int maxWork, const Visit& visit) {
  const Box range = withoutEnds(datum);
  const int mostSteps = static_cast<int>(std::pow(maxWork / 8.0, 1.0 / count(datum.directions())));
  ParameterGrid grid = latticeOver(range);
  for (int k : datum.directions()) {
    const int steps = std::clamp(count(datum.breaks(k)) - 1, 2, std::max(2, mostSteps));
    grid.values[k] =
        tabulated(steps + 1, [&](int i) { return range.lower[k] + range.extent()[k] * i / steps; });
  }
  bool goesOn = true;
  forEachLine(datum, grid, [&](const std::vector<Sample>& line, int k) {
    const auto stepAt = [&](int i) {
      return i < 1 || i >= count(line) ? HUGE_VAL : std::abs(line[i].value - line[i - 1].value);
    };
    for (int i = 1; i < count(line) && goesOn && datum.work() < maxWork; ++i)
      if (stepAt(i) > 2 * std::min(stepAt(i - 1), stepAt(i + 1)) + 1e-9 * std::abs(line[i].value))
        if (const auto jump = bisectByValue(datum, line[i - 1], line[i], k)) goesOn = visit(*jump);
  });
}

// Whether the datum still has half the jump between the points `gap` below and above u.
bool jumpsAcross(const PatchDatum& datum, const Jump& jump, const Point& u, double gap) {
  const int k = jump.direction;
  const double change = datum.at(u, k, std::min(u[k] + gap, 1.0)).value -
                        datum.at(u, k, std::max(u[k] - gap, 0.0)).value;
  return change / (jump.above - jump.below) > 0.5;
}

}  // namespace

void findJumps(const PatchDatum& datum, int maxWork, const Visit& visit) {
  const std::optional<Enclosure> whole = datum.over(datum.range());
  if (!whole)
    searchBySamples(datum, maxWork, visit);
  else if (whole->switching != Enclosure::None)
    FormulaSearch(datum, maxWork, visit).run();
}

// A curve that merely touches a parameter line leaves it with the square of the way, by more than
// these gaps. The long way allows for rounded control points, and the short ones for small
// inclusions.
bool followsParameterLine(const PatchDatum& datum, const Jump& jump) {
  constexpr std::array<std::array<double, 2>, 3> waysAndGaps{
      {{3e-4, 1e-10}, {1e-2, 1e-7}, {0.25, 3e-5}}};
  return anyOf(waysAndGaps, [&](const std::array<double, 2>& wayAndGap) {
    return allOf(datum.directions(), [&](int l) {
      return l == jump.direction || anyOf(std::array{-1.0, 1.0}, [&](double sign) {
               const Point u = jump.u + sign * wayAndGap[0] * unitVector(l);
               return 0 < u[l] && u[l] < 1 && jumpsAcross(datum, jump, u, wayAndGap[1]);
             });
    });
  });
}

std::optional<double> knotAt(const PatchDatum& datum, const Jump& jump) {
  const int k = jump.direction;
  const std::vector<double>& breaks = datum.breaks(k);
  const double t = jump.u[k];
  const int span = spanOf(breaks, t),
            nearest = t - breaks[span] < breaks[span + 1] - t ? span : span + 1;
  const double distance = std::abs(t - breaks[nearest]), rounding = datum.roundingAt(k, nearest);
  if (distance > rounding ||
      (distance > 10 * resolution && !jumpsAcross(datum, jump, jump.u, 2 * rounding)))
    return std::nullopt;
  return breaks[nearest];
}

}  // namespace Ieti::Details

#include "Ieti_Jacobian.hpp"

#include <set>

#include "Ieti_Array.hpp"
#include "Ieti_Text.hpp"

namespace Ieti::Details {
namespace {

// Rounded control points leave a Jacobian that should vanish on the boundary this far off zero,
// relative to its largest value.
constexpr double roundingLevel = 3e-5;

ParameterGrid uniformGrid(const Box& box, int steps) {
  ParameterGrid grid;
  for (int k = 0; k < 3; ++k)
    grid.values[k] = tabulated(box.extent()[k] > 0 ? steps + 1 : 1,
                               [&](int s) { return box.lower[k] + box.extent()[k] * s / steps; });
  return grid;
}

double trapezoidWeight(const ParameterGrid& grid, const Index& i) {
  double weight = 1;
  for (int k = 0; k < 3; ++k)
    if (const std::vector<double>& t = grid.values[k]; t.size() > 1)
      weight *= (t[std::min(i[k] + 1, count(t) - 1)] - t[std::max(i[k] - 1, 0)]) / 2;
  return weight;
}

// The indices that differ from i by one step in one direction.
std::vector<Index> neighboursOf(const Index& i, const Index& size) {
  std::vector<Index> found;
  for (int k = 0; k < 3; ++k)
    for (int step : {-1, 1}) {
      Index next = i;
      next[k] += step;
      if (next[k] >= 0 && next[k] < size[k]) found.push_back(next);
    }
  return found;
}

/// The integrals of a signed Jacobian's two parts.
struct Parts {
  struct Part {
    double measure = 0, peak = 0;
    Point peakAt{};
  };

  void add(const Point& u, double jacobian, double weight) {
    Part& part = withSign(jacobian < 0 ? -1 : 1);
    part.measure += weight * std::abs(jacobian);
    if (!(std::abs(jacobian) <= part.peak)) part = {part.measure, std::abs(jacobian), u};
  }
  Part& withSign(int sign) { return sign < 0 ? negative : positive; }
  int dominantSign() const { return negative.measure > positive.measure ? -1 : 1; }
  double measure() const { return negative.measure + positive.measure; }

  Part negative, positive;
};

/// Integrates the wrong part of the Jacobian element by element, spreading from suspected places.
class FoldSearch {
 public:
  FoldSearch(const Patch& patch, int sign) : patch_(patch), sign_(sign) {}

  void suspect(const Point& u) {
    Index element{};
    for (int k = 0; k < 3; ++k) {
      std::vector<double>& breaks = elements_.values[k];
      if (breaks.size() == 1)
        breaks = k < patch_.dimension ? patch_.basis[k].breaks() : std::vector(2, 0.0);
      element[k] = spanOf(breaks, u[k]);
    }
    enqueue(element);
  }

  // The Jacobian is a mean of the control net's, so the net shows folds that lie between samples.
  void suspectFoldsOfTheNet() {
    const Index size = patch_.size();
    for (const Index& i : indicesIn(size))
      for (const Index& backward : indicesIn({2, 2, patch_.dimension - 1})) {
        MappedPoint corner{{}, {{{}, {}, {0, 0, 1}}}};
        for (int k = 0; k < patch_.dimension; ++k) {
          Index from = i, to = i;
          // At the net's border there is no such step, and the tangent stays zero.
          if ((from[k] -= backward[k]) >= 0 && (to[k] = from[k] + 1) < size[k])
            corner.tangent[k] = patch_.point(to) - patch_.point(from);
        }
        if (sign_ * corner.jacobian() < 0) suspect(patch_.greville(i));
      }
  }

  Parts::Part integrate() {
    while (!pending_.empty()) {
      const Index e = pending_.back(), ends = elements_.size();
      pending_.pop_back();
      if (integrateOver({elements_.at(e), elements_.at({e[0] + 1, e[1] + 1, e[2] + 1})}))
        for (const Index& next : neighboursOf(e, {ends[0] - 1, ends[1] - 1, ends[2] - 1}))
          enqueue(next);
    }
    return parts_.withSign(-sign_);
  }

 private:
  void enqueue(const Index& element) {
    if (seen_.insert(element).second) pending_.push_back(element);
  }

  // Narrows the box down to the wrong samples first. Returns whether there are any.
  bool integrateOver(Box box) {
    constexpr int narrowings = 3;
    const int steps = patch_.dimension == 2 ? 24 : 8;
    const Point inset = 1e-9 * (box.upper - box.lower);  // the Jacobian may jump at a knot
    box = {box.lower + inset, box.upper - inset};
    for (int round = 0; round <= narrowings; ++round) {
      const ParameterGrid grid = uniformGrid(box, steps);
      Box wrong;
      for (const Index& i : indicesIn(grid.size())) {
        const double jacobian = patch_.map(grid.at(i)).jacobian();
        if (sign_ * jacobian >= 0) continue;
        parts_.add(grid.at(i), jacobian, round == narrowings ? trapezoidWeight(grid, i) : 0);
        wrong.include(grid.at(i));
        for (const Index& next : neighboursOf(i, grid.size())) wrong.include(grid.at(next));
      }
      if (wrong.lower[0] > wrong.upper[0]) return round > 0;
      box = wrong;
    }
    return true;
  }

  const Patch& patch_;
  int sign_;
  ParameterGrid elements_;
  std::set<Index> seen_;
  std::vector<Index> pending_;
  Parts parts_;
};

// Whether the normal jumps to its opposite between two parameters, rather than turning in a bend
// or at a kink.
bool reversesBetween(const Patch& patch, Point from, Point to) {
  constexpr int bisections = 7;
  constexpr double opposite = -0.999;
  const auto cosine = [&](const Point& u, const Point& v) {
    return dot(patch.map(u).tangent[2], patch.map(v).tangent[2]);
  };
  for (int step = 0; step < bisections; ++step) {
    const Point middle = 0.5 * (from + to);
    (cosine(from, middle) < 0 ? to : from) = middle;
  }
  return cosine(from, to) < opposite;
}

// A surface's area element gets its sign by continuity, from where it is largest.
Parts signedAreas(const Patch& patch, const ParameterGrid& grid) {
  const Index size = grid.size();
  const auto samples = mapped(grid.points(), [&](const Point& u) { return patch.map(u); });
  const auto areas = mapped(samples, [](const MappedPoint& at) { return at.jacobian(); });
  const int start = indexOf(areas, maxOf(areas));
  std::vector<int> signs(areas.size()), reached{start};
  signs[start] = 1;
  Parts parts;
  for (size_t next = 0; next < reached.size(); ++next) {
    const int a = reached[next];
    const Index i = unflatten(a, size);
    parts.add(grid.at(i), signs[a] * areas[a], trapezoidWeight(grid, i));
    for (const Index& j : neighboursOf(i, size)) {
      const int b = flatten(j, size);
      if (signs[b] != 0 || areas[b] <= roundingLevel * areas[start]) continue;
      const bool reverses = dot(samples[a].tangent[2], samples[b].tangent[2]) < 0 &&
                            reversesBetween(patch, grid.at(i), grid.at(j));
      signs[b] = reverses ? -signs[a] : signs[a];
      reached.push_back(b);
    }
  }
  return parts;
}

std::optional<Fold> foldOfSurface(const Patch& patch, const ParameterGrid& coarse) {
  constexpr int fineSteps = 256;
  if (signedAreas(patch, coarse).negative.peak == 0) return std::nullopt;
  Parts parts = signedAreas(patch, uniformGrid(parameterRange(2), fineSteps));
  const Parts::Part& wrong = parts.withSign(-parts.dominantSign());
  if (wrong.peak == 0) return std::nullopt;
  return Fold{wrong.measure / parts.measure(), patch.map(wrong.peakAt).x};
}

}  // namespace

JacobianStatistics jacobianStatistics(const Patch& patch) {
  const ParameterGrid grid = ParameterGrid::overSpans(patch, patch.dimension == 2 ? 64 : 16);
  JacobianStatistics statistics{Box::far, -Box::far};
  Parts coarse;
  std::vector<double> samples;
  samples.reserve(volume(grid.size()));
  for (const Index& i : indicesIn(grid.size())) {
    const double jacobian = samples.emplace_back(patch.map(grid.at(i)).jacobian());
    statistics.least = std::min(statistics.least, jacobian);
    statistics.greatest = std::max(statistics.greatest, jacobian);
    coarse.add(grid.at(i), jacobian, trapezoidWeight(grid, i));
  }
  if (!(coarse.measure() > 0)) return statistics;
  if (patch.surface) {
    statistics.fold = foldOfSurface(patch, grid);
    return statistics;
  }

  statistics.sign = coarse.dominantSign();
  const double rounding = roundingLevel * coarse.withSign(statistics.sign).peak;
  Parts::Part wrong = coarse.withSign(-statistics.sign);
  constexpr double plainFold = 0.1;  // the samples measure so large a fraction well enough
  if (wrong.measure < plainFold * coarse.measure()) {
    FoldSearch search(patch, statistics.sign);
    for (int s = 0; s < count(samples); ++s)
      if (statistics.sign * samples[s] < -rounding)
        search.suspect(grid.at(unflatten(s, grid.size())));
    search.suspectFoldsOfTheNet();
    wrong = search.integrate();
  }
  if (wrong.peak > rounding)
    statistics.fold = {wrong.measure / coarse.measure(), patch.map(wrong.peakAt).x};
  return statistics;
}

void refuseIfDegenerate(const Patch& patch, int index, const JacobianStatistics& statistics) {
  const double largest = std::max(statistics.greatest, -statistics.least);
  if (!(largest > 1e-13 * std::pow(patch.boundingBox().diameter(), patch.dimension) &&
        largest > 1e-150))
    refuse(patch.place, ": patch ", index, " is degenerate: its Jacobian vanishes everywhere");
}

}  // namespace Ieti::Details

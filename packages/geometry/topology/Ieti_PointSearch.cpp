#include "Ieti_PointSearch.hpp"

#include <numeric>

namespace Ieti::Details {
namespace {

// The cells follow the knots, and have some dozens of points each.
ParameterGrid cellsFor(const Patch& patch, int points) {
  constexpr double pointsPerCell = 48;
  constexpr int leastPerSpan = 3, leastPerPatch = 6;
  const int wanted = static_cast<int>(std::pow(points / pointsPerCell, 1.0 / patch.dimension));
  ParameterGrid cells;
  for (int k = 0; k < patch.dimension; ++k) {
    const KnotVector& basis = patch.basis[k];
    const int perSpan = (std::max(wanted, leastPerPatch) - 1) / basis.spans() + 1;
    cells.values[k] =
        basis.refined(1, std::max(perSpan, std::min(basis.degree, leastPerSpan)), false).breaks();
  }
  return cells;
}

// Newton's method, for a start that is near. It gives up where it would leave the patch, or does
// not converge fast.
std::optional<Point> followNewton(const Patch& patch, const Point& x, Point u) {
  constexpr int mostSteps = 5;
  constexpr double lastStep = 1e-7;  // the error is then about its square
  const Box range = parameterRange(patch.dimension);
  for (int steps = 0; steps < mostSteps && range.contains(u) && !patch.surface; ++steps) {
    const MappedPoint at = patch.map(u);
    const Point miss = (1 / at.jacobian()) * (x - at.x);
    const Point step{dot(at.cofactor(0), miss), dot(at.cofactor(1), miss),
                     dot(at.cofactor(2), miss)};
    u += step;
    if (dot(step, step) < lastStep * lastStep && range.contains(u)) return u;
  }
  return std::nullopt;
}

}  // namespace

PointSearch::PointSearch(const std::vector<Point>& points, const Box& domain) {
  constexpr double pointsPerBucket = 8, flat = 1e-3;
  const auto counts = [&](const Point& x) { return std::isfinite(sumOf(x)) && domain.contains(x); };
  for (const Point& x : points)
    if (counts(x)) box_.include(x);
  double measure = 1;
  std::vector<int> directions;
  for (int k = 0; k < 3; ++k)
    if (box_.lower[k] < box_.upper[k] && box_.extent()[k] > flat * box_.diameter()) {
      directions.push_back(k);
      measure *= box_.extent()[k];
    }
  for (int k : directions) {
    const double width =
        std::pow(measure * pointsPerBucket / count(points), 1.0 / count(directions));
    buckets_[k] = static_cast<int>(std::clamp(box_.extent()[k] / width, 1.0, 1.0 * count(points)));
    bucketsPerLength_[k] = buckets_[k] / box_.extent()[k];
  }
  starts_.assign(volume(buckets_) + 2, 0);
  const std::vector<int> own = mapped(
      points, [&](const Point& x) { return counts(x) ? flatten(bucketOf(x), buckets_) : -1; });
  for (int bucket : own)
    if (bucket >= 0) ++starts_[bucket + 2];
  std::partial_sum(starts_.begin(), starts_.end(), starts_.begin());
  entries_.resize(starts_.back());
  for (int i = 0; i < count(points); ++i)
    if (own[i] >= 0) entries_[starts_[own[i] + 1]++] = {points[i], i};
}

Index PointSearch::bucketOf(const Point& x) const {
  Index bucket{};
  for (int k = 0; k < 3; ++k)
    bucket[k] = static_cast<int>(
        std::clamp((x[k] - box_.lower[k]) * bucketsPerLength_[k], 0.0, buckets_[k] - 1.0));
  return bucket;
}

// It passes over the points that this search has found.
template <class Visit>
void PointSearch::forEachIn(const Box& box, const Visit& visit) {
  if (!box.overlaps(box_)) return;
  const Index first = bucketOf(box.lower), last = bucketOf(box.upper);
  for (const Index& row : IndexBox{first, {first[0] + 1, last[1] + 1, last[2] + 1}}) {
    const int bucket = flatten(row, buckets_);
    for (int e = starts_[bucket]; e < starts_[bucket + 1 + last[0] - first[0]]; ++e)
      if (entries_[e].search != search_ && box.contains(entries_[e].x)) visit(entries_[e]);
  }
}

void PointSearch::searchCell(const Patch& patch, const Patch& part, const Box& range,
                             std::vector<Hit>& hits) {
  constexpr double lastStep = 1e-10;
  const MappedPoint middle = patch.map(range.centre());
  const Box whole = parameterRange(patch.dimension);
  forEachIn(part.boundingBox().padded(margin_), [&](Entry& entry) {
    Point guess = range.centre();
    for (int k = 0; k < patch.dimension; ++k)
      guess[k] += dot(middle.cofactor(k), entry.x - middle.x) / middle.jacobian();
    std::optional<Point> u = followNewton(patch, entry.x, guess);
    if (!u) {
      u = patch.project(entry.x, whole, range.centre(), lastStep);
      if (norm(patch.map(*u).x - entry.x) > margin_) return;
    }
    entry.search = search_;
    hits.push_back({entry.index, *u});
  });
}

// `part` has been restricted in the directions above k.
void PointSearch::searchCells(const Patch& patch, const Patch& part, Box range, int k,
                              const ParameterGrid& cells, std::vector<Hit>& hits) {
  if (k < 0) return searchCell(patch, part, range, hits);
  if (!part.boundingBox().padded(margin_).overlaps(box_)) return;
  for (size_t i = 1; i < cells.values[k].size(); ++i) {
    range.lower[k] = cells.values[k][i - 1];
    range.upper[k] = cells.values[k][i];
    searchCells(patch, part.restricted(k, range.lower[k], range.upper[k]), range, k - 1, cells,
                hits);
  }
}

// The search for a single point costs as much as making some cells.
std::vector<PointSearch::Hit> PointSearch::on(const Patch& patch) {
  constexpr double cellsPerSearch = 8;
  ++search_;
  const Box padded = paddedBox(patch);
  margin_ = onPatchTolerance * patch.boundingBox().diameter();
  int candidates = 0;
  forEachIn(padded, [&](const Entry&) { ++candidates; });
  std::vector<Hit> hits;
  if (candidates == 0) return hits;
  const ParameterGrid cells = cellsFor(patch, candidates);
  if (1.0 * cells.size()[0] * cells.size()[1] * cells.size()[2] < cellsPerSearch * candidates)
    searchCells(patch, patch, parameterRange(patch.dimension), patch.dimension - 1, cells, hits);
  else
    forEachIn(padded, [&](const Entry& entry) {
      if (const std::optional<Point> u = patch.parameterOf(entry.x))
        hits.push_back({entry.index, *u});
    });
  return hits;
}

}  // namespace Ieti::Details

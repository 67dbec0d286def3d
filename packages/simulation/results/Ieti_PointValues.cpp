#include "Ieti_PointValues.hpp"

#include "Ieti_Interruption.hpp"
#include "Ieti_PointSearch.hpp"

namespace Ieti::Details {
namespace {

using PointWriter = std::function<void(const PatchValues&, const Point& u, double* values)>;

/// For each point, the mean of some values over the patches that hold it.
class Means {
 public:
  Means(const Solution& solution, std::vector<Point> points, int width, const PointWriter& write)
      : width_(width), sums_((width_ + 1) * points.size(), 0.0) {
    const OwnedPatches& rank = solution.rank;
    const Domain& domain = rank.discretization.domain;
    if (const int size = count(points); maxAll(rank.comm, size) != minAll(rank.comm, size))
      throw InputError("evaluate: every rank must pass the same points");
    if (points.empty()) return;
    for (Point& x : points) x[2] = domain.coordinates() == 2 ? 0 : x[2];
    collectively(rank.comm, [&] {
      PointSearch search(
          points, boxOf(mapped(rank.patches, [&](int p) { return paddedBox(domain.patch(p)); })));
      for (int s = 0; s < rank.size(); ++s)
        add(solution, s, search.on(*rank.space(s).geometry), write);
    });
    sumAll(rank.comm, sums_);
  }

  bool isInside(size_t point) const { return patchesAt(point) > 0; }
  /// NaN outside.
  double at(size_t point, int k) const {
    return isInside(point) ? sums_[(width_ + 1) * point + k] / patchesAt(point) : std::nan("");
  }

 private:
  double patchesAt(size_t point) const { return sums_[(width_ + 1) * point + width_]; }

  void add(const Solution& solution, int s, const std::vector<PointSearch::Hit>& hits,
           const PointWriter& write) {
    if (hits.empty()) return;
    const PatchValues patch(solution.rank.discretization, solution.rank.patches[s],
                            solution.coefficients[s]);
    const Interruption interruption = Interruption::current();
    std::vector<double> values(width_ + 1, 1.0);
    for (const auto& [index, u] : hits) {
      interruption.throwIfWanted();
      write(patch, u, values.data());
      addScaled(1, values.data(), &sums_[values.size() * index], values.size());
    }
  }

  size_t width_;
  /// For each point the values, and then the number of patches.
  std::vector<double> sums_;
};

Means valuesAt(const Solution& solution, const std::vector<Point>& points) {
  const int components = solution.rank.discretization.problem.components();
  return {solution, points, components,
          [&](const PatchValues& patch, const Point& u, double* values) {
            std::copy_n(patch.function().valueAt(u).begin(), components, values);
          }};
}

Means quantitiesAt(const Solution& solution, const std::vector<Point>& points,
                   MissingValues& missing) {
  return {solution, points, valueCount(solution.rank.discretization.equation()),
          [&](const PatchValues& patch, const Point& u, double* values) {
            patch.writeMean(u, values, missing);
          }};
}

// Visits (key, position, entries) of the quantities that have a key. A vector has an entry for each
// coordinate.
template <class Visit>
void forEachKey(const Discretization& discretization, const Visit& visit) {
  int first = 0;
  for (const auto& [name, key, size] : discretization.equation().quantities) {
    if (!key.empty()) visit(key, first, size == 3 ? discretization.domain.coordinates() : size);
    first += size;
  }
}

}  // namespace

std::vector<std::optional<double>> evaluateAt(const Solution& solution,
                                              const std::vector<Point>& points) {
  const Means means = valuesAt(solution, points);
  return tabulated(points.size(), [&](size_t i) {
    return means.isInside(i) ? std::optional(means.at(i, 0)) : std::nullopt;
  });
}

std::vector<Probe> probesAt(const Solution& solution, const std::vector<Point>& points,
                            MissingValues& missing) {
  const Means means = quantitiesAt(solution, points, missing);
  return tabulated(points.size(), [&](size_t i) {
    Probe probe{points[i]};
    forEachKey(solution.rank.discretization, [&](const std::string& key, int first, int entries) {
      probe.values[key] =
          tabulated(means.isInside(i) ? entries : 0, [&](int k) { return means.at(i, first + k); });
    });
    return probe;
  });
}

std::map<std::string, Simulation::Samples> samplesAt(const Solution& solution,
                                                     const std::vector<Point>& points,
                                                     MissingValues* missing) {
  const Means means =
      missing != nullptr ? quantitiesAt(solution, points, *missing) : valuesAt(solution, points);
  std::map<std::string, Simulation::Samples> all;
  forEachKey(solution.rank.discretization, [&](const std::string& key, int first, int entries) {
    if (missing == nullptr && first > 0) return;
    Simulation::Samples& samples =
        all[key] = {entries, std::vector<double>(points.size() * entries)};
    for (size_t i = 0; i < points.size(); ++i)
      for (int k = 0; k < entries; ++k) samples.values[i * entries + k] = means.at(i, first + k);
  });
  return all;
}

}  // namespace Ieti::Details

#include "Ieti_ElementSize.hpp"

#include <limits>

#include "Ieti_DisjointSets.hpp"
#include "Ieti_Entity.hpp"

namespace Ieti::Details {
namespace {

// The longest of the parameter lines in direction k through the patch's edges and middles.
double lengthOfSpan(const Patch& patch, int k, double from, double to) {
  constexpr int steps = 16;
  return maxOver(indicesIn(entityGrid(patch.dimension)).layer(k, 0), [&](const Entity& start) {
    Point u = middleOf(start), previous{};
    double length = 0;
    for (int step = 0; step <= steps; ++step) {
      u[k] = from + (to - from) * step / steps;
      const Point x = patch.map(u).x;
      if (step > 0) length += norm(x - previous);
      previous = x;
    }
    return length;
  });
}

/// The knot spans of all patches and directions, numbered in one sequence.
struct Spans {
  explicit Spans(const Domain& domain) : starts(domain.size()) {
    for (int p = 0; p < domain.size(); ++p)
      for (int k = 0; k < domain.dimension(); ++k) {
        starts[p][k] = count(lengths);
        const std::vector<double> breaks = domain.patch(p).basis[k].breaks();
        for (size_t b = 1; b < breaks.size(); ++b)
          lengths.push_back(lengthOfSpan(domain.patch(p), k, breaks[b - 1], breaks[b]));
      }
  }

  /// For each span, the first of those that must be cut alike.
  std::vector<int> classes(const Domain& domain) const {
    DisjointSets sets(lengths.size());
    for (const auto& [first, second, orientation] : domain.topology.interfaces)
      for (int k = 0; k < domain.dimension(); ++k) {
        const int l = orientation.axis[k], spans = domain.patch(first.patch).basis[k].spans();
        if (k == first.direction() || domain.patch(second.patch).basis[l].spans() != spans)
          continue;
        for (int s = 0; s < spans; ++s)
          sets.unite(starts[first.patch][k] + s,
                     starts[second.patch][l] + (orientation.flip[k] ? spans - 1 - s : s));
      }
    return sets.representatives();
  }

  std::vector<Index> starts;
  std::vector<double> lengths;
};

}  // namespace

std::vector<std::array<std::vector<int>, 3>> subdivisionsForSize(const Domain& domain,
                                                                 double elementSize) {
  const Spans spans(domain);
  const std::vector<int> classOf = spans.classes(domain);
  std::vector<double> longest(classOf.size(), 0.0);
  for (size_t s = 0; s < classOf.size(); ++s)
    longest[classOf[s]] = std::max(longest[classOf[s]], spans.lengths[s]);

  std::vector<std::array<std::vector<int>, 3>> subdivisions(domain.size());
  for (int p = 0; p < domain.size(); ++p)
    for (int k = 0; k < domain.dimension(); ++k)
      subdivisions[p][k] = tabulated(domain.patch(p).basis[k].spans(), [&](int s) {
        const double parts = std::round(longest[classOf[spans.starts[p][k] + s]] / elementSize);
        return static_cast<int>(std::clamp<double>(parts, 1, std::numeric_limits<int>::max()));
      });
  return subdivisions;
}

}  // namespace Ieti::Details

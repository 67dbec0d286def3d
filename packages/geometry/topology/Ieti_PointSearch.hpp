#pragma once

#include <functional>
#include "Ieti_Patch.hpp"

namespace Ieti::Details {

/// Finds which of many points lie on a patch, and at which parameters.
class PointSearch {
 public:
  /// Points outside `domain`, or not finite, are never found.
  PointSearch(const std::vector<Point>& points, const Box& domain);

  struct Hit {
    /// Its position among the given points.
    int index;
    Point u;
  };
  /// They are those that Patch::parameterOf accepts, each once. Neighbours in the list are mostly
  /// near each other.
  std::vector<Hit> on(const Patch& patch);

 private:
  struct Entry {
    Point x;
    int index;
    /// The number of the latest search that has found it.
    int search = 0;
  };

  Index bucketOf(const Point& x) const;
  template <class Visit>
  void forEachIn(const Box& box, const Visit& visit);
  /// `part` is the patch on that range of its parameters.
  void searchCell(const Patch& patch, const Patch& part, const Box& range, std::vector<Hit>& hits);
  void searchCells(const Patch& patch, const Patch& part, Box range, int k,
                   const ParameterGrid& cells, std::vector<Hit>& hits);

  /// A uniform grid of buckets covers the points, which are sorted by those.
  Box box_;
  Index buckets_{1, 1, 1};
  Point bucketsPerLength_{};
  std::vector<int> starts_;
  std::vector<Entry> entries_;
  int search_ = 0;
  /// How far from the patch a point of it may lie.
  double margin_ = 0;
};

}  // namespace Ieti::Details

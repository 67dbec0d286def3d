#pragma once

#include <vector>

#include "Ieti_Point.hpp"

namespace Ieti::Details {

/// A bounding volume hierarchy: finds the boxes that overlap a given one in logarithmic time.
class BoxTree {
 public:
  explicit BoxTree(std::vector<Box> boxes)
      : boxes_(std::move(boxes)), order_(indicesBelow(boxes_.size())), hulls_(boxes_.size()) {
    build(0, count(boxes_));
  }

  std::vector<int> overlapping(const Box& box) const {
    std::vector<int> found;
    search(box, 0, count(boxes_), found);
    std::sort(found.begin(), found.end());
    return found;
  }

 private:
  // The node for [begin, end) is the middle position; it holds one box and the hull of all.
  void build(int begin, int end) {
    if (begin == end) return;
    const int middle = (begin + end) / 2;
    Box centres;
    for (int i = begin; i < end; ++i) {
      hulls_[middle].include(boxes_[order_[i]]);
      centres.include(boxes_[order_[i]].centre());
    }
    const int k = indexOf(centres.extent(), maxOf(centres.extent()));
    std::nth_element(order_.begin() + begin, order_.begin() + middle, order_.begin() + end,
                     [&](int a, int b) { return boxes_[a].centre()[k] < boxes_[b].centre()[k]; });
    build(begin, middle);
    build(middle + 1, end);
  }

  void search(const Box& box, int begin, int end, std::vector<int>& found) const {
    const int middle = (begin + end) / 2;
    if (begin == end || !hulls_[middle].overlaps(box)) return;
    if (boxes_[order_[middle]].overlaps(box)) found.push_back(order_[middle]);
    search(box, begin, middle, found);
    search(box, middle + 1, end, found);
  }

  std::vector<Box> boxes_;
  std::vector<int> order_;
  std::vector<Box> hulls_;
};

}  // namespace Ieti::Details

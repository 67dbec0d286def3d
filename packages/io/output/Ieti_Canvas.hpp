#pragma once

#include <cstdint>
#include <functional>
#include <ostream>
#include <string>
#include <vector>

#include "Ieti_Point.hpp"

namespace Ieti::Details {

/// Red, green and blue from 0 to 1.
using Colour = Point;

/// A depth-buffered, antialiased raster. Positions are (column, row, depth) with depth from 0,
/// nearest, to 1.
class Canvas {
 public:
  Canvas(int width, int height);

  /// `shade` gets the barycentric coordinates of each pixel.
  template <class Shade>
  void fillTriangle(const std::array<Point, 3>& corners, const Shade& shade) {
    const Point a = corners[0], b = corners[1] - a, c = corners[2] - a;
    const double area = b[0] * c[1] - b[1] * c[0];
    if (area == 0) return;
    forEachSample(boxOf(corners), [&](double x, double y, uint64_t& sample) {
      const double s = ((x - a[0]) * c[1] - (y - a[1]) * c[0]) / area,
                   t = (b[0] * (y - a[1]) - b[1] * (x - a[0])) / area;
      if (std::min({s, t, 1 - s - t}) >= -1e-9)
        sample = std::min(sample, pack(a[2] + s * b[2] + t * c[2], shade(Point{1 - s - t, s, t})));
    });
  }
  void drawLine(const Point& from, const Point& to, double width, const Colour& colour);
  /// Digits, ". : - + _ M", and the small letters, in front of everything.
  /// `anchor` is 0 to start at `at`, 0.5 to centre there. A white halo keeps it legible over lines.
  void drawText(const std::string& text, const Point& at, double height, double anchor,
                const Colour& colour, bool hasHalo = false);
  bool isVisible(const Point& at) const;
  /// The pictures in rows, each at half its size and under its caption. `pictureAt` makes them one
  /// at a time, and all must have about the same size.
  static Canvas gallery(const std::vector<std::string>& captions,
                        const std::function<Canvas(int)>& pictureAt);

  /// Depth lies in the high bits, so the element-wise minimum merges two canvases.
  std::vector<uint64_t>& samples() { return samples_; }
  void writePng(std::ostream& out) const;

 private:
  static constexpr int oversampling = 2;
  static uint64_t pack(double depth, const Colour& colour);

  template <class Visit>
  void forEachSample(const Box& box, const Visit& visit) {
    const auto clamped = [](double position, int size) {
      return static_cast<int>(std::clamp(position * oversampling, 0.0, size * oversampling - 1.0));
    };
    for (int j = clamped(box.lower[1], height_); j <= clamped(box.upper[1], height_); ++j)
      for (int i = clamped(box.lower[0], width_); i <= clamped(box.upper[0], width_); ++i)
        visit((i + 0.5) / oversampling, (j + 0.5) / oversampling,
              samples_[i + j * width_ * oversampling]);
  }

  int width_, height_;
  std::vector<uint64_t> samples_;
};

}  // namespace Ieti::Details

#include "Ieti_Plot.hpp"

#include <cmath>
#include <iomanip>

#include "Ieti_Collective.hpp"
#include "Ieti_Text.hpp"

namespace Ieti::Details {
namespace {

constexpr Colour ink{0.1, 0.1, 0.12}, gridGrey{0.88, 0.88, 0.88};
constexpr std::array<Colour, 8> palette{{{0.05, 0.35, 0.75},
                                         {0.85, 0.35, 0.05},
                                         {0.1, 0.55, 0.3},
                                         {0.7, 0.1, 0.35},
                                         {0.45, 0.3, 0.7},
                                         {0.55, 0.4, 0.15},
                                         {0.1, 0.6, 0.7},
                                         {0.35, 0.35, 0.35}}};
/// The frame of the curves, in pixels.
constexpr double left = 120, right = 820, top = 45, bottom = 470;
constexpr double gridDepth = 0.9, curveDepth = 0.5, textHeight = 11, legendSpacing = 20;

/// A range of values between two pixels, with ticks at round numbers.
class Axis {
 public:
  Axis(Interval range, double from, double to) : range_(range), from_(from), to_(to) {
    // A range below this fraction of its values is round-off, and the curve is drawn flat.
    constexpr double flat = 1e-7;
    if (range.empty()) range_ = {0, 0};
    const double size = std::max(std::abs(range_.least), std::abs(range_.greatest));
    if (range_.length() <= flat * size || size < 1e-290) {
      const double room = size < 1e-290 ? 1 : size / 10;
      range_ = {range_.least - room, range_.greatest + room};
    }
    const double rough = range_.length() / 8, power = std::pow(10.0, std::floor(std::log10(rough)));
    spacing_ = power * (rough <= power ? 1 : rough <= 2 * power ? 2 : rough <= 5 * power ? 5 : 10);
  }

  void widenToTicks() {
    range_ = {spacing_ * std::floor(range_.least / spacing_ + slack),
              spacing_ * std::ceil(range_.greatest / spacing_ - slack)};
  }
  double pixelOf(double value) const {
    return from_ + (to_ - from_) * (value - range_.least) / range_.length();
  }
  std::vector<double> ticks() const {
    const double first = std::ceil(range_.least / spacing_ - slack),
                 last = std::floor(range_.greatest / spacing_ + slack);
    return tabulated(static_cast<size_t>(last - first) + 1,
                     [&](int k) { return (first + k) * spacing_; });
  }

 private:
  static constexpr double slack = 1e-6;
  Interval range_;
  double from_, to_, spacing_;
};

std::string labelOf(double tick) { return concat(std::setprecision(9), tick == 0 ? 0.0 : tick); }

void drawAxes(Canvas& canvas, const Axis& time, const Axis& value) {
  for (double tick : time.ticks()) {
    const double x = time.pixelOf(tick);
    canvas.drawLine({x, top, gridDepth}, {x, bottom, gridDepth}, 1, gridGrey);
    canvas.drawText(labelOf(tick), {x, bottom + 16, 0}, textHeight, 0.5, ink);
  }
  for (double tick : value.ticks()) {
    const double y = value.pixelOf(tick);
    canvas.drawLine({left, y, gridDepth}, {right, y, gridDepth}, 1, gridGrey);
    canvas.drawText(labelOf(tick), {left - 8, y, 0}, textHeight, 1, ink);
  }
  canvas.drawLine({left, bottom, 0}, {right, bottom, 0}, 1.2, ink);
  canvas.drawLine({left, top, 0}, {left, bottom, 0}, 1.2, ink);
  canvas.drawText("time", {(left + right) / 2, bottom + 42, 0}, textHeight + 1, 0.5, ink);
}

}  // namespace

Canvas plotOverTime(const std::vector<double>& times, const std::vector<Curve>& curves,
                    const std::string& title) {
  constexpr int legendRows = 22, legendWidth = 300, height = 540;
  Interval values;
  for (const Curve& curve : curves)
    for (double value : curve.values)
      if (std::isfinite(value)) values.include(value);
  const Axis time({times.front(), times.back()}, left, right);
  Axis value(values, bottom, top);
  value.widenToTicks();
  Canvas canvas(static_cast<int>(right) + legendWidth, height);
  drawAxes(canvas, time, value);
  canvas.drawText(title, {left, top - 22, 0}, textHeight + 1, 0, ink);
  for (int c = 0; c < count(curves); ++c) {
    const Colour& colour = palette[c % palette.size()];
    const auto pointAt = [&](size_t k) {
      return Point{time.pixelOf(times[k]), value.pixelOf(curves[c].values[k]), curveDepth};
    };
    for (size_t k = 1; k < times.size(); ++k)
      if (std::isfinite(curves[c].values[k - 1] + curves[c].values[k]))
        canvas.drawLine(pointAt(k - 1), pointAt(k), 2, colour);
    if (c >= legendRows) continue;
    const double y = top + legendSpacing * (c + 0.5);
    canvas.drawLine({right + 18, y, 0}, {right + 42, y, 0}, 3, colour);
    canvas.drawText(curves[c].label, {right + 50, y, 0}, textHeight - 1, 0, ink);
  }
  return canvas;
}

}  // namespace Ieti::Details

#include "Ieti_Symbols.hpp"

#include <set>

#include "Ieti_Text.hpp"

namespace Ieti::Details {
namespace {

// In pixels.
constexpr double symbolSize = 13, arrowLength = 32, spacing = 24, lineWidth = 1.8, legendLine = 26;
// In front of the body, and behind the text.
constexpr double symbolDepth = 0.1;

// The blue of the discontinuous interfaces is not among them.
Colour colourOf(int condition) {
  constexpr std::array<Colour, 7> colours{{{0.0, 0.5, 0.25},
                                           {0.9, 0.45, 0.0},
                                           {0.5, 0.2, 0.7},
                                           {0.0, 0.55, 0.65},
                                           {0.85, 0.1, 0.5},
                                           {0.45, 0.3, 0.1},
                                           {0.35, 0.35, 0.4}}};
  return colours[condition % colours.size()];
}

/// Draws with (a, b) as the distances along a unit vector from a point, and across it.
struct Pen {
  Point at(double a, double b) const {
    return {origin[0] + a * along[0] - b * along[1], origin[1] + a * along[1] + b * along[0],
            symbolDepth};
  }
  void line(const std::vector<std::array<double, 2>>& points) const {
    for (size_t k = 1; k < points.size(); ++k)
      canvas.drawLine(at(points[k - 1][0], points[k - 1][1]), at(points[k][0], points[k][1]),
                      lineWidth, colour);
  }
  void triangle(double tip, double base, double halfWidth) const {
    canvas.fillTriangle({at(tip, 0), at(base, halfWidth), at(base, -halfWidth)},
                        [&](const Point&) { return colour; });
  }

  Canvas& canvas;
  Colour colour;
  Point origin, along;
};

// A load that pushes ends at the body, and one that pulls starts there.
void drawArrow(const Pen& pen, double length, bool pushes) {
  constexpr double head = 8;
  const double tip = pushes ? 0 : length;
  pen.line({{tip - length, 0}, {tip - head / 2, 0}});
  pen.triangle(tip, tip - head, head / 2);
}

void drawShape(const Pen& pen, ConditionSymbols::Shape shape) {
  constexpr double s = symbolSize, w = 0.55 * symbolSize;
  if (shape == ConditionSymbols::Clamp) pen.triangle(0, s, w);
  if (shape == ConditionSymbols::Roller) {
    pen.line({{0, 0}, {s, w}, {s, -w}, {0, 0}});
    pen.line({{1.35 * s, w}, {1.35 * s, -w}});
  }
  if (shape == ConditionSymbols::Spring)
    pen.line({{0, 0},
              {0.3 * s, 0},
              {0.5 * s, w / 2},
              {0.8 * s, -w / 2},
              {1.1 * s, w / 2},
              {1.3 * s, 0},
              {1.6 * s, 0},
              {1.6 * s, w},
              {1.6 * s, -w}});
  if (shape == ConditionSymbols::Link)
    pen.line({{0, 0}, {w, w / 1.5}, {2 * w, 0}, {w, -w / 1.5}, {0, 0}});
}

// The visible places, at most one in each square of the spacing's size. The depth alone cannot tell
// the two faces of a thin wall apart, so those that face away count as hidden.
std::vector<ConditionSymbols::Place> shownPlaces(const Canvas& canvas,
                                                 const ConditionSymbols& condition,
                                                 const std::function<Point(const Point&)>& project,
                                                 double step) {
  constexpr double behind = 0.005;
  std::vector<ConditionSymbols::Place> shown;
  std::set<std::pair<long, long>> taken;
  for (const ConditionSymbols::Place& place : condition.places) {
    const Point at = project(place.x);
    const bool facesAway = project(place.x + step * place.outward)[2] > at[2] + behind;
    if (!facesAway && canvas.isVisible(at) &&
        taken.emplace(std::lround(at[0] / spacing), std::lround(at[1] / spacing)).second)
      shown.push_back(place);
  }
  return shown;
}

}  // namespace

void drawSymbols(Canvas& canvas, const ProblemSymbols& problem,
                 const std::function<Point(const Point&)>& project, double step) {
  constexpr double shortestArrow = 0.3, grazing = 0.2;
  const auto shown = mapped(problem.conditions, [&](const ConditionSymbols& each) {
    return shownPlaces(canvas, each, project, step);
  });
  for (int c = 0; c < count(shown); ++c) {
    const ConditionSymbols& condition = problem.conditions[c];
    const double longest = maxOver(
        condition.places, [](const auto& place) { return maxOver(place.directions, norm); });
    for (const auto& [x, outward, directions] : shown[c])
      for (const Point& direction : directions) {
        if (norm(direction) == 0) continue;
        const double cosine = dot(unit(direction), outward);
        const bool isArrow = condition.shape == ConditionSymbols::Arrow,
                   isInward = cosine < -grazing;
        // A shear is drawn just off its side.
        const Point origin =
            project(isArrow && std::abs(cosine) <= grazing ? x + (step / 4) * outward : x);
        const Point onCanvas =
            project(x + (isInward && !isArrow ? -step : step) * unit(direction)) - project(x);
        const Pen pen{canvas, colourOf(c), origin, unit({onCanvas[0], onCanvas[1], 0})};
        if (isArrow)
          drawArrow(pen, arrowLength * std::max(shortestArrow, norm(direction) / longest),
                    isInward);
        else
          drawShape(pen, condition.shape);
      }
  }
}

int legendHeightOf(const ProblemSymbols& problem) {
  return problem.conditions.empty()
             ? 0
             : static_cast<int>(legendLine * (count(problem.conditions) + 1.5));
}

void drawLegend(Canvas& canvas, const ProblemSymbols& problem, double left, double top) {
  constexpr double textHeight = 12;
  if (!problem.conditions.empty())
    canvas.drawText(problem.title, {left, top, 0}, textHeight, 0, {0.1, 0.1, 0.12});
  for (int c = 0; c < count(problem.conditions); ++c) {
    const ConditionSymbols& condition = problem.conditions[c];
    const Pen pen{canvas, colourOf(c), {left, top + legendLine * (c + 1), 0}, {1, 0, 0}};
    if (condition.shape == ConditionSymbols::Arrow) drawArrow(pen, 2 * symbolSize, false);
    drawShape(pen, condition.shape);
    canvas.drawText(lowerCase(condition.label), pen.origin + Point{3 * symbolSize, 0, 0},
                    textHeight, 0, pen.colour);
  }
}

}  // namespace Ieti::Details

#pragma once

#include <functional>
#include <string>

#include "Ieti_Canvas.hpp"

namespace Ieti::Details {

/// How a picture shows one boundary condition.
struct ConditionSymbols {
  /// A clamp holds all components, and a roller one direction.
  enum Shape { Clamp, Roller, Spring, Arrow, Link };

  struct Place {
    Point x;
    /// A unit vector that points away from the body.
    Point outward;
    /// One symbol is drawn along each. An arrow's length is that of its vector.
    std::vector<Point> directions;
  };

  std::string label;
  Shape shape;
  std::vector<Place> places{};
};

/// The conditions of one problem.
struct ProblemSymbols {
  std::string title;
  std::vector<ConditionSymbols> conditions;
};

/// Draws the symbols whose places are visible, in front of the body and not too close together.
/// `project` takes a point in space to the canvas; `step` is a short length in space.
void drawSymbols(Canvas& canvas, const ProblemSymbols& problem,
                 const std::function<Point(const Point&)>& project, double step);

/// The pixels that the legend takes.
int legendHeightOf(const ProblemSymbols& problem);
void drawLegend(Canvas& canvas, const ProblemSymbols& problem, double left, double top);

}  // namespace Ieti::Details

#include "Ieti_LineQuadrature.hpp"

#include "Ieti_Quadrature.hpp"

namespace Ieti::Details {
namespace {

// The ends of an element, and points in it that close in on t.
std::vector<double> gradedToward(double t, double from, double to) {
  constexpr int halvings = 24;
  std::vector<double> points{from, to, std::clamp(t, from, to)};
  for (int j = 0; j <= halvings; ++j)
    for (double sign : {-1, 1})
      points.push_back(std::clamp(t + sign * std::ldexp(to - from, -j), from, to));
  sortUnique(points);
  return points;
}

}  // namespace

LineQuadrature::LineQuadrature(const PatchDatum& datum, const Point& u, int k, bool ofReciprocal) {
  constexpr int pointsPerPiece = 3, mostElements = 32;
  const double length = datum.lengthAt(u, k);
  const auto integrate = [&](double from, double to, int points, double& magnitude) {
    const Rule& rule = gaussRule(points);
    return sumOver(indicesBelow(points), [&](int q) {
      const double value = datum.at(u, k, from + rule.nodes[q] * (to - from)).value;
      const double term =
          rule.weights[q] * (to - from) * length * (ofReciprocal ? 1 / value : value);
      magnitude += std::abs(term);
      return term;
    });
  };
  const std::vector<double>& breaks = datum.breaks(k);
  const int elements = count(breaks) - 1, own = spanOf(breaks, u[k]), first = std::max(0, own - 1),
            end = std::min(elements, own + 2);
  for (int e = first; e < end; ++e) {
    double unused = 0,
           difference = integrate(breaks[e], breaks[e + 1], datum.space.assemblyPoints, unused);
    const std::vector<double> points = gradedToward(u[k], breaks[e], breaks[e + 1]);
    for (size_t j = 1; j < points.size(); ++j)
      difference -= integrate(points[j - 1], points[j], pointsPerPiece, size);
    error += std::abs(difference);
  }
  const int step = 1 + elements / mostElements;
  for (const auto& [from, to] : {std::pair(0, first), std::pair(end, elements)})
    for (int e = from; e < to; e += step)
      integrate(breaks[e], breaks[std::min(to, e + step)], 2, size);
}

}  // namespace Ieti::Details

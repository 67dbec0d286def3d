#include "Shapes.hpp"

namespace Ieti::Testing {

Patch arcPatch(const Point& inner, const Point& outer, double from, double to) {
  const double half = (to - from) / 2;
  Patch patch{2, {{{2, {0, 0, 0, 1, 1, 1}}, {1, {0, 0, 1, 1}}, {}}}, {}, {}, ""};
  for (const Point& axes : {inner, outer})
    for (int k = 0; k < 3; ++k) {
      const double weight = patch.weights.emplace_back(k == 1 ? std::cos(half) : 1);
      patch.points.push_back({axes[0] * std::cos(from + k * half) / weight,
                              axes[1] * std::sin(from + k * half) / weight, 0});
    }
  return patch;
}

std::vector<Patch> ringSector(double inner, double outer, double from, double to, int patches) {
  const double step = (to - from) / patches;
  return tabulated(patches, [&](int p) {
    return arcPatch({inner, inner, 0}, {outer, outer, 0}, from + p * step, from + (p + 1) * step);
  });
}

std::vector<Patch> diskSector(double angle) {
  const auto polar = [](double radius, double phi) {
    return Point{radius * std::cos(phi), radius * std::sin(phi), 0};
  };
  const std::array<Point, 3> corners{polar(0.5, 0), polar(0.65, angle / 2), polar(0.5, angle)};
  std::vector<Patch> patches{quadrilateral({{}, corners[0], corners[2], corners[1]})};
  for (int half = 0; half < 2; ++half) {
    Patch& patch = patches.emplace_back(ringSector(1, 1, 0, angle, 2)[half]);
    for (int k = 0; k < 3; ++k) {
      patch.points[k] = corners[half] + (k / 2.0) * (corners[half + 1] - corners[half]);
      patch.weights[k] = 1;
    }
  }
  return patches;
}

Patch revolved(const Patch& section, double angle) {
  const Patch arc = arcPatch({1, 1, 0}, {1, 1, 0}, 0, angle);
  Patch solid{3, {section.basis[0], section.basis[1], arc.basis[0]}, {}, {}, ""};
  for (int k = 0; k < 3; ++k)
    for (size_t i = 0; i < section.points.size(); ++i) {
      const Point& x = section.points[i];
      solid.points.push_back({x[0] * arc.points[k][0], x[1], x[0] * arc.points[k][1]});
      solid.weights.push_back(arc.weights[k] * (section.rational() ? section.weights[i] : 1));
    }
  return solid;
}

std::vector<Patch> extruded(const std::vector<Patch>& patches, double height) {
  return mapped(patches, [&](const Patch& patch) { return patch.extruded(height); });
}

Settings material(double young, double poisson) {
  return elasticity + Settings{{"Problem/Young Modulus", formatReal(young)},
                               {"Problem/Poisson Ratio", formatReal(poisson)}};
}

Settings roller(const std::string& sides, const std::string& components, const std::string& value) {
  return condition(components, "Dirichlet", sides, value, {{"Components", components}});
}

Settings atPoints(const std::string& name, const std::string& type, const std::string& points,
                  const std::string& value, const Settings& more) {
  return condition(name, type, "", value, more + Settings{{"Points", points}});
}

Settings probes(const std::string& points) { return {{"Output/Probes", points}}; }

Settings probes(const std::vector<Point>& points, int coordinates) {
  const auto textOf = [&](const Point& x) {
    return join(tabulated(coordinates, [&](int k) { return formatReal(x[k]); }), " ");
  };
  return probes(join(mapped(points, textOf), "; "));
}

Settings asHeat(const Settings& problem) {
  Settings heat;
  for (const auto& [path, value] : problem)
    heat[replaced(path, "Problem/", "Problem/Heat/")] = value;
  return heat;
}

Point netTotalOf(const Results& results) {
  Point net{};
  for (const auto& [name, total] : results.boundaryTotals)
    addScaled(1, total.data(), net.data(), total.size());
  return net;
}

}  // namespace Ieti::Testing

#include "Ieti_Generators.hpp"

namespace Ieti::Details {
namespace {

KnotVector bezier(int degree) {
  KnotVector basis{degree, std::vector<double>(degree + 1, 0.0)};
  basis.knots.insert(basis.knots.end(), degree + 1, 1.0);
  return basis;
}

Point polar(double radius, double angle) {
  return {radius * std::cos(angle), radius * std::sin(angle), 0};
}

/// A rational quadratic curve.
struct Curve {
  KnotVector basis = bezier(2);
  std::vector<Point> points;
  std::vector<double> weights;
};

// The circular arc from a to b that turns left by `angle`; 0 gives the straight line.
Curve arc(const Point& a, const Point& b, double angle) {
  const Point chord = b - a;
  const Point apex = 0.5 * (a + b) + 0.5 * std::tan(angle / 2) * Point{chord[1], -chord[0], 0};
  return {bezier(2), {a, apex, b}, {1, std::cos(angle / 2), 1}};
}

Curve circularArc(double radius, double from, double to, int spans) {
  Curve curve{{2, {0, 0, 0}}, {polar(radius, from)}, {1}};
  for (int s = 1; s <= spans; ++s) {
    const Curve piece = arc(curve.points.back(), polar(radius, from + (to - from) * s / spans),
                            (to - from) / spans);
    curve.points.insert(curve.points.end(), piece.points.begin() + 1, piece.points.end());
    curve.weights.insert(curve.weights.end(), piece.weights.begin() + 1, piece.weights.end());
    curve.basis.knots.insert(curve.basis.knots.end(), s < spans ? 2 : 3,
                             static_cast<double>(s) / spans);
  }
  return curve;
}

// Side 3 is `from` and side 4 is `to`.
void addRuledPatch(Multipatch& geometry, const Curve& from, const Curve& to) {
  Patch patch{2, {from.basis, bezier(1), {}}, from.points, from.weights, geometry.source};
  append(patch.points, to.points);
  append(patch.weights, to.weights);
  geometry.patches.push_back(std::move(patch));
}

void nameSideOfLastPatch(Multipatch& geometry, const std::string& name, int side) {
  geometry.namedBoundaries[name].push_back({count(geometry.patches) - 1, side});
}

Multipatch emptyGeometry(int dimension, const std::string& name) {
  Multipatch geometry;
  geometry.dimension = dimension;
  geometry.source = "the built-in " + name;
  return geometry;
}

Point warped(const Point& x, int dimension, double warp) {
  Point y = x;
  for (int k = 0; k < dimension; ++k) {
    double shift = warp * std::sin(pi * x[k]) * std::sin(2 * pi * x[(k + 1) % dimension] + k);
    if (dimension == 3) shift *= std::cos(2 * x[(k + 2) % 3] - 0.5);
    y[k] += shift;
  }
  return y;
}

// The unit disk as a square and four patches around it, whose side 4 is the outline. The second
// faces +x.
std::vector<Patch> diskPatches() {
  constexpr double core = 0.62;
  Multipatch disk;
  const auto corner = [](double radius, int c) { return polar(radius, pi / 2 * c - pi / 4); };
  Patch& square = disk.patches.emplace_back(Patch{2, {bezier(2), bezier(2), {}}, {}, {}, ""});
  const std::vector<double> weights = arc({}, {1, 0, 0}, pi / 2).weights;
  for (const Index& i : indicesIn({3, 3, 1})) {
    square.points.push_back(core / std::sqrt(2.0) * Point{i[0] - 1.0, i[1] - 1.0, 0});
    square.weights.push_back(weights[i[0]] * weights[i[1]]);
  }
  for (int c = 0; c < 4; ++c) {
    Curve side = arc(corner(core, c), corner(core, c + 1), 0);
    side.weights = weights;
    addRuledPatch(disk, side, arc(corner(1, c), corner(1, c + 1), pi / 2));
  }
  return disk.patches;
}

/// A cross-section of a body in the x-z plane: its centre, and its half axes in and across the
/// plane.
struct Station {
  double x, z, width, thickness;
};

// Quadratic, with the stations as control sections. The section's x points to the left of the way.
Patch swept(const Patch& section, const std::vector<Station>& stations) {
  Patch patch{3, section.basis, {}, {}, ""};
  patch.basis[2] = bezier(2).refined(2, count(stations) - 2, false);
  for (int s = 0; s < count(stations); ++s) {
    const Station &before = stations[std::max(0, s - 1)], &at = stations[s],
                  &after = stations[std::min(s + 1, count(stations) - 1)];
    const Point left = unit({before.z - after.z, 0, after.x - before.x});
    for (const Point& point : section.points)
      patch.points.push_back(Point{at.x, at.thickness * point[1], at.z} +
                             at.width * point[0] * left);
    append(patch.weights, section.weights);
  }
  return patch;
}

// The nozzle's wall between two angles, and between two distances from the gas.
Patch nozzleWall(double from, double to, double inner, double outer) {
  // Control points (z, radius) of the contour: the chamber, the throat and the bell.
  constexpr std::array<std::array<double, 2>, 5> contour{
      {{0, 0.056}, {0.016, 0.055}, {0.046, 0.028}, {0.08, 0.05}, {0.105, 0.058}}};
  Patch patch{
      3, {bezier(2), bezier(1), bezier(2).refined(2, count(contour) - 2, false)}, {}, {}, ""};
  for (const auto& [z, radius] : contour)
    for (double depth : {inner, outer}) {
      const Curve curve = arc(polar(radius + depth, from), polar(radius + depth, to), to - from);
      for (const Point& x : curve.points) patch.points.push_back(x + Point{0, 0, z});
      append(patch.weights, curve.weights);
    }
  return patch;
}

}  // namespace

Multipatch makeGrid(const Index& counts, double warp) {
  const int dimension = counts[2] > 0 ? 3 : 2;
  const Index cells{counts[0], counts[1], std::max(1, counts[2])};
  const std::array<const char*, 6> names{"left", "right", "front", "back", "bottom", "top"};
  const int degree = warp == 0 ? 1 : 2;
  Multipatch geometry = emptyGeometry(dimension, "grid");
  for (const Index& cell : indicesIn(cells)) {
    Patch patch{dimension, {}, {}, {}, geometry.source};
    for (int k = 0; k < dimension; ++k) patch.basis[k] = bezier(degree);
    for (const Index& i : indicesIn(patch.size())) {
      Point x{};
      for (int k = 0; k < dimension; ++k)
        x[k] = static_cast<double>(cell[k] * degree + i[k]) / (cells[k] * degree);
      patch.points.push_back(warped(x, dimension, warp));
    }
    geometry.patches.push_back(std::move(patch));
    for (int s = 0; s < 2 * dimension; ++s)
      if (cell[s / 2] == (s % 2 == 0 ? 0 : cells[s / 2] - 1))
        nameSideOfLastPatch(geometry, names[s], s);
  }
  return geometry;
}

Multipatch makeAnnulus(int around, int across) {
  Multipatch geometry = emptyGeometry(2, "annulus");
  const int spans = (around + 3) / around;
  for (const Index& i : indicesIn({around, across, 1})) {
    const auto edge = [&](int ring) {
      return circularArc(1 + static_cast<double>(ring) / across, 2 * pi * i[0] / around,
                         2 * pi * (i[0] + 1) / around, spans);
    };
    addRuledPatch(geometry, edge(i[1]), edge(i[1] + 1));
    if (i[1] == 0) nameSideOfLastPatch(geometry, "inner", 2);
    if (i[1] == across - 1) nameSideOfLastPatch(geometry, "outer", 3);
  }
  return geometry;
}

Multipatch makeFlower() {
  constexpr int petals = 5;
  constexpr double half = pi / petals, inner = 0.5, outer = 1.5, holeCentre = 1.22,
                   holeRadius = 0.3;
  // Anticlockwise around a petal: along a neighbour, the centre, the other neighbour, the outline.
  constexpr std::array<double, 4> turn{0, -2 * half, 0, 0.78 * pi};
  constexpr std::array<double, 5> holeAngle{0.42 * pi, 0.8 * pi, 1.2 * pi, 1.58 * pi, 2.42 * pi};
  Multipatch geometry = emptyGeometry(2, "flower");
  for (int petal = 0; petal < petals; ++petal) {
    const double axis = pi / 2 + 2 * half * petal;
    const std::array<Point, 4> corner{polar(outer, axis + half), polar(inner, axis + half),
                                      polar(inner, axis - half), polar(outer, axis - half)};
    const auto onHole = [&](int c) {
      return polar(holeCentre, axis) + polar(holeRadius, axis + holeAngle[c]);
    };
    for (int c = 0; c < 4; ++c) {
      addRuledPatch(geometry, arc(onHole(c), onHole(c + 1), holeAngle[c + 1] - holeAngle[c]),
                    arc(corner[c], corner[(c + 1) % 4], turn[c]));
      nameSideOfLastPatch(geometry, "holes", 2);
      if (c % 2 == 1) nameSideOfLastPatch(geometry, c == 1 ? "centre" : "rim", 3);
    }
  }
  return geometry;
}

Multipatch makeHook() {
  constexpr int segments = 5;
  const std::vector<Station> stations{
      {0, 4.4, 0.42, 0.42},       {0, 3.9, 0.42, 0.42},      {0, 3, 0.42, 0.42},
      {-0.3, 2.15, 0.48, 0.42},   {-1.25, 1.35, 0.58, 0.42}, {-1.85, 0.15, 0.68, 0.44},
      {-1.35, -1.25, 0.66, 0.44}, {0.05, -1.8, 0.6, 0.42},   {1.3, -1.15, 0.48, 0.36},
      {1.6, 0.05, 0.34, 0.28},    {1.45, 0.85, 0.22, 0.2},   {1.55, 1.3, 0.12, 0.12}};
  Multipatch geometry = emptyGeometry(3, "hook");
  const std::vector<Patch> sections = diskPatches();
  for (int segment = 0; segment < segments; ++segment)
    for (int part = 0; part < count(sections); ++part) {
      const Patch whole = swept(sections[part], stations);
      const std::vector<double> breaks = whole.basis[2].breaks();
      const int spans = (count(breaks) - 1) / segments;
      geometry.patches.push_back(
          whole.restricted(2, breaks[spans * segment], breaks[spans * (segment + 1)]));
      geometry.patches.back().place = geometry.source;
      if (segment == 0) nameSideOfLastPatch(geometry, "shank", 4);
      if (segment + 1 == segments) nameSideOfLastPatch(geometry, "tip", 5);
      if (part > 0) nameSideOfLastPatch(geometry, part == 1 ? "inner" : "outer", 3);
    }
  return geometry;
}

Multipatch makeNozzle() {
  constexpr int channels = 6;
  constexpr double pitch = pi / 2 / channels, rib = 0.4 * pitch;
  // The distances of the layers' borders from the gas.
  constexpr std::array<double, 4> depth{0, 0.003, 0.009, 0.013};
  enum Layer { Liner, Ribs, Jacket };

  Multipatch geometry = emptyGeometry(3, "nozzle");
  for (const Layer layer : {Liner, Ribs, Jacket})
    for (int part = 0; part < 2 * channels; ++part) {
      const int channel = part / 2;
      const bool isAtRib = part % 2 == 0;
      if (layer == Ribs && !isAtRib) continue;
      const double from = pi / 2 + channel * pitch;
      geometry.patches.push_back(nozzleWall(isAtRib ? from : from + rib,
                                            isAtRib ? from + rib : from + pitch, depth[layer],
                                            depth[layer + 1]));
      geometry.patches.back().place = geometry.source;
      const auto name = [&](bool has, const char* boundary, int side) {
        if (has) nameSideOfLastPatch(geometry, boundary, side);
      };
      name(layer != Ribs && part == 0, "start", 0);
      name(layer != Ribs && part + 1 == 2 * channels, "end", 1);
      name(layer == Liner, "gas", 2);
      name(layer == Jacket, "outside", 3);
      name(!isAtRib, "coolant", layer == Liner ? 3 : 2);
      for (int side : {0, 1}) name(layer == Ribs, "coolant", side);
      name(true, "inlet", 4);
      name(true, "exit", 5);
    }
  return geometry;
}

}  // namespace Ieti::Details

#include "Ieti_GeometryReader.hpp"

#include "Ieti_Array.hpp"
#include "Ieti_FileFormats.hpp"
#include "Ieti_Precision.hpp"
#include "Ieti_Text.hpp"

namespace Ieti::Details {
namespace {

template <class Visit>
void forEachControlPoint(Multipatch& geometry, const Visit& visit) {
  for (Patch& patch : geometry.patches)
    for (Point& point : patch.points) visit(point);
}

// The unit vector along the longest of the control points' offsets, after `project`.
template <class Project>
std::pair<Point, double> longestOffset(Multipatch& geometry, const Project& project) {
  const Point origin = geometry.patches[0].points[0];
  Point longest{};
  forEachControlPoint(geometry, [&](const Point& x) {
    if (norm(project(x - origin)) > norm(longest)) longest = project(x - origin);
  });
  return {unit(longest), norm(longest)};
}

// Surfaces in a coordinate plane keep their other two coordinates; any other plane is turned into
// the x-y plane. What lies in no plane stays a surface in space.
void flattenIfPlanar(Multipatch& geometry) {
  Box box;
  forEachControlPoint(geometry, [&](const Point& x) { box.include(x); });
  const Point extent = box.upper - box.lower;
  for (int k = 2; k >= 0; --k) {
    if (extent[k] > 1e-6 * box.diameter()) continue;
    geometry.movedIntoPlane = k < 2 || std::abs(box.centre()[2]) > 1e-6 * box.diameter();
    forEachControlPoint(geometry, [&](Point& x) { x = {x[k == 0 ? 1 : 0], x[k == 2 ? 1 : 2], 0}; });
    if (k < 2)
      geometry.warnings.push_back(concat(geometry.source,
                                         ": the domain lies in a plane of constant ", "xy"[k],
                                         "; its other two coordinates become x and y"));
    return;
  }
  const Point first = longestOffset(geometry, [](const Point& d) { return d; }).first;
  const auto across =
      longestOffset(geometry, [&](const Point& d) { return d - dot(d, first) * first; });
  const Point second = across.first, normal = cross(first, second);
  const double height =
      longestOffset(geometry, [&](const Point& d) { return dot(d, normal) * normal; }).second;
  if (height > 2e-4 * across.second) {
    for (Patch& patch : geometry.patches) patch.surface = true;
    return;
  }
  forEachControlPoint(geometry, [&](Point& x) { x = {dot(x, first), dot(x, second), 0}; });
  geometry.movedIntoPlane = true;
  geometry.warnings.push_back(geometry.source +
                              ": the domain lies in a tilted plane and was turned into the x-y "
                              "plane; formulas see the turned coordinates");
}

Multipatch readAnyFormat(const TextFile& file) {
  if (file.kind() == TextFile::Kind::Xml) return readGismo(file);
  if (isSplineJson(file)) return readSplineJson(file);
  WordReader words(file);
  if (words.peek() == "MFEM") return readMfem(file);
  const auto first = parseInteger(withoutSeparator(words.peek()));
  if (!first) refuseFormat(words.place(), file.name(), "its content is not recognized");
  return *first >= 100 ? readGoTools(file) : readGeoPdes(file);
}

}  // namespace

void checkDimensions(const std::string& place, int parametric, int physical) {
  if (parametric == 1)
    refuse(
        place,
        ": the file holds curves only; Ieti needs surface or volume patches that fill the domain");
  if (parametric < 2 || parametric > physical || physical > 3)
    refuse(place, ": a patch with ", parametric, " parameters and ", physical,
           " coordinates is neither a surface nor a volume");
}

Multipatch withoutCurves(std::vector<Patch> patches) {
  const auto isCurve = [](const Patch& patch) { return patch.dimension == 1; };
  Multipatch geometry;
  if (const int first = firstWhere(patches, isCurve); first < count(patches)) {
    if (allOf(patches, isCurve)) checkDimensions(patches[first].place, 1, 2);
    geometry.warnings.push_back(patches[first].place + ": curves are ignored");
  }
  eraseIf(patches, isCurve);
  geometry.dimension = patches[0].dimension;
  geometry.patches = std::move(patches);
  return geometry;
}

void readWeightedPoints(WordReader& words, double size, int coordinates, bool rational,
                        const std::string& name, Patch& patch) {
  const std::string what = "the control points of " + name;
  while (static_cast<double>(patch.points.size()) < size) {
    Point& point = patch.points.emplace_back();
    for (int c = 0; c < coordinates; ++c) point[c] = words.real(what);
    if (rational) patch.weights.push_back(words.real(what));
  }
}

void dehomogenize(Patch& patch) {
  for (size_t i = 0; i < patch.weights.size(); ++i)
    if (patch.weights[i] > 0) patch.points[i] = patch.points[i] / patch.weights[i];
}

std::vector<Point> pointsFrom(const std::vector<double>& values, int coordinates, bool byPoints) {
  std::vector<Point> points(values.size() / coordinates);
  for (size_t i = 0; i < points.size(); ++i)
    for (int c = 0; c < coordinates; ++c)
      points[i][c] = values[byPoints ? i * coordinates + c : c * points.size() + i];
  return points;
}

Side checkedSide(const std::string& place, const Multipatch& geometry, int patch, int side) {
  if (side < 1 || side > 2 * geometry.dimension)
    refuse(place, ": side ", side, " does not exist; sides count from 1 to ",
           2 * geometry.dimension);
  return {patch, side - 1};
}

void normalizeGeometry(Multipatch& geometry) {
  const Precision precision = precisionOf(geometry.patches);
  for (Patch& patch : geometry.patches) {
    patch.precision = precision;
    if (patch.dimension != geometry.dimension)
      refuse(patch.place, ": the geometry mixes surfaces and volumes");
    patch = normalized(std::move(patch));
  }
  if (geometry.dimension == 2) flattenIfPlanar(geometry);
}

Multipatch readGeometry(const TextFile& file) {
  Multipatch geometry = readAnyFormat(file);
  geometry.source = file.name();
  normalizeGeometry(geometry);
  return geometry;
}

}  // namespace Ieti::Details

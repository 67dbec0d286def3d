#include <cstring>
#include "Ieti_Base64.hpp"
#include "Ieti_GeometryReader.hpp"
#include "Ieti_JsonFile.hpp"
#include "Ieti_SplineFunction.hpp"

namespace Ieti::Details {
namespace {

constexpr int mostPoints = 1 << 28;

bool isSolution(const JsonValue& spline) {
  const std::optional<JsonValue> name = spline.find("name");
  return name && name->isText() && name->text() == solutionLabel;
}

std::vector<double> decodedReals(const JsonValue& value) {
  const std::optional<std::string> bytes = decodeBase64(value.text());
  if (!bytes || bytes->empty() || bytes->size() % sizeof(double) != 0)
    value.refuseIt("this is not base64 of doubles");
  std::vector<double> reals(bytes->size() / sizeof(double));
  std::memcpy(reals.data(), bytes->data(), bytes->size());
  return reals;
}

// From rows of that width, or from base64. Rows of one number may stand without their brackets.
std::vector<double> rowsOf(const JsonValue& value, int width) {
  if (value.isText()) {
    std::vector<double> reals = decodedReals(value);
    if (count(reals) % width != 0) value.refuseIt(reals.size(), " numbers make no rows of ", width);
    return reals;
  }
  const std::vector<JsonValue> rows = value.items();
  if (width == 1 && (rows.empty() || !rows[0].isList())) return value.reals();
  std::vector<double> all;
  for (const JsonValue& row : rows) {
    const std::vector<double> reals = row.reals();
    if (count(reals) != width) row.refuseIt("has ", reals.size(), " numbers, not ", width);
    append(all, reals);
  }
  return all;
}

int widthOf(const JsonValue& points) {
  const std::vector<JsonValue> rows = points.items();
  if (rows.empty()) points.refuseIt("there are no points");
  return count(rows[0].reals());
}

// A Bézier spline has no knots.
Patch readSplinepy(const JsonValue& spline) {
  const std::vector<JsonValue> degrees = spline["degrees"].items();
  Patch patch{count(degrees), {}, {}, {}, spline.place()};
  if (patch.dimension == 1) return patch;
  const JsonValue points = spline["control_points"];
  const int coordinates = points.isText() ? spline["dim"].integer(1, 1000) : widthOf(points);
  checkDimensions(patch.place, patch.dimension, coordinates);
  const std::optional<JsonValue> knots = spline.find("knot_vectors"),
                                 type = spline.find("SplineType");
  if (!knots && type && type->text().find("Bezier") == std::string::npos)
    spline.refuseIt("knot_vectors is missing");
  if (knots && knots->items().size() != degrees.size())
    knots->refuseIt("there must be one for each degree");
  for (int k = 0; k < patch.dimension; ++k) {
    const int degree = degrees[k].integer(1, maxDegree);
    patch.basis[k] = {
        degree, knots ? knots->items()[k].reals()
                      : tabulated(2 * degree + 2, [&](int i) { return i > degree ? 1.0 : 0.0; })};
  }
  patch.points = pointsFrom(rowsOf(points, coordinates), coordinates, true);
  if (spline.find("weights") ||
      (type && contains(std::array{"NURBS", "RationalBezier"}, type->text())))
    patch.weights = rowsOf(spline["weights"], 1);
  return patch;
}

// Whether each piece of a trimming curve runs along a side. CAD programs write such outlines.
bool isOutline(const JsonValue& trim, const Patch& patch) {
  if (const std::optional<JsonValue> parts = trim.find("data"))
    return allOf(parts->items(), [&](const JsonValue& part) { return isOutline(part, patch); });
  const std::optional<JsonValue> net = trim.find("control_points"), degree = trim.find("degree");
  const JsonValue rows = (net ? *net : trim)["points"];
  const int width = widthOf(rows), piece = degree ? degree->integer(1, maxDegree) + 1 : 2;
  if (width != 2 && width != 3) rows.refuseIt("a point needs two parameters");
  const std::vector<Point> points = pointsFrom(rowsOf(rows, width), width, true);
  const auto liesOn = [&](int first, int side) {
    const KnotVector& basis = patch.basis[side / 2];
    const double from = basis.knots[basis.degree], to = basis.knots[basis.size()];
    return allOf(indicesBelow(piece), [&](int i) {
      return std::abs(points[first + i][side / 2] - (side % 2 == 0 ? from : to)) <=
             1e-6 * (to - from);
    });
  };
  return allOf(indicesBelow(std::max(0, count(points) - piece + 1)), [&](int first) {
    return anyOf(indicesBelow(4), [&](int side) { return liesOn(first, side); });
  });
}

// There v runs fastest, then u, then w.
template <class Entry>
std::vector<Entry> withUFastest(const std::vector<Entry>& given, const Index& size,
                                const JsonValue& place) {
  if (count(given) != 1.0 * size[0] * size[1] * size[2])
    place.refuseIt("has ", given.size(), " entries, but the sizes need ",
                   1.0 * size[0] * size[1] * size[2]);
  return mapped(indicesIn(size), [&](const Index& i) {
    return given[flatten({i[1], i[0], i[2]}, {size[1], size[0], size[2]})];
  });
}

Patch readGeomdl(const JsonValue& spline) {
  Patch patch{spline.find("degree_w") ? 3
              : spline.find("degree") ? 1
                                      : 2,
              {},
              {},
              {},
              spline.place()};
  if (patch.dimension == 1) return patch;
  for (int k = 0; k < patch.dimension; ++k) {
    const JsonValue knots = spline[concat("knotvector_", "uvw"[k])];
    const KnotVector& basis =
        patch.basis[k] = {spline[concat("degree_", "uvw"[k])].integer(1, maxDegree), knots.reals()};
    if (const int size = spline[concat("size_", "uvw"[k])].integer(2, mostPoints);
        size != basis.size())
      knots.refuseIt("has ", basis.knots.size(), " knots, but the size and the degree need ",
                     size + basis.degree + 1);
  }
  const JsonValue net = spline["control_points"], points = net["points"];
  const int coordinates = widthOf(points);
  checkDimensions(patch.place, patch.dimension, coordinates);
  patch.points = withUFastest(pointsFrom(rowsOf(points, coordinates), coordinates, true),
                              patch.size(), points);
  if (const std::optional<JsonValue> weights = net.find("weights"))
    patch.weights = withUFastest(weights->reals(), patch.size(), *weights);
  if (const std::optional<JsonValue> trims = spline.find("trims"))
    for (const JsonValue& trim : (trims->isList() ? *trims : (*trims)["data"]).items())
      if (!isOutline(trim, patch))
        trim.refuseIt("this is a trimmed surface; Ieti needs patches that fill the domain");
  return patch;
}

}  // namespace

Multipatch readSplineJson(const TextFile& file) {
  const JsonValue top = JsonValue::parse(file);
  const bool isOfSplinepy = top.find("SplineList").has_value();
  const JsonValue list = isOfSplinepy ? top["SplineList"] : top["shape"]["data"];
  const std::vector<JsonValue> splines = list.items();

  std::vector<Patch> patches;
  for (const JsonValue& spline : splines)
    if (!isSolution(spline))
      patches.push_back(isOfSplinepy ? readSplinepy(spline) : readGeomdl(spline));
  if (patches.empty()) list.refuseIt("there are no splines");
  return withoutCurves(std::move(patches));
}

}  // namespace Ieti::Details

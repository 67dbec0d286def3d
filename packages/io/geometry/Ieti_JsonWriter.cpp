#include "Ieti_JsonWriter.hpp"

#include <nlohmann/json.hpp>
#include "Ieti_Text.hpp"

namespace Ieti::Details {
namespace {

using Json = nlohmann::ordered_json;

Json rowOf(const Point& x, int entries) { return std::vector(x.begin(), x.begin() + entries); }

Json forSplinepy(const SplineFunction& spline, const char* name) {
  Json object{
      {"name", name},
      {"SplineType", spline.weights.empty() ? "BSpline" : "NURBS"},
      {"para_dim", spline.dimension},
      {"dim", spline.components},
      {"degrees", tabulated(spline.dimension, [&](int k) { return spline.basis[k].degree; })},
      {"knot_vectors", tabulated(spline.dimension, [&](int k) { return spline.basis[k].knots; })}};
  for (const Point& x : spline.coefficients)
    object["control_points"].push_back(rowOf(x, spline.components));
  for (double weight : spline.weights) object["weights"].push_back(Json::array({weight}));
  return object;
}

// It knows no scalar splines, so all have three components. There v runs fastest, then u, then w.
Json forGeomdl(const SplineFunction& spline, const char* name) {
  const Index size = sizeOf(spline.basis);
  Json object{
      {"name", name}, {"type", "spline"}, {"rational", !spline.weights.empty()}, {"dimension", 3}};
  for (int k = 0; k < spline.dimension; ++k) {
    object[concat("degree_", "uvw"[k])] = spline.basis[k].degree;
    object[concat("knotvector_", "uvw"[k])] = spline.basis[k].knots;
    object[concat("size_", "uvw"[k])] = size[k];
  }
  Json& net = object["control_points"];
  for (const Index& turned : indicesIn({size[1], size[0], size[2]})) {
    const int i = flatten({turned[1], turned[0], turned[2]}, size);
    net["points"].push_back(rowOf(spline.coefficients[i], 3));
    if (!spline.weights.empty()) net["weights"].push_back(spline.weights[i]);
  }
  return object;
}

}  // namespace

void writeSplineJson(const std::vector<Patch>& geometry,
                     const std::vector<SplineFunction>& solution, std::ostream& out) {
  const auto listOf = [&](Json (*convert)(const SplineFunction&, const char*)) {
    Json list = Json::array();
    for (const Patch& patch : geometry)
      list.push_back(convert(SplineFunction::of(patch), "geometry"));
    for (const SplineFunction& spline : solution) list.push_back(convert(spline, solutionLabel));
    return list;
  };
  const size_t splines = geometry.size() + solution.size();
  out << Json{{"Name", "Ieti"},
              {"NumberOfSplines", splines},
              {"Base64Encoding", false},
              {"SplineList", listOf(forSplinepy)},
              {"shape",
               {{"type", geometry[0].dimension == 2 ? "surface" : "volume"},
                {"count", splines},
                {"data", listOf(forGeomdl)}}}}
      << "\n";
}

}  // namespace Ieti::Details

// The JSON of geomdl and splinepy. unit_tests/python compares their orders of points on a volume.
#include "Ieti_GeometryReader.hpp"
#include "Ieti_ParameterFile.hpp"
#include "Support.hpp"

namespace Ieti::Testing {
namespace {

const std::string geomdl = R"({"shape": {"type": "surface", "count": 1, "data": [{"rational": true,
  "degree_u": 1, "degree_v": 2, "knotvector_u": [0, 0, 1, 1], "knotvector_v": [0, 0, 0, 1, 1, 1],
  "size_u": 2, "size_v": 3, "trims": {"count": 1, "data": [{"type": "container", "data": [
    {"degree": 1, "control_points": {"points": [[0, 0], [1, 0], [1, 1], [0, 1], [0, 0]]}}]}]},
  "control_points": {"points": [[0, 0, 0], [0, 1, 0], [0, 2, 0], [3, 0, 0], [3, 1, 0], [3, 2, 0]]}}]}})";
const std::string splinepy = R"({"Base64Encoding": false, "SplineList": [
  {"SplineType": "Bezier", "degrees": [1], "control_points": [[0, 0], [1, 1]]},
  {"SplineType": "RationalBezier", "dim": 2, "degrees": [1, 1], "weights": [[2], [2], [2], [2]],
   "control_points": [[0, 0], [3, 0], [0, 2], [3, 2]]}]})";

Multipatch read(const std::string& text) { return readGeometry({"part.json", text}); }

}  // namespace

TEST(SplineJson, BothGiveTheRectangle) {
  for (const std::string& text : {geomdl, splinepy}) {
    EXPECT_FALSE(isParameterFile({"part.json", text}));
    const Multipatch geometry = read(text);
    ASSERT_EQ(geometry.patches.size(), 1U);
    EXPECT_LT(norm(geometry.patches[0].map({0.5, 0.25, 0}).x - Point{1.5, 0.5, 0}), 1e-15);
  }
  expectWords(join(read(splinepy).warnings), {"SplineList/0: curves are ignored"});
  EXPECT_TRUE(isParameterFile({"run.json", R"({"shape": {"Geometry": {"File": "part.json"}}})"}));
}

TEST(SplineJson, FaultsAreNamedWithTheirPlace) {
  const std::vector<std::pair<std::string, std::string>> cases{
      {replaced(geomdl, "[1, 1], [0, 1]", "[0.5, 0.5], [0, 1]"),
       "trims/data/0: this is a trimmed surface"},
      {replaced(geomdl, "[1, 1], [0, 1]", "[0, 1]"), "trimmed surface"},
      {replaced(geomdl, R"("size_u": 2,)", R"("size_u": 2)"), "part.json:3: malformed JSON"},
      {replaced(geomdl, R"("size_u": 2)", R"("size_u": 3)"),
       "shape/data/0/knotvector_u: has 4 knots"},
      {replaced(geomdl, ", [3, 2, 0]", ""), "points: has 5 entries, but the sizes need 6"},
      {replaced(geomdl, "[3, 1, 0]", "[3, 1]"), "points/4: has 2 numbers, not 3"},
      {replaced(geomdl, "[3, 1, 0]", R"([3, "a", 0])"), "points/4/1: expected a number"},
      {replaced(geomdl, "[3, 1, 0]", "[3, 1e999, 0]"), "too large"},
      {replaced(geomdl, "degree_v", "degree_V"), "degree_v is missing"},
      {replaced(splinepy, "RationalBezier", "NURBS"), "knot_vectors is missing"},
      {replaced(splinepy, "weights", "Weights"), "weights is missing"},
      {replaced(splinepy, "[[2], [2], [2], [2]]", R"("AAAA")"), "base64"},
      {R"({"SplineList": []})", "there are no splines"},
      {R"({"SplineList": )" + std::string(999, '['), "nested deeper"}};
  for (const auto& each : cases) expectRefusal([&] { read(each.first); }, {each.second});
}

TEST(SplineJson, DamageIsRefusedInOneLine) {
  EXPECT_GT(shareRefusedAfterDamage({geomdl, splinepy}, read), 0.5);
}

}  // namespace Ieti::Testing

#include "Ieti_Generators.hpp"
#include "Ieti_PointSearch.hpp"
#include "Shapes.hpp"

namespace Ieti::Testing {

// The points lie inside, on the sides, on poles, and around the patch.
TEST(PointSearch, FindsWhatTheSearchForOnePointDoes) {
  std::mt19937 random(12);
  const Patch pie = arcPatch({0, 0, 0}, {2, 1, 0}, 0, 2.5);
  Patch dome = moved({pie}, [](const Point& x) { return Point{x[0], x[1], x[0] * x[1]}; })[0];
  dome.surface = true;
  for (const Patch& patch :
       {pie, dome, makeFlower().patches[3], makeHook().patches[11], ringSector(1, 1.001, 0, 3)[0],
        revolved(quadrilateral({{0, 0, 0}, {1, 0, 0}, {0, 1, 0}, {2, 1, 0}}), 2)}) {
    const Box box = patch.boundingBox();
    std::vector<Point> points{{std::nan(""), 0, 0}, {HUGE_VAL, 0, 0}};
    for (int i = 0; i < 200; ++i) {
      const std::vector<double> r = randomVector(3, random);
      Point u{};
      for (int k = 0; k < patch.dimension; ++k) u[k] = std::clamp(0.5 + 0.7 * r[k], 0.0, 1.0);
      append(points, std::array{patch.map(u).x, box.at(0.5 * Point{r[0] + 1, r[1] + 1, r[2] + 1})});
    }
    std::vector<int> found(points.size(), 0);
    for (const auto& [index, u] : PointSearch(points, paddedBox(patch)).on(patch)) {
      ++found[index];
      EXPECT_LT(norm(patch.map(u).x - points[index]), 1e-7 * box.diameter());
    }
    EXPECT_EQ(found[0] + found[1], 0);
    for (size_t i = 2; i < points.size(); ++i)
      EXPECT_EQ(found[i], i % 2 == 0 || patch.parameterOf(points[i]) ? 1 : 0) << i;
  }
}

}  // namespace Ieti::Testing

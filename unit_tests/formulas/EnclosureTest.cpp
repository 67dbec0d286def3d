// Interval arithmetic, beside the values at random points.
#include "Ieti_Formula.hpp"
#include "Support.hpp"

namespace Ieti::Testing {
namespace {

Point randomPoint(std::mt19937& random) {
  const std::vector<double> x = randomVector(3, random);
  return {x[0], x[1], x[2]};
}

Box randomBox(std::mt19937& random, double size) {
  const Point centre = randomPoint(random);
  Box box;
  for (int corner = 0; corner < 2; ++corner) box.include(centre + size * randomPoint(random));
  return box;
}

Point pointIn(const Box& box, std::mt19937& random) {
  return box.at(0.5 * (randomPoint(random) + Point{1, 1, 1}));
}

bool holds(const Bounds& bounds, double x) {
  const double roundOff = 1e-12 * (1 + std::abs(x));
  return bounds.lower - roundOff <= x && x <= bounds.upper + roundOff;
}

}  // namespace

TEST(Enclosure, HoldsTheValuesAndGradients) {
  std::mt19937 random(7);
  for (const char* text :
       {"sin(9*x*y) - cos(7*z)^3", "tan(3*x) / y", "asin(x/3) + acos(y/3) * atan(9*z)",
        "sinh(x) * cosh(y) * tanh(z) - exp(-x)",
        "log(3 + x) + log2(3 + y) - log10(3 + z) + sqrt(x^2 + y^2)", "(3 + x)^(y + z) + x^-2 + y^5",
        "atan2(y, x) + mod(5*x, 3 + y)", "abs(x - y) * min(z, x) - max(x*y, z)",
        "x < y && y >= z || z > 0.5 ? x*x : floor(4*y) + ceil(z) * sign(x)"}) {
    const FieldPtr formula = makeFormula("f", text);
    for (int trial = 0; trial < 300; ++trial) {
      const Box box = randomBox(random, trial % 2 == 0 ? 1 : 0.03);
      const Enclosure enclosure = *formula->enclose({box, Box::around({})});
      PointArrays point;
      point.add(pointIn(box, random));
      double value = 0;
      Point slope{};
      formula->evaluateWithGradient(point.block(0), 0, &value,
                                    {slope.data(), &slope[1], &slope[2]});
      ASSERT_TRUE(holds(enclosure.value, value)) << text;
      for (int k = 0; k < 3; ++k) ASSERT_TRUE(holds(enclosure.gradient[k], slope[k])) << text;
    }
  }
}

TEST(Enclosure, WithoutASwitchAPiecewiseConstantFormulaHasOneValue) {
  std::mt19937 random(9);
  for (const char* text : {"x*x + y*y < 0.5 ? 1 : 2", "floor(3*x) + sign(y - z)",
                           "abs(x) < 0.2 || sin(5*y) > z ? 1 : 2"}) {
    const FieldPtr formula = makeFormula("f", text);
    int withoutSwitch = 0;
    for (int trial = 0; trial < 300; ++trial) {
      const Box box = randomBox(random, 0.1);
      if (formula->enclose({box, Box::around({})})->switching != Enclosure::None) continue;
      ++withoutSwitch;
      EXPECT_EQ(formula->evaluate(pointIn(box, random), 0), formula->evaluate(box.lower, 0))
          << text;
    }
    EXPECT_TRUE(150 < withoutSwitch && withoutSwitch < 300) << text;
  }
}

}  // namespace Ieti::Testing

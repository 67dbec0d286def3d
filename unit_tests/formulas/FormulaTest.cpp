#include "Ieti_Formula.hpp"
#include "Support.hpp"

namespace Ieti::Testing {

TEST(Formula, Values) {
  const double x = 0.3, y = -1.7, z = 2.2;
  const std::map<std::string, double> cases{
      {"-x^2 + 2^3^2", -x * x + 512},
      {"1.0D-1 + X**3 + 2d0", 2.1 + x * x * x},
      {"y^-2 + z^0.5 + y^5", 1 / (y * y) + std::sqrt(z) + std::pow(y, 5)},
      {"sin (pi*x) * exp(y) / e", std::sin(pi * x) * std::exp(y - 1)},
      {"log(z) + log10(100) + abs(y)", std::log(z) + 3.7},
      {"x < 0 ? 1 : y < 0 ? 2 : 3", 2},
      {"y > 0 ? sqrt(y) : 4", 4},
      {"y > 0 && sqrt(y) > 1", 0},
      {"(x >= 0.3 || z == 1) + (x != y) + (z <= 2)", 2},
      {"min(x, y, z) + max(x, z) + max(1)", y + z + 1},
      {"mod(patch, 4) + mod(y, 1)", 3.3},
      {"atan2(y, x) + pow(z, 3)\n\t+ floor(y)", std::atan2(y, x) + z * z * z - 2}};
  for (const auto& [text, value] : cases)
    EXPECT_NEAR(makeFormula("f", text)->evaluate({x, y, z}, 7), value, 1e-13) << text;
}

TEST(Formula, GradientsMatchDifferencesOverSeveralBlocks) {
  std::mt19937 random(3);
  const int size = 300;
  const std::vector<double> x = randomVector(size, random), y = randomVector(size, random),
                            z = randomVector(size, random);
  const PointBlock points{size, 0, {x.data(), y.data(), z.data()}, {}};
  for (const char* text :
       {"sin(x*y) - cos(z)^3 + tan(x/2)/(2 + y)", "asin(x/2) + acos(y/2) * atan(z)",
        "sinh(x)*cosh(y)*tanh(z) + -exp(x)", "log(2+x) + log2(2+y) + log10(2+z) + sqrt(3+x*y)",
        "(2+x)^(y+z) + atan2(y, 2+x) + mod(x+7.5, 4+y/9)", "x < 2 ? abs(y-2)*min(z, 5) : 0"}) {
    const FieldPtr formula = makeFormula("f", text),
                   callable = makeCallableField("g", [&](const Point&at, const Point&, int) {
                     return formula->evaluate(at, 0);
                   });
    std::vector<double> exact(4 * static_cast<size_t>(size)), differences = exact;
    for (const auto& [field, out] :
         {std::pair(formula, exact.data()), std::pair(callable, differences.data())})
      field->evaluateWithGradient(points, 1e-4, out, {out + size, out + 2 * size, out + 3 * size});
    for (size_t i = 0; i < exact.size(); ++i) EXPECT_NEAR(exact[i], differences[i], 1e-8) << text;
  }
}

TEST(Formula, Refusals) {
  for (const char* text : {"", "1 +", "sin(", "foo(x)", "t", "nx", "x = 1", "1,5", "2x", "1 2",
                           "x ? 1", "\"a\"", "2·x"})
    expectRefusal([&] { makeFormula("Problem/Source", text); }, {"Problem/Source: bad formula"});
  for (const char* text : {"1/x", "sqrt(x - 1)", "max(sqrt(x - 1), 0)", "sqrt(x - 1) > 0 ? 1 : 2"})
    expectRefusal(
        [&] {
          makeFormula("f", text)->evaluate({0, 2, 3}, 4);
        },
        {"(0, 2, 3) in patch 4", "finite"});
}

TEST(Formula, ATableIsMonotoneBetweenItsPointsAndHasItsSlope) {
  std::mt19937 random(2);
  for (int draw = 0; draw < 50; ++draw) {
    std::vector<double> x = randomVector(2 + draw % 7, random), y = randomVector(x.size(), random);
    std::sort(x.begin(), x.end());
    if (draw % 2 == 0) std::sort(y.begin(), y.end());
    const Table table("table", x, y);
    for (size_t k = 0; k + 1 < x.size(); ++k) {
      const double step = (x[k + 1] - x[k]) / 1000, rise = y[k + 1] - y[k];
      double value = y[k];
      for (int i = 0; i < 1000; ++i) {
        const double slope = table.at(x[k] + (i + 0.5) * step, false).slope;
        ASSERT_GE(slope * rise, 0);
        ASSERT_NEAR(table.at(x[k] + (i + 1) * step, false).value, value += slope * step, 1e-5);
      }
    }
    EXPECT_EQ(table.at(-9, true).value, y.front());
    EXPECT_EQ(table.at(9, false).value, y.back());
  }
}

TEST(Formula, SeesTheTimeTheSolutionAndTables) {
  const auto environment = std::make_shared<FormulaEnvironment>();
  environment->tables["ramp"] =
      std::make_shared<Table>("ramp", std::vector{0.0, 2.0}, std::vector{1.0, 5.0});
  const FieldPtr field = makeFormula("f", "Ramp(t) * u + ramp(gradu)^2 + ramp(3*x)",
                                     {false, OnTime + OnSolution, environment});
  const double x = 1, u = 10, gradu = 3;
  const PointBlock point{1, 0, {&x}, {}, &u, {}, &gradu};
  environment->time = 0.5;
  double slope = 0;
  field->evaluateSlopeInGradu(point, &slope);
  EXPECT_DOUBLE_EQ(field->valuesAt(point)[0], 2 * 10 + 7 * 7 + 5);
  EXPECT_DOUBLE_EQ(slope, 2 * 7 * 2);
  EXPECT_EQ(environment->tables["ramp"]->takeArgumentOutside(), 3);
}

}  // namespace Ieti::Testing

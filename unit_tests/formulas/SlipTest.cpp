// Input that is valid but seldom means what it says, and conditions on parts of sides.
#include "Bricks.hpp"
#include "HardProblems.hpp"
#include "Ieti_FormulaSlips.hpp"

namespace Ieti::Testing {
namespace {

std::string warningsOf(const Settings& settings) { return join(run(settings).warnings); }

// A block stands across the middle of a slab, which leaves a ledge on either side.
std::vector<Patch> ledges(int dimension) {
  const double depth = dimension == 3 ? 1 : 0;
  return {box(dimension, {0, 0, 0}, {3.5, 1, depth}), box(dimension, {1, 1, 0}, {2, 2, depth})};
}
const std::string leftLedge = "abs(y - 1) < 1e-9 && x < 1",
                  rightLedge = "abs(y - 1) < 1e-9 && x > 2";

}  // namespace

TEST(Slip, FormulasAreJudgedByTheirText) {
  for (const char* text :
       {"0.25<x<0.75?100:1", "1 + (0 <= y <= 1)", "x == y == 1", "1 > sin(x) > 0"})
    EXPECT_TRUE(chainsComparisons(text)) << text;
  for (const char* text : {"0 < x && x <= 1", "x < 1 ? y > 2 : y >= 3", "(x < 1) != (y < 1)",
                           "min(x < 1, y < 1)", "x < 1; y < 1"})
    EXPECT_FALSE(chainsComparisons(text)) << text;
  for (const char* text : {"0 -1", "x +2*y", "sin(x) -1.", "1. -nx"})
    EXPECT_TRUE(looksLikeVector(text)) << text;
  for (const char* text : {"0 - 1", "x-1", "-1", " -1", "2 * -x", "(x -1)", "x < 0 ? -1 : -2"})
    EXPECT_FALSE(looksLikeVector(text)) << text;
  EXPECT_TRUE(usesVariable("1+Z", "z"));
  EXPECT_FALSE(usesVariable("nz", "z"));
}

TEST(Slip, DrawAWarningThatNamesTheParameter) {
  const Settings square = grid("2 2"), solid = square + elasticity + dirichlet("left");
  expectWords(warningsOf(square + diffusion("0.25 < x < 0.75 ? 100 : 1")),
              {"Problem/Diffusion", "&&"});
  expectWords(warningsOf(square + where("w", "Dirichlet", "0 < x < 1", "0")), {"w/Where", "&&"});
  expectWords(warningsOf(solid + neumann("right", "0 -1")), {"flux/Value", "semicolons"});
  expectWords(warningsOf(square + where("w", "Dirichlet", "z < 1e-9", "0")), {"w/Where", "uses z"});
  for (const Settings& meant :
       {solid + neumann("right", "0; -1"), square + dirichlet("left", "x -1"),
        solid + condition("p", "Pressure", "right", "y -1"),
        square + Settings{{"Problem/Source", "x + z"}}})
    EXPECT_EQ(warningsOf(meant), "");
}

TEST(Slip, ZIsNamedWhereThePlaneWasMoved) {
  for (const auto& place :
       std::vector<std::function<Point(const Point&)>>{[](const Point& x) {
                                                         return Point{x[0], 0, x[1]};
                                                       },
                                                       [](const Point& x) {
                                                         return Point{x[0], x[1], 5};
                                                       },
                                                       [](const Point& x) {
                                                         return Point{x[0], x[1], x[0]};
                                                       }})
    expectWords(
        join(
            solveOn(moved({box(2, {}, {1, 1, 0})}, place), {{"Problem/Source", "1 + z"}}).warnings),
        {"Problem/Source", "uses z"});
}

TEST(Slip, AWhereThatCutsAcrossASideIsNamed) {
  for (const char* patches : {"2 1", "2 1 1"}) {
    const Settings held = grid(patches) + dirichlet("left");
    expectWords(warningsOf(held + where("w", "Neumann", "y > 0.999 && abs(x - 0.25) < 0.01", "1")),
                {"w/Where", "only a part of side 0:4", "all of that side"});
    expectWords(warningsOf(held + where("w", "Neumann", "y > 0.999 && x < 0.7", "1")),
                {"only a part of side 1:4", "none of that side"});
    EXPECT_EQ(warningsOf(held + where("w", "Neumann", "x > 0.95", "1")), "");
  }
}

TEST(Slip, WhereTellsTheExposedPartsOfASideApart) {
  for (int dimension : {2, 3})
    for (const Settings& mesh : {space(2, 1), space(2, 2) + Settings{{"Geometry/Splits", "1"}}}) {
      SCOPED_TRACE(concat(dimension, "D ", testing::PrintToString(mesh)));
      const Settings base = mesh + Settings{{"Problem/Source", "0"}};
      for (const auto& [ledge, length] : {std::pair(leftLedge, 1.0), {rightLedge, 1.5}}) {
        const Results results =
            solveOn(ledges(dimension), base + dirichlet("0:3") + where("w", "Neumann", ledge, "1"));
        EXPECT_NEAR(results.boundaryTotals.at("w")[0], length, 1e-9);
        EXPECT_EQ(join(results.warnings), "");
      }
      // Each value is right only on its own ledge.
      const Results results = solveOn(
          ledges(dimension), base + where("a", "Dirichlet", leftLedge, "x < 1 ? x + 2 : 99") +
                                 where("b", "Robin", rightLedge, "x > 2 ? 2 + 5*(x + 2) : 99",
                                       {{"Coefficient", "5"}}) +
                                 neumann("all", "nx + 2*ny") +
                                 Settings{{"Problem/Exact Solution", "x + 2*y"}});
      EXPECT_LT(results.h1SeminormError.value_or(1), 1e-8);
      EXPECT_NEAR(results.boundaryTotals.at("b")[0], 3, 1e-8);
    }
}

TEST(Slip, ARobinCoefficientCountsOnlyWhereTheSideIsExposed) {
  for (int dimension : {2, 3}) {
    const Settings heated = space(2, 2) + neumann("0:3", "1") + Settings{{"Problem/Source", "0"}};
    const auto cooled = [&](const std::string& coefficient) {
      return solveOn(ledges(dimension), heated + condition("air", "Robin", "0:4", "0",
                                                           {{"Coefficient", coefficient}}));
    };
    EXPECT_NEAR(cooled("sqrt((x - 1)*(x - 2))").boundaryTotals.at("air")[0], -3.5, 1e-8);
    expectRefusal([&] { cooled("x > 1 && x < 2"); }, {"incompatible"});
  }
}

}  // namespace Ieti::Testing

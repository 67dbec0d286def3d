#include "Ieti_AndersonMixing.hpp"
#include "Ieti_LineSearch.hpp"
#include "Ieti_SolutionProjection.hpp"
#include "Support.hpp"

namespace Ieti::Testing {

// The loads are sums of five decaying vectors, and the solves err by 1e-7 of the solution.
TEST(Iteration, AProjectionStaysExactOverManySteps) {
  std::mt19937 random(1);
  const LocalVectors diagonal{tabulated(60, [](int i) { return 1.0 + i * i; })};
  const auto shapes = tabulated(5, [&](int) { return LocalVectors{randomVector(60, random)}; });
  SolutionProjection projection(*world(), 1);
  for (int step = 0; step < 200; ++step) {
    LocalVectors loads = scaled(0, diagonal);
    for (int k = 0; k < 5; ++k) addScaled(std::exp(-0.01 * k * step), shapes[k], loads);
    const double size = largestOf(loads[0]);
    const SolutionProjection::Guess guess = projection.project(loads);
    EXPECT_LT(largestOf(loads[0]), (step < 20 ? 2 : 1e-5) * size) << step;
    addScaled(1e-7 * size, randomVector(60, random), loads[0]);
    divideEntries(diagonal, loads);
    LocalVectors stiffness = loads;
    multiplyEntries(diagonal, stiffness);
    addScaled(-1, loads, stiffness);
    projection.add(guess.factors, {loads, stiffness, loads});
  }
}

// As GMRES would, it solves for four unknowns in five steps, although the plain iteration diverges.
TEST(Iteration, AndersonsMixingSolvesALinearProblem) {
  const std::vector<double> factors{0.3, 1.2, 2.5, -1};
  AndersonMixing mixing(*world());
  LocalVectors u{std::vector<double>(4, 0.0)};
  for (int step = 0; step < 5; ++step)
    add(mixing.stepFrom(u, {tabulated(4, [&](int i) { return 1 - factors[i] * u[0][i]; })}), u);
  expectValues(u[0], mapped(factors, [](double factor) { return 1 / factor; }), 1e-10);
}

TEST(Iteration, ALineSearchFindsZerosAtAnyScale) {
  for (double zero : {1e-9, 0.02, 0.6, 1.0, 3.0})
    for (double power : {0.5, 1.0, 4.0}) {
      double last = 0;
      const auto work = [&](double length) { return 1 - std::pow((last = length) / zero, power); };
      const double length = searchLine(work, 1);
      EXPECT_EQ(length, last);
      EXPECT_LE(std::abs(work(length)), 0.1) << zero << " " << power;
    }
  EXPECT_EQ(
      searchLine(
          [](double length) { return length < 0.3 ? std::optional(1 - length) : std::nullopt; }, 1),
      0.25);
}

}  // namespace Ieti::Testing

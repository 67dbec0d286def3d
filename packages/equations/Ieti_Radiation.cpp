#include "Ieti_Radiation.hpp"

#include <cmath>

namespace Ieti::Details {
namespace {

// The law has no slope at u = 0, where an iteration may start, and a body that only radiation holds
// would then have a singular matrix. Any slope leads to the same solution.
double temperatureForSlope(double u, double ambient) {
  constexpr double ofAmbient = 0.1;
  const double temperature = std::max(std::abs(u), ofAmbient * ambient);
  return temperature > 0 ? temperature : 1;
}

enum class Part { Coefficient, Value };

// An iterate may be negative. With |u|^3 u for u^4 the law is monotone there too.
void evaluate(const Radiation& law, Part part, const PointBlock& points, double* values) {
  std::vector<double> coefficient(points.size), convection(points.size), ambient(points.size);
  law.coefficient->evaluate(points, coefficient.data(), "it must not be negative", isNotNegative);
  law.convection->evaluate(points, convection.data(), "it must not be negative", isNotNegative);
  law.ambient->evaluate(points, ambient.data(), "radiation needs absolute temperatures",
                        isNotNegative);
  law.absorbed->evaluate(points, values);
  const auto cube = [](double x) { return x * x * x; };
  for (int q = 0; q < points.size; ++q) {
    const double u = points.u != nullptr ? points.u[q] : ambient[q],
                 slope =
                     4 * coefficient[q] * cube(temperatureForSlope(u, ambient[q])) + convection[q],
                 heat = values[q] +
                        coefficient[q] * (cube(ambient[q]) * ambient[q] - cube(std::abs(u)) * u) +
                        convection[q] * (ambient[q] - u);
    values[q] = part == Part::Coefficient ? slope : heat + slope * u;
  }
}

}  // namespace

void linearizeRadiation(const Radiation& radiation, BoundaryCondition& condition) {
  const bool changes = anyDepends(
      {radiation.absorbed, radiation.coefficient, radiation.convection, radiation.ambient}, OnTime);
  const auto fieldOf = [&](Part part) {
    return makeBlockField(
        radiation.coefficient->name(),
        [=](const PointBlock& points, double* values) {
          evaluate(radiation, part, points, values);
        },
        OnU + (changes ? OnTime : 0));
  };
  condition.type = ConditionType::Robin;
  condition.isRadiation = true;
  condition.coefficient = fieldOf(Part::Coefficient);
  condition.values = {fieldOf(Part::Value)};
}

}  // namespace Ieti::Details

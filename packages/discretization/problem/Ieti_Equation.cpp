#include "Ieti_Equation.hpp"

#include "Ieti_Ranges.hpp"

namespace Ieti::Details {

static Materials arraysIn(double* memory, size_t length) {
  Materials materials{};
  for (int m = 0; m < maxMaterials; ++m) materials[m] = memory + m * length;
  return materials;
}

bool Equation::hasReaction() const {
  return anyOf(terms, [](const Term& term) { return term.isReaction(); });
}

bool Equation::isUniform(int patch) const {
  return allOf(moduli,
               [&](const FieldPtr& field) { return field->uniformValue(patch).has_value(); });
}

bool Equation::mayJump() const {
  return anyOf(moduli, [](const FieldPtr& field) { return field->mayJump(); }) ||
         (thermal && thermal->expansion->mayJump());
}

MaterialValues Equation::materialsAt(const Point& x, int patch) const {
  MaterialValues values{};
  evaluate({1, patch, {&x[0], &x[1], &x[2]}, {}}, arraysIn(values.data(), 1));
  return values;
}

std::vector<MaterialValues> Equation::materialsAt(const PointBlock& points) const {
  std::vector<double> arrays(static_cast<size_t>(maxMaterials) * points.size, 0.0);
  const Materials materials = arraysIn(arrays.data(), points.size);
  evaluate(points, materials);
  std::vector<MaterialValues> values(points.size);
  for (int m = 0; m < maxMaterials; ++m)
    for (int q = 0; q < points.size; ++q) values[q][m] = materials[m][q];
  return values;
}

}  // namespace Ieti::Details

#include "Ieti_Equation.hpp"

#include "Ieti_Array.hpp"
#include "Ieti_Ranges.hpp"

namespace Ieti::Details {

static Materials arraysIn(double* memory, size_t length) {
  Materials materials{};
  for (int m = 0; m < maxMaterials; ++m) materials[m] = memory + m * length;
  return materials;
}

void Equation::evaluateMass(const PointBlock& points, double* values) const {
  mass->evaluate(points, values, "it must not be negative", isNotNegative);
}

bool Equation::depends(int on) const {
  return anyDepends(moduli, on) || anyDepends({reaction}, on);
}

bool Equation::depends(int on, int patch) const {
  const auto test = [&](const FieldPtr& field) { return field && field->depends(on, patch); };
  return anyOf(moduli, test) || test(reaction);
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

Point Equation::scalarFlux(const MaterialValues& materials, const Point& gradient) const {
  Point flux{};
  for (const Term& term : terms)
    if (term.hasBothDerivatives())
      flux[term.testDerivative] +=
          term.factor * materials[term.material] * gradient[term.trialDerivative];
  return flux;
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

namespace {

// Each component may have only one term without derivatives, so the mass joins any that is there.
class EquationWithMass final : public Equation {
 public:
  EquationWithMass(const Equation& inner, double factor)
      : Equation(inner), inner_(inner), factor_(factor) {
    const auto isUsed = [&](const Term& term) { return term.material == spare_; };
    while (anyOf(terms, isUsed)) ++spare_;
    for (int c = 0; c < components; ++c) {
      const int found =
          firstWhere(terms, [&](const Term& term) { return term.isReaction() && term.test == c; });
      if (found == count(terms)) terms.push_back({c, noDerivative, c, noDerivative, spare_});
      targets_.push_back(terms[found].material);
    }
    sortUnique(targets_);
    if (mass->depends(OnSolution)) moduli.push_back(mass);
  }

  void evaluate(const PointBlock& points, const Materials& materials) const override {
    inner_.evaluate(points, materials);
    std::vector<double> masses(points.size);
    inner_.evaluateMass(points, masses.data());
    for (int material : targets_) {
      if (material == spare_) std::fill_n(materials[material], points.size, 0.0);
      addScaled(factor_, masses.data(), materials[material], points.size);
    }
  }

  Point nullMode(int a, const Point& x) const override { return inner_.nullMode(a, x); }
  std::string describeImbalance(const std::vector<double>& factors, double work) const override {
    return inner_.describeImbalance(factors, work);
  }
  void derive(const PointState& state, double* values) const override {
    inner_.derive(state, values);
  }

 private:
  const Equation& inner_;
  double factor_;
  /// A material that no term of the inner equation has, and the materials that get the mass.
  int spare_ = 1;
  std::vector<int> targets_;
};

}  // namespace

std::shared_ptr<const Equation> withMass(const Equation& equation, double factor) {
  return std::make_shared<EquationWithMass>(equation, factor);
}

}  // namespace Ieti::Details

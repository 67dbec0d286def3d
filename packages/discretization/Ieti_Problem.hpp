#pragma once

#include "Ieti_Equation.hpp"

namespace Ieti::Details {

enum class ConditionType { Dirichlet, Neumann, Periodic, Robin, Pressure };

struct BoundaryCondition {
  std::string name;
  ConditionType type = ConditionType::Dirichlet;
  /// By component: the solution, or null if that is left free; or else the flux or traction.
  Fields values{};
  /// Only of a Robin condition.
  FieldPtr coefficient{};
};

/// Positions among the conditions, or -1.
struct SideConditions {
  /// By component.
  Index dirichlet{-1, -1, -1};
  int natural = -1;

  bool fixesSome() const { return dirichlet != Index{-1, -1, -1}; }
  bool any() const { return fixesSome() || natural >= 0; }
};

struct Problem {
  std::shared_ptr<const Equation> equation;
  std::vector<BoundaryCondition> conditions;
  /// By Side::id().
  std::vector<SideConditions> sides;

  int components() const { return equation->components; }
};

}  // namespace Ieti::Details

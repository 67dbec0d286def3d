#pragma once

#include <map>

#include "Ieti_Equation.hpp"
#include "Ieti_ExposedParts.hpp"

namespace Ieti::Details {

enum class ConditionType { Dirichlet, Neumann, Periodic, Robin, Pressure };

struct BoundaryCondition {
  std::string name;
  ConditionType type = ConditionType::Dirichlet;
  /// A field for each component. In a Dirichlet condition it is the solution, or null if that
  /// component is left free. In the others it is the flux or traction.
  Fields values{};
  /// Only a Robin condition has one.
  FieldPtr coefficient{};
};

/// The conditions on a side, as positions in Problem::conditions, or -1 for none.
struct SideConditions {
  /// By component.
  Index dirichlet{-1, -1, -1};
  int natural = -1;

  bool fixesSome() const { return dirichlet != Index{-1, -1, -1}; }
  bool any() const { return fixesSome() || natural >= 0; }
  bool operator==(const SideConditions& other) const {
    return dirichlet == other.dirichlet && natural == other.natural;
  }
};

/// The conditions on one of a side's exposed parts.
struct PartConditions {
  ExposedPart part;
  SideConditions conditions;
};

struct Problem {
  std::shared_ptr<const Equation> equation;
  std::vector<BoundaryCondition> conditions;
  /// By Side::id().
  std::vector<SideConditions> sides;
  /// The sides whose exposed parts differ in their conditions. Their entry in `sides` has a
  /// condition wherever one of the parts has.
  std::map<int, std::vector<PartConditions>> mixedSides{};

  /// The conditions at the parameter u of a side. On a covered part, they are those of the nearest
  /// exposed one.
  const SideConditions& conditionsAt(const Side& side, const Point& u) const {
    const auto mixed = mixedSides.find(side.id());
    if (mixed == mixedSides.end()) return sides[side.id()];
    const auto nearness = [&](const PartConditions& each) {
      return -each.part.distanceTo(side, u);
    };
    return bestOf(mixed->second, nearness).conditions;
  }

  /// The coefficient of the natural condition, if that is a Robin condition.
  const Field* robinCoefficient(const SideConditions& on) const {
    return on.natural < 0 ? nullptr : conditions[on.natural].coefficient.get();
  }
  bool hasRobinCondition() const {
    return anyOf(conditions, [](auto& each) { return each.type == ConditionType::Robin; });
  }
  int components() const { return equation->components; }
};

}  // namespace Ieti::Details

#pragma once

#include <map>

#include "Ieti_Entity.hpp"
#include "Ieti_Equation.hpp"
#include "Ieti_ExposedParts.hpp"

namespace Ieti::Details {

enum class ConditionType { Dirichlet, Neumann, Periodic, Robin, Pressure, Force, Radiation };

/// A condition acts in some directions. 0 to 2 are the components, and this is the outward normal.
constexpr int alongNormal = 3;
inline Point vectorAlong(int direction, const Point& normal) {
  return direction == alongNormal ? normal : unitVector(direction);
}

struct BoundaryCondition {
  /// The value that a Dirichlet condition prescribes in one of its directions.
  const Field& prescribed(int direction) const {
    return direction == alongNormal ? *normalValue : *values[direction];
  }
  bool followsNormal() const { return contains(directions, alongNormal); }
  /// The orthogonal projection onto its directions.
  Tensor projection(const Point& normal) const;
  /// Whether its values, not its coefficient, have one of these dependences.
  bool dataDepend(int on) const { return anyDepends(values, on) || anyDepends({normalValue}, on); }
  /// Whether it prescribes the solution, or a jump of that, as a function of time.
  bool hasMovingData() const {
    return (type == ConditionType::Dirichlet || hasJump) && dataDepend(OnTime);
  }

  std::string name;
  ConditionType type = ConditionType::Dirichlet;
  /// A field for each component. In a Dirichlet condition it is the solution, or null if that
  /// component is left free. In a periodic one it is the jump, and in the others the flux or
  /// traction. That of a Force is a total until the problem is discretized.
  Fields values{};
  std::vector<int> directions{};
  /// Only a Robin condition has a coefficient, and only a roller a normal value.
  FieldPtr coefficient{}, normalValue{};
  /// Of a periodic condition: u on the partner is sign * u, turned, plus the jump.
  int sign = 1;
  bool hasJump = false;
  /// Radiation becomes a Robin condition: its tangent at the iterate.
  bool isRadiation = false;
  /// Whether it follows from the geometry, and so has no total in the results.
  bool isImplied = false;
};

/// The conditions on a side, as positions in Problem::conditions, or -1 for none.
struct SideConditions {
  /// By direction.
  std::array<int, alongNormal + 1> dirichlet{-1, -1, -1, -1};
  int natural = -1;

  bool fixesSome() const { return maxOf(dirichlet) >= 0; }
  bool any() const { return fixesSome() || natural >= 0; }
  bool operator==(const SideConditions& other) const {
    return dirichlet == other.dirichlet && natural == other.natural;
  }
};

/// A condition on a corner or an edge of a patch, or on a side that lies on the axis.
struct EntityCondition {
  Entity entity;
  int condition;
  /// Its part of the load, where several patches have the edge.
  double share = 1;
};

/// A patch's part of a force at the parameter u.
struct PointLoad {
  Point u;
  int condition;
  double share = 1;
};

/// One direction in which a Dirichlet condition holds an entity of a patch.
struct Support {
  int patch;
  Entity entity;
  int direction, condition;
  /// The side that the entity is or lies on, or -1 for an EntityCondition.
  int side = -1;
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
  /// By patch.
  std::map<int, std::vector<EntityCondition>> entities{};
  std::map<int, std::vector<PointLoad>> pointLoads{};
  /// The path of its parameter list, for messages.
  std::string path = "Problem";
  /// Whether the analysis adds the mass matrix to the stiffness, which then holds a floating body.
  bool isHeldByMass = false;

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
  /// Whether the stiffness matrix, Robin terms included, has one of these dependences.
  bool stiffnessDepends(int on) const {
    return equation->depends(on) ||
           anyOf(conditions, [&](const auto& each) { return anyDepends({each.coefficient}, on); });
  }
  bool isNonlinear() const {
    return stiffnessDepends(OnSolution) || equation->mass->depends(OnSolution);
  }
  std::vector<Support> supportsOf(int patch, int dimension) const;
  /// The position of the implied condition of that type, or -1.
  int implied(ConditionType type) const;
  int components() const { return equation->components; }
};

}  // namespace Ieti::Details

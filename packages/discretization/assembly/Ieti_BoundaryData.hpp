#pragma once

#include "Ieti_Discretization.hpp"

namespace Ieti::Details {

/// The coefficients of the patch's fixed functions, zero elsewhere; empty if all are zero.
/// The data are interpolated at the Greville points entity by entity, so neighbours agree, also
/// those that touch the Dirichlet boundary only in a vertex or an edge.
std::vector<double> dirichletValues(const Discretization& discretization, int patch);

/// The patch's sides with a flux, a traction or a Robin condition, each with that condition's
/// position.
std::vector<std::pair<Side, int>> naturalSidesOf(const Discretization& discretization, int patch);

/// The functions of a side's closure.
std::vector<int> functionsOn(const PatchSpace& space, const Side& side);

/// Adds the integrals of a natural condition's values times the functions of `space`, and returns
/// their sums by component.
Point addSideLoad(const PatchSpace& space, const Side& side, int points,
                  const BoundaryCondition& condition, std::vector<double>& load);

inline bool hasRobinSide(const Discretization& discretization, int patch) {
  return anyOf(naturalSidesOf(discretization, patch), [&](const auto& side) {
    return discretization.problem.conditions[side.second].type == ConditionType::Robin;
  });
}

}  // namespace Ieti::Details

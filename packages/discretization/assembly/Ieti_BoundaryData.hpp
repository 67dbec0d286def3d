#pragma once

#include "Ieti_Discretization.hpp"

namespace Ieti::Details {

/// The coefficients of the patch's fixed functions, zero elsewhere; empty if all are zero.
/// The data are interpolated at the Greville points entity by entity, so neighbours agree, also
/// those that touch the Dirichlet boundary only in a vertex or an edge. Classes with holds are left
/// to writeHeldValues.
std::vector<double> dirichletValues(const Discretization& discretization, int patch);

/// The patch's sides with a flux, a traction or a Robin condition, each with that condition's
/// position.
std::vector<std::pair<Side, int>> naturalSidesOf(const Discretization& discretization, int patch);

/// The functions of a side's closure.
std::vector<int> functionsOn(const PatchSpace& space, const Side& side);

/// Adds `share` of the integrals over a side or an edge of a natural condition's values times the
/// functions of `space`, and returns their sums by component.
Point addEntityLoad(const PatchSpace& space, const Entity& entity, int points,
                    const BoundaryCondition& condition, std::vector<double>& load,
                    double share = 1);

/// What a condition has added to a load, by component.
struct LoadSums {
  int condition;
  Point sums;
};

/// Adds the loads on a patch's edges and at its points, for any `space` on the patch's elements.
std::vector<LoadSums> addConcentratedLoads(const Problem& problem, int patch,
                                           const PatchSpace& space, int points,
                                           std::vector<double>& load);

inline bool hasRobinSide(const Discretization& discretization, int patch) {
  return anyOf(naturalSidesOf(discretization, patch), [&](const auto& side) {
    return discretization.problem.conditions[side.second].type == ConditionType::Robin;
  });
}

}  // namespace Ieti::Details

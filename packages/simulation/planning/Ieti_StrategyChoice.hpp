// The choices of "Auto" that depend on the patches. docs/auto.md has the rules.
#pragma once

#include "Ieti_LinearProblem.hpp"
#include "Ieti_Plan.hpp"

namespace Ieti::Details {

/// Looks at every patch's metric and materials, and settles what the `given` options leave open.
/// The plan learns the sizes of Kronecker products on the way. Collective.
Strategy chooseStrategy(const Communicator& comm, const Discretization& discretization,
                        const SolverOptions& given, Plan& plan);

ProblemTraits traitsOf(const Discretization& discretization);

/// The iterations of `current` that cost as much as a new start with `stronger`.
int iterationBudgetOf(const Strategy& current, const Strategy& stronger, const Plan& plan,
                      int iterationLimit);
/// Whether so many solves on the inexact path, with so many iterations in all, have cost more than
/// they would have with factored patches.
bool factoringWouldHavePaid(const Strategy& current, const Plan& plan, const SolveCounts& counts);

}  // namespace Ieti::Details

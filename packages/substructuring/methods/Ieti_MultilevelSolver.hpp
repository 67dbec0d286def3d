#pragma once

#include "Ieti_AssembledSolver.hpp"
#include "Ieti_SolverOptions.hpp"

namespace Ieti::Details {

/// Solves a coarse problem by one step of BDDC, or if `exact` by CG with it to round-off. The
/// subdomains' coarse matrices are the elements of that level: some ranks send theirs to one of
/// them, which merges them into subdomains. Its own coarse problem is treated alike, and the last,
/// small one is factored. `options` are those of the level that has this coarse problem.
std::unique_ptr<AssembledSolver> makeMultilevelSolver(const CommPtr& comm, LocalIds ids,
                                                      const SolverOptions& options, bool exact);

}  // namespace Ieti::Details

#pragma once

#include "Ieti_Discretization.hpp"

namespace Ieti::Details {

/// Finds the connected components that can still move. Each of those gets as many unknowns pinned
/// to zero as it has null modes, so that the matrix is definite.
void pinFloatingComponents(Discretization& discretization);

}  // namespace Ieti::Details

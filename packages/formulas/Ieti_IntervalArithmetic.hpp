#pragma once

#include "Ieti_Enclosure.hpp"
#include "Ieti_FormulaProgram.hpp"

namespace Ieti::Details {

/// Runs a formula's program on intervals, with their derivatives. It takes 1 for the solution and
/// its gradient. Round-off is ignored, and so are arguments for which a function has no value.
Enclosure encloseProgram(const std::vector<Instruction>& program, const Region& region,
                         double time);

}  // namespace Ieti::Details

#pragma once

#include "Ieti_Jacobian.hpp"

namespace Ieti::Details {

/// Refuses a degenerate patch, and one that is folded on more than `foldLimit` of its measure.
/// Returns a warning about the largest of the smaller folds, if there are any.
std::vector<std::string> checkFolds(const std::vector<Patch>& patches,
                                    const std::vector<JacobianStatistics>& allStatistics,
                                    double foldLimit);

}  // namespace Ieti::Details

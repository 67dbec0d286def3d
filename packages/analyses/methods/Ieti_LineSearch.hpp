#pragma once

#include <functional>
#include <optional>

namespace Ieti::Details {

/// The work of the residual on a step, after going a multiple of that step. It is empty where a
/// coefficient is invalid.
using WorkAlongStep = std::function<std::optional<double>(double length)>;

/// A step length near the first zero of that work, which is `initialWork` > 0 at the length 0. If
/// the problem has an energy, the zero is its minimum along the step. It tries 1 first, and its
/// last call of `work` is for the length that it returns. That is 0 if no length will do.
double searchLine(const WorkAlongStep& work, double initialWork);

}  // namespace Ieti::Details

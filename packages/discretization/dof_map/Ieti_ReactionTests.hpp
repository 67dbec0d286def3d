#pragma once

#include "Ieti_BasisChange.hpp"
#include "Ieti_DgPatch.hpp"

namespace Ieti::Details {

/// By condition and component, a patch's part of the function that the residual is tested with to
/// give that condition's total. For each component, the tests of all conditions sum to the constant
/// less a function that the supports and the periodic sides allow. So the totals balance the load.
using ReactionTests = std::map<std::pair<int, int>, Functional>;

ReactionTests reactionTestsOf(const DgPatch& dg, const BasisChange& basis);

}  // namespace Ieti::Details

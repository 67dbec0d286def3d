// Tests for valid formulas that seldom mean what they say.
#pragma once

#include <string_view>

namespace Ieti::Details {

/// Whether it has two comparisons in a row, as `a < x < b`, which compares b with 0 or 1.
bool chainsComparisons(std::string_view formula);

/// Whether it could be entries with blanks between them, as `0 -1`, which is one difference.
bool looksLikeVector(std::string_view formula);

bool usesVariable(std::string_view formula, std::string_view name);

}  // namespace Ieti::Details

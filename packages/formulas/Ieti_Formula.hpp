#pragma once

#include "Ieti_Field.hpp"
#include "Ieti_FormulaProgram.hpp"

namespace Ieti::Details {

/// A field from a formula in x, y, z, patch, and what the scope adds. Its derivatives
/// are exact. `name` starts every message about it.
FieldPtr makeFormula(const std::string& name, const std::string& text,
                     const FormulaScope& scope = {});

/// From formulas separated by semicolons; none from an empty text.
Fields makeFormulas(const std::string& name, const std::string& text,
                    const FormulaScope& scope = {});

/// By how much a condition fails: for a comparison the distance between its two sides, summed over
/// && and the least over ||. The field has no gradient.
FieldPtr makeShortfall(const std::string& name, const std::string& condition);

}  // namespace Ieti::Details

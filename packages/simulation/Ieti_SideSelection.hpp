#pragma once

#include "Ieti_Domain.hpp"
#include "Ieti_ParameterSchema.hpp"
#include "Ieti_Problem.hpp"

namespace Ieti::Details {

/// By Side::id(), which of the problem's conditions a side has. `conditions` is their conformed
/// list; if it is empty, the first has the whole boundary. Joins the sides of periodic conditions.
std::vector<SideConditions> assignSides(Domain& domain, const ParameterList& conditions,
                                        const Problem& problem);

}  // namespace Ieti::Details

#pragma once

#include "Ieti_Domain.hpp"
#include "Ieti_ParameterSchema.hpp"
#include "Ieti_Problem.hpp"

namespace Ieti::Details {

/// Sets which of the problem's conditions each side has. `conditions` is their conformed list; if
/// it is empty, the first has the whole boundary. The axis of a body of revolution is none. Joins
/// the sides of periodic conditions.
void assignSides(Domain& domain, const ParameterList& conditions, Problem& problem,
                 std::vector<std::string>& warnings);

/// Gives each side of a domain the conditions of its parent's side. The domain may have been split
/// since those were assigned.
void inheritSides(const Domain& domain, const Problem& ofParents, Problem& problem);

}  // namespace Ieti::Details

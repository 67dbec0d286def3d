// Finds the edges and points that conditions name.
#pragma once

#include "Ieti_Domain.hpp"
#include "Ieti_ParameterSchema.hpp"
#include "Ieti_Problem.hpp"

namespace Ieti::Details {

/// Gives the conditions with Edges Where their edges. `conditions` is the conformed list.
void assignEdges(const Domain& domain, const ParameterList& conditions, Problem& problem);

/// Gives the edges of a split domain the conditions of the edges that they are parts of.
void inheritEdges(const Domain& domain, const Problem& ofParents, Problem& problem);

/// Gives the conditions with Points their corners, or for a Force their parameters.
void assignPoints(const Domain& domain, const ParameterList& conditions, Problem& problem);

}  // namespace Ieti::Details

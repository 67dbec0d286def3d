#pragma once

#include "Ieti_Domain.hpp"
#include "Ieti_ParameterSchema.hpp"

namespace Ieti::Details {

/// By Side::id(), the position of its condition in the conformed list, or -1; without conditions, 0
/// for the whole boundary. Joins the sides of periodic conditions.
std::vector<int> assignSides(Domain& domain, const ParameterList& conditions);

}  // namespace Ieti::Details

#pragma once

#include "Ieti_Domain.hpp"
#include "Ieti_Problem.hpp"
#include "Ieti_Symbols.hpp"

namespace Ieti::Details {

/// The supports and loads of a problem that has been posed on the domain, as a picture shows them.
std::vector<ConditionSymbols> symbolsOf(const Domain& domain, const Problem& problem);

}  // namespace Ieti::Details

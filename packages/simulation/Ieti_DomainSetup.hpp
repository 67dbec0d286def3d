#pragma once

#include "Ieti_Domain.hpp"
#include "Ieti_SimulationParameters.hpp"

namespace Ieti::Details {

/// The domain of a conformed "Geometry" list before its splits, with all its warnings in
/// geometry.warnings.
Domain loadDomain(const Communicator& comm, const ParameterList& geometry);

/// Splits the domain as the list says, and fills in which of its sides have which of the problem's
/// conditions.
Domain splitAndAssignSides(const Communicator& comm, Domain whole, const ParameterList& parameters,
                           Problem& problem);

}  // namespace Ieti::Details

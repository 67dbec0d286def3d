#pragma once

#include <BelosSolverManager.hpp>
#include <BelosTpetraAdapter.hpp>

#include "Ieti_Types.hpp"

namespace Ieti::Details {

using BelosManager = Belos::SolverManager<Scalar, MultiVector, Operator>;

/// One of krylovMethods(). Belos' own factory is of no use here: its registry stays empty when
/// Ieti and Trilinos come from different compilers.
Teuchos::RCP<BelosManager> createBelosManager(const std::string& method,
                                              const Teuchos::ParameterList& parameters);

}  // namespace Ieti::Details

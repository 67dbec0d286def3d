// Link with Ieti::Stratimikos, which exists if Trilinos has Stratimikos.
#pragma once

#include <Stratimikos_DefaultLinearSolverBuilder.hpp>
#include <string>

#include "Ieti_UnassembledSystem.hpp"

namespace Ieti {

/// Offers BDDC as the "Preconditioner Type" `name`, with the parameters of Solver.
///
/// An assembled matrix is not enough for BDDC, so `system` must hold the unassembled one whenever
/// the preconditioner is initialized. It may be filled later, and anew for each matrix. Without a
/// map it gets that of the operator. Rows of the operator that are diagonal, or all but so by a
/// penalty, are taken as Dirichlet unknowns; any Tpetra::Operator will do. Fallbacks are reported
/// as the "VerboseObject" sublist says.
void enableStratimikos(Stratimikos::DefaultLinearSolverBuilder& builder,
                       const Teuchos::RCP<const UnassembledSystem>& system,
                       const std::string& name = "Ieti");

}  // namespace Ieti

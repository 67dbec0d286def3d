// MueLu is loaded only when a run asks for it: linking its hundred libraries would cost every
// other run more start-up time than solving a small problem takes.
#pragma once

#include "Ieti_Types.hpp"

/// One symmetric V-cycle for a Tpetra::CrsMatrix.
extern "C" void ietiCreateMueLu(const Teuchos::RCP<Ieti::Operator>& matrix,
                                Teuchos::RCP<Ieti::Operator>& cycle);

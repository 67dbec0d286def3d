// MueLu is loaded only when a run asks for it: linking its hundred libraries would cost every
// other run more start-up time than solving a small problem takes.
#pragma once

#include <Tpetra_CrsMatrix_fwd.hpp>
#include <functional>

#include "Ieti_Types.hpp"

namespace Ieti::Details {
using Inverter = std::function<Teuchos::RCP<const Operator>(const Tpetra::CrsMatrix<>&)>;
}

/// One symmetric V-cycle for a Tpetra::CrsMatrix. `invert` solves its coarsest level, in place of
/// MueLu's distributed KLU2, which gives wrong answers in Trilinos 13.2.
extern "C" void ietiCreateMueLu(const Teuchos::RCP<Ieti::Operator>& matrix,
                                const Ieti::Details::Inverter& invert,
                                Teuchos::RCP<Ieti::Operator>& cycle);

#pragma once

#include <Tpetra_CrsMatrix_fwd.hpp>

#include "Ieti_Transfer.hpp"

namespace Ieti::Details {

/// The sum of the matrices on the transfer's map; `rows` are the ids that it was made with, none of
/// them negative. Collective.
Teuchos::RCP<Tpetra::CrsMatrix<>> assembleTpetra(const Transfer& transfer, const LocalIds& rows,
                                                 const std::vector<const LocalMatrix*>& matrices);

}  // namespace Ieti::Details

#pragma once

#include <Teuchos_DefaultMpiComm.hpp>
#include <Teuchos_DefaultSerialComm.hpp>
#include <Tpetra_CrsMatrix.hpp>

#include "Ieti_Collective.hpp"
#include "Ieti_Compatibility.hpp"
#include "Ieti_CrsMatrix.hpp"

namespace Ieti::Details {

/// Amesos2's distributed solvers, such as MUMPS, take only an MPI communicator.
inline Teuchos::RCP<const Teuchos::Comm<int>> thisRankAlone() {
  if (mpiIsRunning())
    return Teuchos::rcp(new Teuchos::MpiComm<int>(Teuchos::opaqueWrapper(MPI_COMM_SELF), 0));
  return Teuchos::rcp(new Teuchos::SerialComm<int>());
}

/// A one-rank Tpetra matrix, built from finished arrays rather than row by row.
inline Teuchos::RCP<const Tpetra::CrsMatrix<>> toTpetra(const CrsMatrix& matrix) {
  const int size = matrix.size();
  Teuchos::ArrayRCP<size_t> offsets(size + 1, 0);
  Teuchos::ArrayRCP<int> columns(static_cast<long>(matrix.entryCount()));
  Teuchos::ArrayRCP<double> values(columns.size());
  for (int i = 0; i < size; ++i)
    offsets[i + 1] =
        offsets[i] + matrix.row(i, columns.get() + offsets[i], values.get() + offsets[i]);
  const auto map = Teuchos::rcp(new Tpetra::Map<>(size, 0, thisRankAlone()));
  auto result = Teuchos::rcp(new Tpetra::CrsMatrix<>(map, map, offsets, columns, values));
  result->expertStaticFillComplete(map, map);
  return result;
}

}  // namespace Ieti::Details

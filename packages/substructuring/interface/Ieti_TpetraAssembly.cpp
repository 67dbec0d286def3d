#include "Ieti_TpetraAssembly.hpp"

#include <Tpetra_CrsMatrix.hpp>

namespace Ieti::Details {

Teuchos::RCP<Tpetra::CrsMatrix<>> assembleTpetra(const Transfer& transfer, const LocalIds& rows,
                                                 const std::vector<const LocalMatrix*>& matrices) {
  LocalVectors lengths(rows.size());
  for (size_t s = 0; s < rows.size(); ++s) {
    std::vector<int> room(matrices[s]->longestRow());
    for (int i = 0; i < matrices[s]->size(); ++i)
      lengths[s].push_back(matrices[s]->row(i, room.data(), nullptr));
  }
  const std::vector<double> sums = transfer.assembled(lengths);
  const Teuchos::Array<size_t> capacities(sums.begin(), sums.end());
  const auto matrix = Teuchos::rcp(new Tpetra::CrsMatrix<>(transfer.map(), capacities()));
  Teuchos::Array<GlobalOrdinal> columns;
  Teuchos::Array<Scalar> values;
  for (size_t s = 0; s < rows.size(); ++s) {
    RowReader reader(*matrices[s]);
    for (int i = 0; i < matrices[s]->size(); ++i) {
      columns.clear();
      values.clear();
      reader.entries(i, [&](int j, double value) {
        columns.push_back(static_cast<GlobalOrdinal>(rows[s][j]));
        values.push_back(value);
      });
      matrix->insertGlobalValues(static_cast<GlobalOrdinal>(rows[s][i]), columns(), values());
    }
  }
  matrix->fillComplete();
  return matrix;
}

}  // namespace Ieti::Details

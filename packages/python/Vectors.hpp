// Tpetra's vectors and matrices as plain arrays. A vector is whole, and the same on every rank.
#pragma once

#include <cstdint>

#include "Ieti_Simulation.hpp"

namespace Ieti::Python {

/// Where the entries of a distributed vector stand in the whole one. Its members are collective.
class Layout {
 public:
  /// The map of all unknowns has the ids from 0 on, and those are the positions.
  static Layout byIds(const Teuchos::RCP<const Map>& map) { return {map, true}; }
  /// For any other map, the entries of one rank follow those of the last.
  static Layout byRanks(const Teuchos::RCP<const Map>& map) { return {map, false}; }

  size_t size() const;
  std::vector<double> gathered(const MultiVector& x) const;
  /// Refuses a vector of another size.
  Teuchos::RCP<MultiVector> distributed(const std::vector<double>& whole) const;
  /// 1 at these of the rank's ids, and at those of the other ranks; 0 elsewhere.
  std::vector<double> marked(const std::vector<GlobalOrdinal>& ids) const;

 private:
  Layout(Teuchos::RCP<const Map> map, bool followsIds);
  std::vector<double> summed(const std::vector<double>& own) const;

  Teuchos::RCP<const Map> map_;
  std::vector<size_t> positions_;
};

/// A matrix on the map of all unknowns, in which the rows of other ranks are empty.
struct CompressedRows {
  explicit CompressedRows(const Tpetra::CrsMatrix<>& matrix);

  std::vector<double> values;
  std::vector<int64_t> columns, offsets;
};

std::vector<double> applyToWhole(const Operator& op, const std::vector<double>& x);

}  // namespace Ieti::Python

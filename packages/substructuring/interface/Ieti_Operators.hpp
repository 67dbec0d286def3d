// The bridge from plain arrays to Tpetra's operators and vectors.
#pragma once

#include <functional>

#include "Ieti_Transfer.hpp"

namespace Ieti::Details {

/// y = A x on the arrays of this rank's entries.
using Action = std::function<void(const double*, double*)>;

/// A symmetric Tpetra::Operator that applies `action` column by column.
Teuchos::RCP<const Operator> makeOperator(const MapPtr& map, Action action);
/// The same for any number of columns, one after the other.
using BlockAction = std::function<void(const double*, double*, int columns)>;
Teuchos::RCP<const Operator> makeBlockOperator(const MapPtr& map, BlockAction action);
/// Applies a Tpetra operator to such arrays. x and y may be the same one.
void applyOperator(const Operator& op, const double* x, double* y);
Teuchos::RCP<MultiVector> toMultiVector(const MapPtr& map, const Vectors& columns);
/// Refuses a vector on another map.
Vectors toColumns(const MapPtr& map, const MultiVector& vectors);
/// This rank's entries of a column.
std::vector<double> ownedColumn(const MultiVector& vectors, size_t j);

}  // namespace Ieti::Details

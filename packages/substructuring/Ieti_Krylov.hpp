// The bridge from plain arrays to Tpetra operators and Belos.
#pragma once

#include <functional>

#include "Ieti_ParameterSchema.hpp"
#include "Ieti_SolveStatus.hpp"
#include "Ieti_Transfer.hpp"

namespace Ieti::Details {

/// y = A x on the arrays of this rank's entries.
using Action = std::function<void(const double*, double*)>;
using Progress = std::function<void(int iteration, double relativeResidual)>;

/// A symmetric Tpetra::Operator that applies `action` column by column.
Teuchos::RCP<const Operator> makeOperator(const MapPtr& map, Action action);
/// The other way round; x and y may be one array.
void applyOperator(const Operator& op, const double* x, double* y);
Teuchos::RCP<MultiVector> toMultiVector(const MapPtr& map,
                                        const std::vector<std::vector<double>>& columns);
/// Refuses a vector on another map.
std::vector<std::vector<double>> toColumns(const MapPtr& map, const MultiVector& vectors);

std::vector<std::string> krylovMethods();
/// The given entries, checked against the method's own valid list and converted to its types.
ParameterList conformBelosParameters(const std::string& method, const ParameterList& given,
                                     const std::string& path);

struct KrylovProblem {
  MapPtr map;
  Action matrix, preconditioner;
  /// Residual norms below this are round-off of the right-hand side.
  double noise = 0;
};

/// Solves from a zero start. A breakdown ends as not converged, never as an exception.
SolveStatus solveKrylov(const KrylovProblem& problem, const std::string& method,
                        const ParameterList& belos, const double* b, double* x,
                        const Progress& progress = {});

}  // namespace Ieti::Details

#pragma once

#include <memory>
#include <mutex>

#include "Ieti_CrsMatrix.hpp"

namespace Ieti::Details {

/// A square matrix Q that is the identity but for some rows, each of which has its diagonal entry.
struct SparseTransform {
  bool empty() const { return rows.empty(); }
  /// In place.
  void apply(double* x) const;
  void applyTransposed(double* x) const;

  /// Row k of `entries` is row rows[k] of Q.
  std::vector<int> rows;
  CrsMatrix entries;
};

/// Q^T A Q. Products go through A itself, whatever its format. The rows that Q changes are formed
/// only when somebody asks for a row.
class TransformedMatrix final : public LocalMatrix {
 public:
  /// `widens` says whether Q couples different nodes. Rows of Q beyond the size of A are left out.
  TransformedMatrix(std::shared_ptr<const LocalMatrix> inner,
                    std::shared_ptr<const SparseTransform> transform, bool widens);

  int size() const override { return inner_->size(); }
  int longestRow() const override;
  int row(int i, int* columns, double* values) const override;
  void scatterRow(int i, const int* target, double* out) const override;
  void appendColumns(const int* rows, int size, std::vector<int>& columns) const override;
  /// A matrix with a surrogate needs no rows. Its diagonal then comes from that of A alone, which
  /// keeps the sum over each node.
  std::vector<double> diagonal() const override;
  void apply(const double* x, double* y) const override { applyRelaxed(x, y, 0); }
  void applyRelaxed(const double* x, double* y, double relaxation) const override;
  /// The order of A; if Q widens the rows, the unknowns that it touches come last.
  EliminationOrder eliminationOrder(const std::vector<Role>& roles) const override;
  const Surrogate* separableApproximation() const override {
    return inner_->separableApproximation();
  }

 private:
  /// For a touched unknown its whole row, and for another one its entries in touched columns.
  const CrsMatrix& changedEntries() const;
  CrsMatrix touchedRows() const;

  std::shared_ptr<const LocalMatrix> inner_;
  std::shared_ptr<const SparseTransform> transform_;
  bool widens_;
  /// The unknowns that the rows of Q have entries for.
  std::vector<bool> isTouched_;
  mutable std::once_flag formed_;
  mutable CrsMatrix changed_;
};

}  // namespace Ieti::Details

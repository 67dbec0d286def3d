#pragma once

#include <cstddef>

#include <functional>
#include <optional>

#include "Ieti_LocalMatrix.hpp"

namespace Ieti::Details {

/// A LocalMatrix in compressed rows with both triangles, or some rows of one, built row by row.
class CrsMatrix final : public LocalMatrix {
 public:
  /// Adds to the open row; repeated columns are summed.
  void add(int column, double value) { open_.emplace_back(column, value); }
  /// In place of add(), for a row whose columns come in ascending order, each once.
  void append(int column, double value) {
    columns_.push_back(column);
    values_.push_back(value);
  }
  void closeRow();

  int size() const override { return static_cast<int>(offsets_.size()) - 1; }
  int longestRow() const override { return longestRow_; }
  int row(int i, int* columns, double* values) const override;
  void scatterRow(int i, const int* target, double* out) const override;
  void appendColumns(const int* rows, int size, std::vector<int>& columns) const override;
  std::vector<double> diagonal() const override;
  void apply(const double* x, double* y) const override;
  /// Visits (column, value), by ascending column.
  template <class Visit>
  void forEachInRow(int i, const Visit& visit) const {
    for (size_t k = offsets_[i]; k < offsets_[i + 1]; ++k) visit(columns_[k], values_[k]);
  }
  void scaleDiagonalEntry(int i, double factor) { values_[find(i, i) - values_.data()] *= factor; }
  /// The first entry whose mirror image is missing, or differs by more than `tolerance` of the root
  /// of their diagonal entries' product.
  std::optional<std::pair<int, int>> findAsymmetry(double tolerance) const;
  /// y += factor * A^T x
  void addTransposed(double factor, const double* x, double* y) const;
  /// Null if the entry is not stored.
  const double* find(int i, int j) const;
  size_t entryCount() const { return values_.size(); }
  /// Appends a row of `size` values in the first columns.
  void appendDenseRow(const double* values, int size);

 private:
  std::vector<size_t> offsets_{0};
  std::vector<int> columns_;
  std::vector<double> values_;
  std::vector<std::pair<int, double>> open_;
  int longestRow_ = 0;
};

/// The `rows` of a matrix, with all columns or those for which `keeps` holds.
CrsMatrix extractRows(const LocalMatrix& matrix, const std::vector<int>& rows,
                      const std::function<bool(int)>& keeps = {});

/// P^T A P, where P copies unknown target[i] to i; a negative target drops i.
CrsMatrix restrictMatrix(const LocalMatrix& matrix, const std::vector<int>& target, int size);

}  // namespace Ieti::Details

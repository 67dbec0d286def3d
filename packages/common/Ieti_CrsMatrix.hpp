#pragma once

#include <cstddef>

#include "Ieti_LocalMatrix.hpp"

namespace Ieti::Details {

/// A LocalMatrix in compressed rows with both triangles, or some rows of one, built row by row.
class CrsMatrix final : public LocalMatrix {
 public:
  /// Adds to the open row; repeated columns are summed.
  void add(int column, double value) { open_.emplace_back(column, value); }
  void closeRow();

  int size() const override { return static_cast<int>(offsets_.size()) - 1; }
  int longestRow() const override { return longestRow_; }
  int row(int i, int* columns, double* values) const override;
  void scatterRow(int i, const int* target, double* out) const override;
  std::vector<double> diagonal() const override;
  void apply(const double* x, double* y) const override;
  /// y += factor * A^T x
  void addTransposed(double factor, const double* x, double* y) const;
  /// Null if the entry is not stored.
  const double* find(int i, int j) const;
  size_t entryCount() const { return values_.size(); }

 private:
  std::vector<size_t> offsets_{0};
  std::vector<int> columns_;
  std::vector<double> values_;
  std::vector<std::pair<int, double>> open_;
  int longestRow_ = 0;
};

/// P^T A P, where P copies unknown target[i] to i; a negative target drops i.
CrsMatrix restrictMatrix(const LocalMatrix& matrix, const std::vector<int>& target, int size);

}  // namespace Ieti::Details

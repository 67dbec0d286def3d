#include "Ieti_CrsMatrix.hpp"

#include <algorithm>
#include <cmath>

namespace Ieti::Details {

void CrsMatrix::closeRow() {
  const auto byColumn = [](const auto& a, const auto& b) { return a.first < b.first; };
  if (!std::is_sorted(open_.begin(), open_.end(), byColumn))
    std::sort(open_.begin(), open_.end(), byColumn);
  const size_t begin = offsets_.back();
  for (const auto& [column, value] : open_) {
    if (columns_.size() > begin && columns_.back() == column)
      values_.back() += value;
    else
      append(column, value);
  }
  open_.clear();
  offsets_.push_back(columns_.size());
  longestRow_ = std::max(longestRow_, static_cast<int>(columns_.size() - begin));
}

void CrsMatrix::appendDenseRow(const double* values, int size) {
  for (int j = 0; j < size; ++j) append(j, values[j]);
  closeRow();
}

int CrsMatrix::row(int i, int* columns, double* values) const {
  const size_t length = offsets_[i + 1] - offsets_[i];
  std::copy_n(columns_.data() + offsets_[i], length, columns);
  if (values != nullptr) std::copy_n(values_.data() + offsets_[i], length, values);
  return static_cast<int>(length);
}

void CrsMatrix::scatterRow(int i, const int* target, double* out) const {
  for (size_t k = offsets_[i]; k < offsets_[i + 1]; ++k)
    if (target[columns_[k]] >= 0) out[target[columns_[k]]] = values_[k];
}

void CrsMatrix::appendColumns(const int* rows, int size, std::vector<int>& columns) const {
  for (int k = 0; k < size; ++k)
    columns.insert(columns.end(), columns_.data() + offsets_[rows[k]],
                   columns_.data() + offsets_[rows[k] + 1]);
}

const double* CrsMatrix::find(int i, int j) const {
  const int* end = columns_.data() + offsets_[i + 1];
  const int* found = std::lower_bound(columns_.data() + offsets_[i], end, j);
  return found != end && *found == j ? &values_[found - columns_.data()] : nullptr;
}

// Going down the rows meets the entries of each row's mirror image in their order.
std::optional<std::pair<int, int>> CrsMatrix::findAsymmetry(double tolerance) const {
  std::vector<double> roots = diagonal();
  for (double& root : roots) root = std::sqrt(tolerance * root);
  std::vector<size_t> next = offsets_;
  for (int i = 0; i < size(); ++i)
    for (size_t k = offsets_[i]; k < offsets_[i + 1]; ++k) {
      const int j = columns_[k];
      const size_t mirror = next[j]++;
      if (mirror < offsets_[j + 1] && columns_[mirror] < i) return std::pair(j, columns_[mirror]);
      if (mirror == offsets_[j + 1] || columns_[mirror] > i ||
          std::abs(values_[k] - values_[mirror]) > roots[i] * roots[j])
        return std::pair(i, j);
    }
  return std::nullopt;
}

std::vector<double> CrsMatrix::diagonal() const {
  std::vector<double> result(size());
  for (int i = 0; i < size(); ++i)
    if (const double* entry = find(i, i)) result[i] = *entry;
  return result;
}

void CrsMatrix::apply(const double* x, double* y) const {
  for (int i = 0; i < size(); ++i) {
    double sum = 0;
    for (size_t k = offsets_[i]; k < offsets_[i + 1]; ++k) sum += values_[k] * x[columns_[k]];
    y[i] = sum;
  }
}

void CrsMatrix::addTransposed(double factor, const double* x, double* y) const {
  for (int i = 0; i < size(); ++i)
    for (size_t k = offsets_[i]; k < offsets_[i + 1]; ++k)
      y[columns_[k]] += factor * x[i] * values_[k];
}

CrsMatrix extractRows(const LocalMatrix& matrix, const std::vector<int>& rows,
                      const std::function<bool(int)>& keeps) {
  CrsMatrix result;
  RowReader reader(matrix);
  for (int i : rows) {
    reader.entries(i, [&](int j, double value) {
      if (!keeps || keeps(j)) result.add(j, value);
    });
    result.closeRow();
  }
  return result;
}

CrsMatrix restrictMatrix(const LocalMatrix& matrix, const std::vector<int>& target, int size) {
  std::vector<std::vector<int>> sources(size);
  for (int i = 0; i < matrix.size(); ++i)
    if (target[i] >= 0) sources[target[i]].push_back(i);
  CrsMatrix result;
  RowReader rows(matrix);
  for (const auto& rowsOfOne : sources) {
    for (int i : rowsOfOne)
      rows.entries(i, [&](int j, double value) {
        if (target[j] >= 0) result.add(target[j], value);
      });
    result.closeRow();
  }
  return result;
}

}  // namespace Ieti::Details

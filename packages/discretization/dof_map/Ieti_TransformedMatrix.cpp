#include "Ieti_TransformedMatrix.hpp"

#include <utility>

namespace Ieti::Details {
namespace {

using Entries = std::vector<std::pair<int, double>>;

/// Sums entries into a sparse vector.
class Accumulator {
 public:
  explicit Accumulator(int size) : positions_(size, -1) {}

  void add(int i, double value) {
    if (positions_[i] < 0) {
      positions_[i] = count(entries_);
      entries_.emplace_back(i, 0.0);
    }
    entries_[positions_[i]].second += value;
  }
  Entries take() {
    for (const auto& entry : entries_) positions_[entry.first] = -1;
    return std::exchange(entries_, {});
  }

 private:
  std::vector<int> positions_;
  Entries entries_;
};

}  // namespace

void SparseTransform::apply(double* x) const {
  std::vector<double> values(rows.size());
  entries.apply(x, values.data());
  for (size_t k = 0; k < rows.size(); ++k) x[rows[k]] = values[k];
}

void SparseTransform::applyTransposed(double* x) const {
  const std::vector<double> values = mapped(rows, [&](int i) { return std::exchange(x[i], 0.0); });
  entries.addTransposed(1, values.data(), x);
}

TransformedMatrix::TransformedMatrix(std::shared_ptr<const LocalMatrix> inner,
                                     std::shared_ptr<const SparseTransform> transform, bool widens)
    : inner_(std::move(inner)),
      transform_(std::move(transform)),
      widens_(widens),
      isTouched_(inner_->size()) {
  for (int k = 0; k < count(transform_->rows); ++k)
    if (transform_->rows[k] < inner_->size())
      transform_->entries.forEachInRow(k, [&](int j, double) { isTouched_[j] = true; });
}

CrsMatrix TransformedMatrix::touchedRows() const {
  const CrsMatrix& q = transform_->entries;
  std::vector<int> rowOfQ(size(), -1);
  std::vector<Entries> columnsOfQ(size());
  for (int k = 0; k < q.size(); ++k)
    if (const int i = transform_->rows[k]; i < size()) {
      rowOfQ[i] = k;
      q.forEachInRow(k, [&](int j, double value) { columnsOfQ[j].emplace_back(i, value); });
    }
  CrsMatrix result;
  RowReader reader(*inner_);
  Accumulator sum(size());
  for (int j = 0; j < size(); ++j) {
    if (isTouched_[j] && rowOfQ[j] < 0) columnsOfQ[j].emplace_back(j, 1.0);
    for (const auto& entry : columnsOfQ[j])
      reader.entries(entry.first, [&](int i, double value) { sum.add(i, entry.second * value); });
    for (const auto& entry : sum.take())
      if (const int k = rowOfQ[entry.first]; k < 0)
        sum.add(entry.first, entry.second);
      else
        q.forEachInRow(k, [&](int i, double value) { sum.add(i, value * entry.second); });
    for (const auto& [i, value] : sum.take()) result.add(i, value);
    result.closeRow();
  }
  return result;
}

const CrsMatrix& TransformedMatrix::changedEntries() const {
  std::call_once(formed_, [&] {
    const CrsMatrix touched = touchedRows();
    std::vector<Entries> mirrored(size());
    for (int j = 0; j < size(); ++j)
      touched.forEachInRow(j, [&](int i, double value) {
        if (!isTouched_[i]) mirrored[i].emplace_back(j, value);
      });
    for (int i = 0; i < size(); ++i) {
      touched.forEachInRow(i, [&](int j, double value) { changed_.append(j, value); });
      for (const auto& [j, value] : std::exchange(mirrored[i], {})) changed_.append(j, value);
      changed_.closeRow();
    }
  });
  return changed_;
}

int TransformedMatrix::longestRow() const {
  return inner_->longestRow() + changedEntries().longestRow();
}

int TransformedMatrix::row(int i, int* columns, double* values) const {
  const int all = isTouched_[i] ? 0 : inner_->row(i, columns, values);
  int length = 0;
  for (int k = 0; k < all; ++k) {
    if (isTouched_[columns[k]]) continue;
    if (values != nullptr) values[length] = values[k];
    columns[length++] = columns[k];
  }
  return length +
         changedEntries().row(i, columns + length, values != nullptr ? values + length : nullptr);
}

// The changed entries overwrite all that A has in touched columns.
void TransformedMatrix::scatterRow(int i, const int* target, double* out) const {
  if (!isTouched_[i]) inner_->scatterRow(i, target, out);
  changedEntries().scatterRow(i, target, out);
}

void TransformedMatrix::appendColumns(const int* rows, int size, std::vector<int>& columns) const {
  inner_->appendColumns(rows, size, columns);
  changedEntries().appendColumns(rows, size, columns);
}

std::vector<double> TransformedMatrix::diagonal() const {
  const std::vector<double> ofInner = inner_->diagonal();
  std::vector<double> result = ofInner;
  if (separableApproximation() == nullptr) {
    for (int i = 0; i < size(); ++i)
      if (isTouched_[i]) result[i] = *changedEntries().find(i, i);
  } else if (!widens_) {
    for (int i : transform_->rows) result[i] = 0;
    for (int k = 0; k < count(transform_->rows); ++k)
      transform_->entries.forEachInRow(k, [&](int j, double value) {
        result[j] += value * value * ofInner[transform_->rows[k]];
      });
  }
  return result;
}

void TransformedMatrix::applyRelaxed(const double* x, double* y, double relaxation) const {
  std::vector<double> transformed(x, x + size());
  transform_->apply(transformed.data());
  inner_->applyRelaxed(transformed.data(), y, relaxation);
  transform_->applyTransposed(y);
}

EliminationOrder TransformedMatrix::eliminationOrder(const std::vector<Role>& roles) const {
  if (!widens_) return inner_->eliminationOrder(roles);
  std::vector<Role> untouched = roles;
  const std::vector<int> last =
      indicesWhere(size(), [&](int i) { return isTouched_[i] && roles[i] == Role::Interior; });
  for (int i : last) untouched[i] = Role::Excluded;
  EliminationOrder order = inner_->eliminationOrder(untouched);
  if (!last.empty()) order.push_back(last);
  return order;
}

}  // namespace Ieti::Details

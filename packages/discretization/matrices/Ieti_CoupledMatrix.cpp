#include "Ieti_CoupledMatrix.hpp"

#include <utility>

namespace Ieti::Details {

void HalfMatrix::add(int row, const std::vector<int>& columns, const double* values) {
  Row& entries = rows_[row];
  auto at = entries.begin();
  for (size_t k = 0; k < columns.size(); ++k) {
    if (k == 0 || columns[k] != columns[k - 1] + 1)
      at = std::lower_bound(entries.begin(), entries.end(), columns[k],
                            [](const auto& entry, int column) { return entry.first < column; });
    if (at == entries.end() || at->first != columns[k]) at = entries.insert(at, {columns[k], 0.0});
    at++->second += values[k];
  }
}

CoupledMatrix::CoupledMatrix(std::unique_ptr<StencilMatrix> stencil, const PatchLayout& layout,
                             const HalfMatrix& added, Vectors dirichletRowSums)
    : stencil_(std::move(stencil)),
      layout_(layout),
      dirichletRowSums_(std::move(dirichletRowSums)) {
  std::vector<HalfMatrix::Row> rest(layout.size());
  for (const auto& [i, entries] : added.rows())
    for (const auto& [j, value] : entries) {
      const bool own = std::max(i, j) < layout.ownSize();
      if (own && stencil_->addSymmetrically(i, j, value)) continue;
      rest[i].emplace_back(j, value);
      rest[j].emplace_back(i, value);
      if (own && (farCoupled_.empty() || farCoupled_.back() != i)) farCoupled_.push_back(i);
    }
  for (const HalfMatrix::Row& entries : rest) {
    for (const auto& [j, value] : entries) rest_.add(j, value);
    rest_.closeRow();
  }
}

int CoupledMatrix::row(int i, int* columns, double* values) const {
  const int length = i < layout_.ownSize() ? stencil_->row(i, columns, values) : 0;
  return length + rest_.row(i, columns + length, values != nullptr ? values + length : nullptr);
}

void CoupledMatrix::scatterRow(int i, const int* target, double* out) const {
  if (i < layout_.ownSize()) stencil_->scatterRow(i, target, out);
  rest_.scatterRow(i, target, out);
}

std::vector<double> CoupledMatrix::diagonal() const {
  std::vector<double> result = stencil_->diagonal();
  for (int i = layout_.ownSize(); i < size(); ++i) result.push_back(*rest_.find(i, i));
  return result;
}

void CoupledMatrix::apply(const double* x, double* y) const {
  stencil_->apply(x, y);
  std::fill(y + layout_.ownSize(), y + size(), 0.0);
  rest_.addTransposed(1, x, y);
}

EliminationOrder CoupledMatrix::eliminationOrder(const std::vector<Role>& roles) const {
  std::vector<Role> onGrid(roles.begin(), roles.begin() + layout_.ownSize());
  std::vector<int> last;
  for (int i : farCoupled_)
    if (std::exchange(onGrid[i], Role::Excluded) == Role::Interior) last.push_back(i);
  for (int i = layout_.ownSize(); i < size(); ++i)
    if (roles[i] == Role::Interior) last.push_back(i);
  EliminationOrder order = stencil_->eliminationOrder(onGrid);
  if (!last.empty()) order.push_back(std::move(last));
  return order;
}

std::vector<double> CoupledMatrix::timesConstant(int c) const {
  std::vector<double> product = stencil_->timesConstant(c);
  if (product.empty() && dirichletRowSums_.empty()) return {};
  product.resize(size(), 0.0);
  if (!dirichletRowSums_.empty())
    addScaled(1, dirichletRowSums_[c].data(), product.data(), count(dirichletRowSums_[c]));
  return product;
}

void CoupledMatrix::applyToDifferences(const double* x, double* y) const {
  stencil_->applyToDifferences(x, y);
  std::fill(y + layout_.ownSize(), y + size(), 0.0);
  for (int i = 0; i < size(); ++i) {
    const auto here = [&, node = layout_.nodeOf(i)](int c) { return x[layout_.unknown(node, c)]; };
    rest_.forEachInRow(
        i, [&](int j, double value) { y[i] += value * (x[j] - here(layout_.componentOf(j))); });
    for (int c = 0; c < count(dirichletRowSums_); ++c) y[i] += dirichletRowSums_[c][i] * here(c);
  }
}

void CoupledMatrix::addRowsTo(const std::vector<int>& rows, double* sum) const {
  std::vector<int> own;
  for (int i : rows) {
    if (i < layout_.ownSize()) own.push_back(i);
    rest_.forEachInRow(i, [&](int j, double value) { sum[j] += value; });
  }
  stencil_->addRowsTo(own, sum);
}

}  // namespace Ieti::Details

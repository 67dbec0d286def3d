#include "Vectors.hpp"

#include <Teuchos_CommHelpers.hpp>
#include <Tpetra_CrsMatrix.hpp>
#include <numeric>

namespace Ieti::Python {

Layout::Layout(Teuchos::RCP<const Map> map, bool followsIds) : map_(std::move(map)) {
  const auto ids = map_->getMyGlobalIndices();
  const auto own = static_cast<long long>(ids.extent(0));
  long long end = 0;
  Teuchos::scan(*map_->getComm(), Teuchos::REDUCE_SUM, 1, &own, &end);
  for (long long i = 0; i < own; ++i) positions_.push_back(followsIds ? ids(i) : end - own + i);
  if (followsIds && size() > 0 &&
      map_->getMaxAllGlobalIndex() + 1 != static_cast<GlobalOrdinal>(size()))
    throw Error("the ids of the unknowns have gaps");
}

size_t Layout::size() const { return map_->getGlobalNumElements(); }

std::vector<double> Layout::summed(const std::vector<double>& own) const {
  std::vector<double> sums(own.size());
  if (!own.empty())
    Teuchos::reduceAll(*map_->getComm(), Teuchos::REDUCE_SUM, static_cast<int>(own.size()),
                       own.data(), sums.data());
  return sums;
}

std::vector<double> Layout::gathered(const MultiVector& x) const {
  std::vector<double> whole(size(), 0.0);
  const auto own = x.getData(0);
  for (size_t i = 0; i < positions_.size(); ++i) whole[positions_[i]] = own.get()[i];
  return summed(whole);
}

std::vector<double> Layout::marked(const std::vector<GlobalOrdinal>& ids) const {
  std::vector<double> whole(size(), 0.0);
  for (GlobalOrdinal id : ids) whole[positions_[map_->getLocalElement(id)]] = 1;
  return summed(whole);
}

Teuchos::RCP<MultiVector> Layout::distributed(const std::vector<double>& whole) const {
  const int fits = whole.size() == size() ? 1 : 0;
  int allFit = 0;
  Teuchos::reduceAll(*map_->getComm(), Teuchos::REDUCE_MIN, 1, &fits, &allFit);
  if (allFit == 0)
    throw InputError("the vector has " + std::to_string(whole.size()) + " entries, but needs " +
                     std::to_string(size()) +
                     (map_->getComm()->getSize() > 1 ? " on every rank" : ""));
  auto x = Teuchos::rcp(new MultiVector(map_, 1));
  const auto own = x->getDataNonConst(0);
  for (size_t i = 0; i < positions_.size(); ++i) own.get()[i] = whole[positions_[i]];
  return x;
}

CompressedRows::CompressedRows(const Tpetra::CrsMatrix<>& matrix)
    : offsets(matrix.getGlobalNumRows() + 1, 0) {
  const auto local = matrix.getLocalMatrixHost();
  const Map &rowMap = *matrix.getRowMap(), &columnMap = *matrix.getColMap();
  for (int i = 0; i < local.numRows(); ++i)
    offsets[rowMap.getGlobalElement(i) + 1] = local.rowConst(i).length;
  std::partial_sum(offsets.begin(), offsets.end(), offsets.begin());
  values.resize(offsets.back());
  columns.resize(offsets.back());
  for (int i = 0; i < local.numRows(); ++i) {
    const auto row = local.rowConst(i);
    const int64_t first = offsets[rowMap.getGlobalElement(i)];
    for (int j = 0; j < row.length; ++j) {
      values[first + j] = row.value(j);
      columns[first + j] = columnMap.getGlobalElement(row.colidx(j));
    }
  }
}

std::vector<double> applyToWhole(const Operator& op, const std::vector<double>& x) {
  const Layout layout = Layout::byRanks(op.getDomainMap());
  MultiVector y(op.getRangeMap(), 1);
  op.apply(*layout.distributed(x), y);
  return layout.gathered(y);
}

}  // namespace Ieti::Python

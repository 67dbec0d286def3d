#include "Ieti_TpetraAssembly.hpp"

#include <Tpetra_CrsMatrix.hpp>
#include <unordered_map>

namespace Ieti::Details {

namespace {

using LocalOrdinal = Tpetra::CrsMatrix<>::local_ordinal_type;

/// Numbers the ids that this rank meets: first those that it owns, in the order of their map.
class ColumnNumbers {
 public:
  explicit ColumnNumbers(const Map& owned)
      : owned_(owned), ids_(idsOf(owned)), ownedCount_(count(ids_)) {}

  int of(long long id) {
    const LocalOrdinal own = owned_.getLocalElement(static_cast<GlobalOrdinal>(id));
    if (own != Teuchos::OrdinalTraits<LocalOrdinal>::invalid()) return own;
    const auto [entry, isNew] = others_.try_emplace(id, count(ids_));
    if (isNew) ids_.push_back(id);
    return entry->second;
  }
  int ownedCount() const { return ownedCount_; }
  const std::vector<long long>& ids() const { return ids_; }

 private:
  const Map& owned_;
  std::vector<long long> ids_;
  int ownedCount_;
  std::unordered_map<long long, int> others_;
};

/// The entries of one row of the sum, from several matrices and in any order.
class RowBuffer {
 public:
  void add(const int* columns, const double* values, int size) {
    columns_.insert(columns_.end(), columns, columns + size);
    values_.insert(values_.end(), values, values + size);
  }

  /// Writes them by ascending column, with repeated ones summed, and returns how many there are.
  size_t moveTo(LocalOrdinal* columns, Scalar* values) {
    // Most rows have their columns in the same order as the row before.
    const auto precedes = [&](int a, int b) { return columns_[a] < columns_[b]; };
    if (order_.size() != columns_.size()) order_ = indicesBelow(columns_.size());
    if (!std::is_sorted(order_.begin(), order_.end(), precedes))
      std::stable_sort(order_.begin(), order_.end(), precedes);
    size_t size = 0;
    for (int k : order_) {
      if (size > 0 && columns[size - 1] == columns_[k]) {
        values[size - 1] += values_[k];
      } else {
        columns[size] = columns_[k];
        values[size++] = values_[k];
      }
    }
    columns_.clear();
    values_.clear();
    return size;
  }

 private:
  std::vector<int> columns_, order_;
  std::vector<double> values_;
};

/// Writes the compressed rows of the sum itself, which is several times as fast as Tpetra's
/// insertion.
class Assembler {
 public:
  Assembler(const MapPtr& map, const LocalIds& rows,
            const std::vector<const LocalMatrix*>& matrices)
      : map_(map),
        rows_(rows),
        matrices_(matrices),
        numbers_(*map),
        columns_(static_cast<size_t>(
            maxOver(matrices, [](const LocalMatrix* matrix) { return matrix->longestRow(); }))),
        values_(columns_.size()) {
    for (const std::vector<long long>& ids : rows)
      numbersOf_.push_back(mapped(ids, [&](long long id) { return numbers_.of(id); }));
    sources_.resize(numbers_.ids().size());
    for (int s = 0; s < count(matrices); ++s)
      for (int i = 0; i < matrices[s]->size(); ++i) sources_[numbersOf_[s][i]].push_back({s, i});
  }

  Teuchos::RCP<Tpetra::CrsMatrix<>> assemble() {
    receive(deliver(map_->getComm(), rowsOfOtherRanks()));
    ptrdiff_t room = 0;
    for (int row = 0; row < numbers_.ownedCount(); ++row)
      for (const auto& [s, i] : sources_[row])
        room += matrices_[s]->row(i, columns_.data(), nullptr);
    for (const auto& [row, entries] : received_) room += count(entries.columns);
    Teuchos::ArrayRCP<size_t> starts(numbers_.ownedCount() + 1, 0);
    Teuchos::ArrayRCP<LocalOrdinal> columns = Teuchos::arcp<LocalOrdinal>(room);
    Teuchos::ArrayRCP<Scalar> values = Teuchos::arcp<Scalar>(room);
    for (int row = 0; row < numbers_.ownedCount(); ++row) {
      collect(row);
      starts[row + 1] =
          starts[row] + buffer_.moveTo(columns.get() + starts[row], values.get() + starts[row]);
    }
    const auto used = static_cast<ptrdiff_t>(starts[numbers_.ownedCount()]);
    const auto matrix = Teuchos::rcp(
        new Tpetra::CrsMatrix<>(map_, mapOfIds(map_->getComm(), numbers_.ids()), starts,
                                columns.persistingView(0, used), values.persistingView(0, used)));
    matrix->expertStaticFillComplete(map_, map_);
    return matrix;
  }

 private:
  struct Source {
    int matrix, row;
  };
  struct Entries {
    std::vector<int> columns;
    std::vector<double> values;
  };

  std::map<int, Message> rowsOfOtherRanks() {
    const int first = numbers_.ownedCount();
    const Teuchos::Array<GlobalOrdinal> ids(numbers_.ids().begin() + first, numbers_.ids().end());
    Teuchos::Array<int> owners(ids.size());
    map_->getRemoteIndexList(ids(), owners());
    std::map<int, Message> messages;
    for (int k = 0; k < count(ids); ++k)
      for (const auto& [s, i] : sources_[first + k]) {
        const int length = matrices_[s]->row(i, columns_.data(), values_.data());
        Message& message = messages[owners[k]];
        message.put(ids[k], length);
        for (int j = 0; j < length; ++j) message.put(rows_[s][columns_[j]]);
        message.putReals(values_.data(), length);
      }
    return messages;
  }

  void receive(Message message) {
    while (!message.atEnd()) {
      Entries& entries = received_[numbers_.of(message.get())];
      const size_t length = message.getInt(), known = entries.values.size();
      for (size_t j = 0; j < length; ++j) entries.columns.push_back(numbers_.of(message.get()));
      entries.values.resize(known + length);
      message.getReals(entries.values.data() + known, length);
    }
  }

  void collect(int row) {
    for (const auto& [s, i] : sources_[row]) {
      const int length = matrices_[s]->row(i, columns_.data(), values_.data());
      for (int j = 0; j < length; ++j) columns_[j] = numbersOf_[s][columns_[j]];
      buffer_.add(columns_.data(), values_.data(), length);
    }
    if (const Entries* entries = lookUp(received_, row))
      buffer_.add(entries->columns.data(), entries->values.data(), count(entries->values));
  }

  const MapPtr& map_;
  const LocalIds& rows_;
  const std::vector<const LocalMatrix*>& matrices_;
  ColumnNumbers numbers_;
  /// For each matrix, the numbers of its rows; and for each number, the rows that have it.
  std::vector<std::vector<int>> numbersOf_;
  std::vector<std::vector<Source>> sources_;
  std::unordered_map<int, Entries> received_;
  std::vector<int> columns_;
  std::vector<double> values_;
  RowBuffer buffer_;
};

}  // namespace

Teuchos::RCP<Tpetra::CrsMatrix<>> assembleTpetra(const Transfer& transfer, const LocalIds& rows,
                                                 const std::vector<const LocalMatrix*>& matrices) {
  return Assembler(transfer.map(), rows, matrices).assemble();
}

}  // namespace Ieti::Details

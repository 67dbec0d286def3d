// All communication of the substructuring methods, on Tpetra.
#pragma once

#include <cstring>
#include <map>
#include <memory>

#include "Ieti_SubdomainData.hpp"
#include "Ieti_Types.hpp"

namespace Ieti::Details {

using CommPtr = Teuchos::RCP<const Comm>;
using MapPtr = Teuchos::RCP<const Map>;
using LocalIds = std::vector<std::vector<long long>>;

/// Consecutive ids from 0, `size` of them on this rank.
MapPtr contiguousMap(const CommPtr& comm, size_t size);
MapPtr mapOfIds(const CommPtr& comm, const std::vector<long long>& ids);
std::vector<long long> idsOf(const Map& map);
/// Gives each id to one of the ranks that list it.
MapPtr oneToOneMap(const CommPtr& comm, const LocalIds& ids);

/// The restriction R from a distributed vector to the subdomains, and its transpose. A distributed
/// vector is passed as the array of this rank's entries. Both kinds may have several columns, one
/// after the other, which travel in the same messages.
class Transfer {
 public:
  /// Negative ids read as zero and are never written.
  Transfer(const MapPtr& owned, const LocalIds& ids);
  ~Transfer();

  const MapPtr& map() const { return owned_; }
  int size() const { return size_; }
  long long globalSize() const;

  void restrictTo(const double* x, LocalVectors& local, int columns = 1) const;
  /// x = sum over subdomains of R^T local
  void assemble(const LocalVectors& local, double* x, int columns = 1) const;
  /// The same two, into new vectors.
  LocalVectors restricted(const double* x, int columns = 1) const;
  std::vector<double> assembled(const LocalVectors& local, int columns = 1) const;
  /// local = R R^T local
  void sumOverSharers(LocalVectors& local, int columns = 1) const;

 private:
  struct Ghosts;
  MapPtr owned_;
  int size_;
  /// For each local unknown, an owned entry if it is below size_, and otherwise a ghost.
  std::vector<std::vector<int>> slots_;
  std::unique_ptr<Ghosts> ghosts_;
};

/// Set-up messages: sequences of integers and reals that the receiver reads back in order.
class Message {
 public:
  template <class... Integers>
  void put(Integers... values) {
    (words_.push_back(static_cast<long long>(values)), ...);
  }
  void putReals(const double* values, size_t size) {
    words_.resize(words_.size() + size);
    if (size > 0) std::memcpy(&words_[words_.size() - size], values, size * sizeof(double));
  }

  bool atEnd() const { return next_ == words_.size(); }
  long long get() { return words_[next_++]; }
  int getInt() { return static_cast<int>(get()); }
  void getReals(double* values, size_t size) {
    if (size > 0) std::memcpy(values, &words_[next_], size * sizeof(double));
    next_ += size;
  }
  size_t position() const { return next_; }
  void seek(size_t position) { next_ = position; }

  /// Delivers every rank's messages, by destination; returns those for this rank, joined.
  friend Message deliver(const CommPtr& comm, std::map<int, Message> outgoing);

 private:
  std::vector<long long> words_;
  size_t next_ = 0;
};

Message deliver(const CommPtr& comm, std::map<int, Message> outgoing);

}  // namespace Ieti::Details

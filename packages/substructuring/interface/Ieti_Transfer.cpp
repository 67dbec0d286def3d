#include "Ieti_Transfer.hpp"

#include <Tpetra_Distributor.hpp>
#include <Tpetra_Import.hpp>
#include <Tpetra_Map.hpp>
#include <Tpetra_MultiVector.hpp>

#include <unordered_map>

#include "Ieti_Array.hpp"
#include "Ieti_Collective.hpp"
#include "Ieti_Compatibility.hpp"
#include "Ieti_Dense.hpp"
#include "Ieti_Text.hpp"

namespace Ieti::Details {
namespace {
const auto unknownSize = Teuchos::OrdinalTraits<Tpetra::global_size_t>::invalid();

template <class View>
Block blockOf(const View& view) {
  return {const_cast<double*>(view.data()), static_cast<int>(view.extent(0)),
          static_cast<int>(view.extent(1)), static_cast<int>(view.stride(1))};
}

void copyBlock(const Block& from, const Block& to) {
  for (int j = 0; j < from.columns; ++j) std::copy_n(from.column(j), from.rows, to.column(j));
}

}  // namespace

MapPtr contiguousMap(const CommPtr& comm, size_t size) {
  return Teuchos::rcp(new Map(unknownSize, size, 0, comm));
}

MapPtr mapOfIds(const CommPtr& comm, const std::vector<long long>& ids) {
  const Teuchos::Array<GlobalOrdinal> list(ids.begin(), ids.end());
  return Teuchos::rcp(new Map(unknownSize, list(), 0, comm));
}

std::vector<long long> idsOf(const Map& map) {
  return tabulated(localSize(map), [&](int i) -> long long { return map.getGlobalElement(i); });
}

MapPtr oneToOneMap(const CommPtr& comm, const LocalIds& ids) {
  std::vector<long long> distinct;
  for (const auto& list : ids) append(distinct, list);
  sortUnique(distinct);
  return Tpetra::createOneToOne(mapOfIds(comm, distinct));
}

struct Transfer::Ghosts {
  Ghosts(const MapPtr& ownedMap, const MapPtr& ghostMap) : import(ownedMap, ghostMap) {}

  void setColumns(size_t columns) {
    if (!owned.is_null() && owned->getNumVectors() == columns) return;
    owned = Teuchos::rcp(new MultiVector(import.getSourceMap(), columns, false));
    ghosts = Teuchos::rcp(new MultiVector(import.getTargetMap(), columns, false));
  }

  Tpetra::Import<> import;
  Teuchos::RCP<MultiVector> owned, ghosts;
};

Transfer::Transfer(const MapPtr& owned, const LocalIds& ids)
    : owned_(owned), size_(static_cast<int>(localSize(*owned))), slots_(ids.size()) {
  std::vector<long long> ghostIds;
  std::unordered_map<long long, int> ghostSlots;
  for (size_t s = 0; s < ids.size(); ++s) {
    slots_[s].reserve(ids[s].size());
    for (long long id : ids[s]) {
      int slot = id < 0 ? -1 : owned->getLocalElement(static_cast<GlobalOrdinal>(id));
      if (id >= 0 && slot < 0) {
        const auto [entry, isNew] = ghostSlots.emplace(id, size_ + count(ghostIds));
        if (isNew) ghostIds.push_back(id);
        slot = entry->second;
      }
      slots_[s].push_back(slot);
    }
  }
  if (maxAll(*owned->getComm(), count(ghostIds)) == 0) return;
  const Teuchos::Array<GlobalOrdinal> list(ghostIds.begin(), ghostIds.end());
  Teuchos::Array<int> owners(list.size());
  owned->getRemoteIndexList(list(), owners());
  collectively(*owned->getComm(), [&] {
    for (int k = 0; k < count(ghostIds); ++k)
      if (owners[k] < 0) refuse("the map lacks the subdomains' global id ", ghostIds[k]);
  });
  ghosts_ = std::make_unique<Ghosts>(owned, mapOfIds(owned->getComm(), ghostIds));
}

Transfer::~Transfer() = default;

long long Transfer::globalSize() const {
  return static_cast<long long>(owned_->getGlobalNumElements());
}

void Transfer::restrictTo(const double* x, LocalVectors& local, int columns) const {
  Block ghosts;
  if (ghosts_) {
    ghosts_->setColumns(columns);
    copyBlock(asBlock(x, size_, columns),
              blockOf(ghosts_->owned->getLocalViewHost(Tpetra::Access::OverwriteAll)));
    ghosts_->ghosts->doImport(*ghosts_->owned, ghosts_->import, Tpetra::INSERT);
    ghosts = blockOf(ghosts_->ghosts->getLocalViewHost(Tpetra::Access::ReadOnly));
  }
  local.resize(slots_.size());
  for (size_t s = 0; s < slots_.size(); ++s) {
    local[s].resize(slots_[s].size() * columns);
    double* next = local[s].data();
    for (int j = 0; j < columns; ++j) {
      const double* own = x + static_cast<size_t>(j) * size_;
      for (int slot : slots_[s])
        *next++ = slot < 0 ? 0.0 : slot < size_ ? own[slot] : ghosts(slot - size_, j);
    }
  }
}

void Transfer::assemble(const LocalVectors& local, double* x, int columns) const {
  Block sums = asBlock(x, size_, columns), ghosts;
  if (ghosts_) {
    ghosts_->setColumns(columns);
    sums = blockOf(ghosts_->owned->getLocalViewHost(Tpetra::Access::OverwriteAll));
    ghosts = blockOf(ghosts_->ghosts->getLocalViewHost(Tpetra::Access::OverwriteAll));
  }
  for (const Block& block : {sums, ghosts})
    for (int j = 0; j < block.columns; ++j) std::fill_n(block.column(j), block.rows, 0.0);
  for (size_t s = 0; s < slots_.size(); ++s) {
    const double* next = local[s].data();
    for (int j = 0; j < columns; ++j)
      for (int slot : slots_[s]) {
        if (slot >= 0) (slot < size_ ? sums(slot, j) : ghosts(slot - size_, j)) += *next;
        ++next;
      }
  }
  if (!ghosts_) return;
  ghosts_->owned->doExport(*ghosts_->ghosts, ghosts_->import, Tpetra::ADD);
  copyBlock(blockOf(ghosts_->owned->getLocalViewHost(Tpetra::Access::ReadOnly)),
            asBlock(x, size_, columns));
}

LocalVectors Transfer::restricted(const double* x, int columns) const {
  LocalVectors local;
  restrictTo(x, local, columns);
  return local;
}

std::vector<double> Transfer::assembled(const LocalVectors& local, int columns) const {
  std::vector<double> x(static_cast<size_t>(size_) * columns);
  assemble(local, x.data(), columns);
  return x;
}

void Transfer::sumOverSharers(LocalVectors& local, int columns) const {
  restrictTo(assembled(local, columns).data(), local, columns);
}

// Each message travels as its length and its words, in packets of one size: the Distributor of
// Trilinos 13.2 hangs on packets of varying size when a rank also sends to itself.
Message deliver(const CommPtr& comm, std::map<int, Message> outgoing) {
  if (comm->getSize() == 1) return std::move(outgoing[0]);
  constexpr size_t packet = 16;
  const auto packetsFor = [](size_t size) { return size / packet + 1; };
  Teuchos::Array<int> destinations;
  std::vector<long long> words;
  for (auto& [rank, message] : outgoing) {
    destinations.resize(destinations.size() + static_cast<long>(packetsFor(message.words_.size())),
                        rank);
    words.push_back(static_cast<long long>(message.words_.size()));
    append(words, message.words_);
    words.resize(packet * destinations.size());
    message = Message();
  }
  Tpetra::Distributor distributor(comm);
  Message incoming;
  std::vector<long long>& received = incoming.words_;
  received.resize(packet * distributor.createFromSends(destinations()));
  using Words = Kokkos::View<long long*, Kokkos::HostSpace>;
  distributor.doPostsAndWaits(Words::const_type(words.data(), words.size()), packet,
                              Words(received.data(), received.size()));
  size_t kept = 0;
  for (size_t next = 0; next < received.size();) {
    const auto size = static_cast<size_t>(received[next]);
    std::copy_n(received.data() + next + 1, size, received.data() + kept);
    kept += size;
    next += packet * packetsFor(size);
  }
  received.resize(kept);
  return incoming;
}

}  // namespace Ieti::Details

#include "Ieti_RankLoop.hpp"

#include "Ieti_Tasks.hpp"

namespace Ieti::Details {

ParallelLoop loopOverRanks(const Communicator& comm) {
  return [&comm](int items, const ItemWork& work, void* results, size_t bytes) {
    const int ranks = comm.getSize(), rank = comm.getRank();
    std::fill_n(static_cast<char*>(results), bytes, 0);
    collectively(comm, [&] {
      forEachTask("Ieti::loopOverRanks", (items - rank + ranks - 1) / ranks,
                  [&](int k, int lane) { work(rank + k * ranks, lane); });
    });
    mergeBytes(comm, results, bytes);
  };
}

// A rank that fails by itself, as for want of memory, meets the others in their next
// `collectively`, which is the first thing that loopOverRanks communicates.
void collectivelyWithLoop(const Communicator& comm,
                          const std::function<void(const ParallelLoop&)>& task) {
  bool together = false;
  std::exception_ptr failure;
  try {
    task([&](int items, const ItemWork& work, void* results, size_t bytes) {
      together = true;
      loopOverRanks(comm)(items, work, results, bytes);
      together = false;
    });
  } catch (...) {
    if (together) throw;
    failure = std::current_exception();
  }
  collectively(comm, [&] {
    if (failure) std::rethrow_exception(failure);
  });
}

}  // namespace Ieti::Details

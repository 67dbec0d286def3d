#include "Ieti_Memory.hpp"

#include <dlfcn.h>
#include <malloc.h>
#include <sys/resource.h>

#include <algorithm>
#include <atomic>
#include <cmath>
#include <iomanip>

#include <mutex>
#include "Ieti_Array.hpp"
#include "Ieti_Kernel.hpp"
#include "Ieti_MemoryLimits.hpp"
#include "Ieti_Tasks.hpp"
#include "Ieti_Text.hpp"

namespace Ieti::Details {
namespace {

std::atomic<int> heapOwners = 0;
std::mutex heapMutex;

struct Budget {
  double needed, available;
};

// As a double, which is exact for so few bits.
double fingerprintOf(const MemoryPool& pool) {
  return static_cast<double>(1 + (std::hash<std::string>()(pool.name) >> 16));
}

// The tightest of the process's own budget and of those that it shares with other ranks.
Budget tightestBudget(const Communicator& comm, double bytes) {
  // A rank's record has its need, what it has kept, and the fingerprints of its tightest pools.
  constexpr size_t firstPool = 2, recordSize = firstPool + 8;
  std::vector<MemoryPool> pools = memoryPools();
  pools.resize(std::min(pools.size(), recordSize - firstPool));
  const KeptHeap kept = keptHeap();
  std::vector<double> record{bytes, kept.resident};
  for (const MemoryPool& pool : pools) record.push_back(fingerprintOf(pool));
  record.resize(recordSize, 0.0);
  const std::vector<double> records = gatherOnNode(comm, record);

  Budget tightest{bytes, addressSpaceLeft() + kept.addressSpace};
  for (const MemoryPool& pool : pools) {
    Budget budget{0, pool.available};
    for (auto other = records.begin(); other != records.end(); other += recordSize)
      if (std::count(other + firstPool, other + recordSize, fingerprintOf(pool)) > 0)
        budget = {budget.needed + other[0], budget.available + other[1]};
    if (budget.available - budget.needed < tightest.available - tightest.needed) tightest = budget;
  }
  return tightest;
}

// Growing the heap ahead costs only address space, and lets all of it use huge pages. Where address
// space is limited or charged, that would take it from others.
void reserveHeap(double estimate) {
  constexpr double strictAccounting = 2, marginOfEstimate = 1.5, minBytes = 64e6;
  if (heapOwners == 0 || !kernelsRunOnHost || std::isfinite(addressSpaceLeft()) ||
      readKernelValue("/proc/sys/vm/overcommit_memory", "", strictAccounting) == strictAccounting)
    return;
  try {
    const Array<char> ahead(static_cast<size_t>(minBytes + marginOfEstimate * estimate));
  } catch (const std::bad_alloc&) {
    return;  // the heap then grows as it is used
  }
}

}  // namespace

std::string formatBytes(double bytes) {
  return bytes < 999e6 ? concat(std::setprecision(3), bytes / 1e6, " MB")
                       : concat(std::setprecision(3), bytes / 1e9, " GB");
}

double peakResidentBytes() {
  rusage usage{};
  getrusage(RUSAGE_SELF, &usage);
  // The second also counts the process that started this one.
  return 1024 *
         readKernelValue("/proc/self/status", "VmHWM:", static_cast<double>(usage.ru_maxrss));
}

void takeOverHeap() {
#ifdef __GLIBC__
  const std::lock_guard lock(heapMutex);
  if (heapOwners++ > 0) return;
  mallopt(M_MMAP_MAX, 0);
  mallopt(M_TRIM_THRESHOLD, -1);
#endif
}

// The library's own thresholds adapt to large blocks, up to these. Once set, they no longer adapt.
void giveHeapBack() {
#ifdef __GLIBC__
  constexpr int usualMappings = 65536, largestThreshold = 32 << 20;
  const std::lock_guard lock(heapMutex);
  if (--heapOwners > 0) return;
  mallopt(M_MMAP_MAX, usualMappings);
  mallopt(M_MMAP_THRESHOLD, largestThreshold);
  mallopt(M_TRIM_THRESHOLD, 2 * largestThreshold);
#endif
}

void useOneArena() {
#ifdef __GLIBC__
  mallopt(M_ARENA_MAX, 1);
#endif
}

void requireBlasBuffers(const Communicator& comm) {
  static std::atomic<bool> reserved = false;
  constexpr double bytesPerThread = 135e6;  // 128 MiB on x86-64, and a few pages
  const auto take = reinterpret_cast<void* (*)(int)>(dlsym(RTLD_DEFAULT, "blas_memory_alloc"));
  const auto putBack = reinterpret_cast<void (*)(void*)>(dlsym(RTLD_DEFAULT, "blas_memory_free"));
  collectively(comm, [&] {
    if (reserved || take == nullptr || putBack == nullptr || std::isinf(addressSpaceLeft())) return;
    if (addressSpaceLeft() < threadCount() * bytesPerThread)
      refuse("ulimit -v leaves no memory for OpenBLAS, which needs ", formatBytes(bytesPerThread),
             " for each thread");
    for (void* buffer : tabulated(threadCount(), [&](int) { return take(0); })) putBack(buffer);
    reserved = true;
  });
}

bool fitsInMemory(const Communicator& comm, double bytes) {
  const Budget budget = tightestBudget(comm, bytes);
  return !onAnyRank(comm, budget.needed > budget.available);
}

void requireMemory(const Communicator& comm, const std::string& parameter, double bytes,
                   const std::string& remedy) {
  requireBlasBuffers(comm);
  const Budget budget = tightestBudget(comm, bytes);
  const std::string message =
      concat(parameter, ": this run needs an estimated ", formatBytes(budget.needed),
             " of memory, but ", formatBytes(budget.available), " are available; ", remedy);
  const std::string first =
      textWithLeastKey(comm, budget.needed > budget.available ? 0 : HUGE_VAL, message);
  if (!first.empty()) throw TooLargeError(first);
  reserveHeap(bytes);
}

}  // namespace Ieti::Details

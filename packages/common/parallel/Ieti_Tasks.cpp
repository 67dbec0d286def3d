#include "Ieti_Tasks.hpp"

#include <atomic>
#include <exception>
#include <mutex>
#include <string_view>

#include "Ieti_Interruption.hpp"
#include "Ieti_Kernel.hpp"

namespace Ieti::Details {
namespace {
thread_local bool runningTask = false;
}

int threadCount() { return Kokkos::DefaultHostExecutionSpace().concurrency(); }
int laneCount() { return runningTask || !kernelsRunOnHost ? 1 : threadCount(); }
bool insideTask() { return runningTask; }

void forEachTask(const char* label, int size, const std::function<void(int, int)>& task) {
  const int lanes = laneCount();
  const Interruption interruption = Interruption::current();
  // A threaded space pays for every kernel launch even with one thread, which tasks avoid.
  const bool threaded = kernelsRunOnHost && !runningTask &&
                        std::string_view(Kokkos::DefaultHostExecutionSpace::name()) != "Serial";
  if (!threaded || size < lanes) {
    for (int index = 0; index < size; ++index) {
      interruption.throwIfWanted();
      task(index, 0);
    }
    return;
  }
  std::atomic<int> next{0};
  std::atomic<int> firstFailed{size};
  std::exception_ptr failure;
  std::mutex mutex;
  Kokkos::parallel_for(label, Kokkos::RangePolicy<Kokkos::DefaultHostExecutionSpace>(0, lanes),
                       [&](int lane) {
                         runningTask = true;
                         const Interruption::Scope scope(interruption);
                         for (int index = next++; index < firstFailed; index = next++) {
                           try {
                             interruption.throwIfWanted();
                             task(index, lane);
                           } catch (...) {
                             const std::lock_guard<std::mutex> lock(mutex);
                             if (index < firstFailed) {
                               firstFailed = index;
                               failure = std::current_exception();
                             }
                           }
                         }
                         runningTask = false;
                       });
  Kokkos::DefaultHostExecutionSpace().fence();
  if (failure) std::rethrow_exception(failure);
}

}  // namespace Ieti::Details

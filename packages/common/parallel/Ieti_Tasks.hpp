#pragma once

#include <functional>

namespace Ieti::Details {

/// Threads of Kokkos' host execution space.
int threadCount();
/// Threads free for the caller: all of them, or one inside a task.
int laneCount();
bool insideTask();

/// Runs `task(index, lane)` for every index below `size` on the host's threads; `lane`, below
/// laneCount(), selects a workspace. With fewer tasks than threads they run in turn, so that the
/// kernels and tasks inside get the threads. Rethrows the exception of the lowest failing index,
/// and looks for an Interruption before each task. A task must not copy a Teuchos::RCP that others
/// hold: its count may not be atomic.
void forEachTask(const char* label, int size, const std::function<void(int, int)>& task);

}  // namespace Ieti::Details

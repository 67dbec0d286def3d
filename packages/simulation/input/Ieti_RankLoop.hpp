#pragma once

#include "Ieti_Collective.hpp"
#include "Ieti_ParallelLoop.hpp"

namespace Ieti::Details {

/// A ParallelLoop of all ranks and their threads. Collective.
ParallelLoop loopOverRanks(const Communicator& comm);

/// Like `collectively`, for a task that is the same on all ranks and runs some of its work in a
/// ParallelLoop.
void collectivelyWithLoop(const Communicator& comm,
                          const std::function<void(const ParallelLoop&)>& task);

}  // namespace Ieti::Details

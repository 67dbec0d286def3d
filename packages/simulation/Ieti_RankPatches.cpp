#include "Ieti_RankPatches.hpp"

#include "Ieti_Array.hpp"
#include "Ieti_Tasks.hpp"

namespace Ieti::Details {

RankPatches::RankPatches(const Communicator& communicator, const Discretization& whole,
                         const std::vector<int>& rankOfPatch)
    : comm(communicator), discretization(whole) {
  collectively(comm, [&] {
    for (int p = 0; p < count(rankOfPatch); ++p) {
      if (rankOfPatch[p] != comm.getRank()) continue;
      patches.push_back(p);
      foldings.emplace_back(whole.numbering, p);
    }
  });
}

void RankPatches::forEach(const char* label, const std::function<void(int, int)>& task) const {
  collectively(comm, [&] { forEachTask(label, size(), task); });
}

}  // namespace Ieti::Details

#include "Ieti_StoredSolution.hpp"

#include "Ieti_SpaceTransfer.hpp"
#include "Ieti_SpanClasses.hpp"

namespace Ieti::Details {

StoredSolution::StoredSolution(const CommPtr& comm, const Solution& solution)
    : bases_(basesOf(solution.rank.discretization.spaces)),
      components_(solution.rank.discretization.problem.components()) {
  const LocalIds ids = idsOf(solution.rank.patches);
  map_ = oneToOneMap(comm, ids);
  values_ = Transfer(map_, ids).assembled(solution.coefficients);
}

LocalIds StoredSolution::idsOf(const std::vector<int>& patches) const {
  std::vector<long long> starts{0};
  for (const TensorBasis& basis : bases_)
    starts.push_back(starts.back() + 1LL * components_ * volume(sizeOf(basis)));
  return mapped(patches, [&](int p) {
    return tabulated(starts[p + 1] - starts[p], [&](int i) { return starts[p] + i; });
  });
}

LocalVectors StoredSolution::on(const OwnedPatches& rank) const {
  LocalVectors coefficients = Transfer(map_, idsOf(rank.patches)).restricted(values_.data());
  rank.forEach("Ieti::transferSolution", [&](int s) {
    PatchSpace old = rank.space(s);
    old.basis = bases_[rank.patches[s]];
    if (old.size() != rank.space(s).size())
      coefficients[s] = SpaceTransfer(old, rank.space(s)).apply(std::move(coefficients[s]));
  });
  return coefficients;
}

}  // namespace Ieti::Details

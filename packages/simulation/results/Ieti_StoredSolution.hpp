#pragma once

#include "Ieti_Solution.hpp"
#include "Ieti_Transfer.hpp"

namespace Ieti::Details {

/// A solution that outlives its discretization. Another one on the same domain can take it over, on
/// any mesh and any distribution of the patches. Members are collective.
class StoredSolution {
 public:
  StoredSolution(const CommPtr& comm, const Solution& solution);

  /// The coefficients of its interpolant, without artificial unknowns.
  LocalVectors on(const OwnedPatches& rank) const;

  const std::vector<TensorBasis>& bases() const { return bases_; }

 private:
  /// The ids of these patches' coefficients, if those of all patches stand one after the other.
  LocalIds idsOf(const std::vector<int>& patches) const;

  std::vector<TensorBasis> bases_;
  int components_;
  MapPtr map_;
  std::vector<double> values_;
};

}  // namespace Ieti::Details

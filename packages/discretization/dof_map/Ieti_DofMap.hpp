#pragma once

#include "Ieti_BasisChange.hpp"

namespace Ieti::Details {

/// The linear map P from a patch's free unknowns to the coefficients of its functions.
///
/// A fixed unknown is zero. Where the patch is collapsed or glued to itself, several functions have
/// one unknown, which is stored in the place of the first. A BasisChange follows.
class DofMap {
 public:
  DofMap() = default;
  /// `ids` are the global ids, negative for fixed unknowns. They may repeat only if
  /// `hasRepeatedIds`.
  DofMap(const std::vector<long long>& ids, bool hasRepeatedIds, BasisChange basis);

  /// For each place, the first with the same unknown, or -1 if it is fixed.
  const std::vector<int>& targets() const { return targets_; }
  const std::vector<int>& fixed() const { return fixed_; }
  bool hasRepeatedIds() const { return hasRepeatedIds_; }
  const BasisChange& basis() const { return basis_; }

  /// These apply P and its transpose in place.
  void expand(std::vector<double>& values) const;
  void reduceLoad(std::vector<double>& load) const;
  /// P^T A P, in which the rows and columns of unknowns that are fixed or repeated do not count.
  std::shared_ptr<const LocalMatrix> reduceMatrix(std::shared_ptr<const LocalMatrix> matrix) const;

 private:
  std::vector<int> targets_, fixed_;
  bool hasRepeatedIds_ = false;
  BasisChange basis_;
};

}  // namespace Ieti::Details

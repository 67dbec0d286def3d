#include "Ieti_DofMap.hpp"

#include <unordered_map>

#include "Ieti_Ranges.hpp"

namespace Ieti::Details {

DofMap::DofMap(const std::vector<long long>& ids, bool hasRepeatedIds, BasisChange basis)
    : hasRepeatedIds_(hasRepeatedIds), basis_(std::move(basis)) {
  std::unordered_map<long long, int> first;
  targets_.resize(ids.size());
  for (int i = 0; i < count(ids); ++i) {
    targets_[i] = ids[i] < 0 ? -1 : hasRepeatedIds ? first.emplace(ids[i], i).first->second : i;
    if (ids[i] < 0) fixed_.push_back(i);
  }
}

void DofMap::reduceLoad(std::vector<double>& load) const {
  basis_.loadFromCartesian(load);
  for (int i = 0; i < count(load); ++i) {
    const int target = targets_[i];
    if (target != i && target >= 0) load[target] += load[i];
    if (target != i) load[i] = 0;
  }
}

void DofMap::expand(std::vector<double>& values) const {
  for (size_t i = 0; i < values.size(); ++i)
    values[i] = targets_[i] >= 0 ? values[targets_[i]] : 0.0;
  basis_.toCartesian(values);
}

std::shared_ptr<const LocalMatrix> DofMap::reduceMatrix(
    std::shared_ptr<const LocalMatrix> matrix) const {
  matrix = basis_.transformed(std::move(matrix));
  if (!hasRepeatedIds_) return matrix;
  return std::make_shared<CrsMatrix>(restrictMatrix(*matrix, targets_, matrix->size()));
}

}  // namespace Ieti::Details

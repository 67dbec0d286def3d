#pragma once

#include "Ieti_AgglomeratedMatrix.hpp"

namespace Ieti::Details {

/// Joins each group of this rank's subdomains, its parts, into one agglomerate. The agglomerates
/// come without constraints.
class Agglomeration {
 public:
  /// Every part is in one group. Only their ids and candidates are read.
  Agglomeration(const std::vector<SubdomainData>& parts, std::vector<Group> groups);

  int size() const { return static_cast<int>(numberings_.size()); }
  const std::vector<int>& membersOf(int s) const { return numberings_[s]->group.members; }

  /// The agglomerates with their names, ids and candidates, but without values.
  std::vector<SubdomainData> describe(const std::vector<SubdomainData>& parts) const;
  /// Takes the parts' matrices, null spaces, null modes and coefficients.
  void takeValues(std::vector<SubdomainData>& parts,
                  std::vector<SubdomainData>& agglomerates) const;

  /// sum() adds up the parts' loads, and copyToParts() is its transpose, for solutions. Both take
  /// any number of columns.
  LocalVectors sum(const LocalVectors& ofParts, int columns = 1) const;
  LocalVectors copyToParts(const LocalVectors& agglomerates, int columns = 1) const;

 private:
  /// Takes each value from the first part that has it, and clears `agree` if another differs.
  template <class OfPart>
  std::vector<double> joined(int s, bool& agree, const OfPart& ofPart) const;

  std::vector<std::shared_ptr<const AgglomeratedNumbering>> numberings_;
  size_t partCount_;
};

}  // namespace Ieti::Details

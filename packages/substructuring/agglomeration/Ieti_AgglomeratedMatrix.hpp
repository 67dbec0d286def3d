#pragma once

#include "Ieti_Grouping.hpp"
#include "Ieti_SubdomainData.hpp"

namespace Ieti::Details {

/// How the unknowns of a group's members become those of one subdomain.
struct AgglomeratedNumbering {
  struct Source {
    int part, index;
  };
  AgglomeratedNumbering(const std::vector<SubdomainData>& subdomains, Group given);

  int size() const { return static_cast<int>(starts.size()) - 1; }
  const Source* begin(int i) const { return sources.data() + starts[i]; }
  const Source* end(int i) const { return begin(i + 1); }
  /// Copies a vector of the agglomerate to one part; fixed unknowns get zero.
  std::vector<double> onPart(int part, const double* x) const {
    return mapped(targets[part], [&](int target) { return target >= 0 ? x[target] : 0; });
  }
  void addFromPart(int part, const double* values, double* y) const {
    for (int target : targets[part])
      if (const double value = *values++; target >= 0) y[target] += value;
  }

  Group group;
  /// For each part and each of its unknowns, the agglomerate's unknown, or -1 for an excluded one.
  std::vector<std::vector<int>> targets;
  /// The inverse map: unknown i comes from sources[starts[i]] onwards, by ascending part.
  std::vector<int> starts;
  std::vector<Source> sources;
  /// The unknowns that other subdomains may share.
  std::vector<int> candidates;
};

/// The sum of the members' matrices, read in place.
class AgglomeratedMatrix final : public LocalMatrix {
 public:
  AgglomeratedMatrix(std::shared_ptr<const AgglomeratedNumbering> numbering,
                     std::vector<std::shared_ptr<const LocalMatrix>> parts);

  int size() const override { return numbering_->size(); }
  int longestRow() const override { return longestRow_; }
  int row(int i, int* columns, double* values) const override;
  void scatterRow(int i, const int* target, double* out) const override;
  void appendColumns(const int* rows, int size, std::vector<int>& columns) const override;
  std::vector<double> diagonal() const override;
  void apply(const double* x, double* y) const override;
  /// The joins of the group, undone from the last, are a nested dissection; but a poor one if the
  /// parts are large.
  EliminationOrder eliminationOrder(const std::vector<Role>& roles) const override;

  /// Each part counts as connected.
  std::vector<int> connectedComponents() const override;

 private:
  void appendInsideOf(int part, std::vector<int> unknowns, EliminationOrder& order) const;

  std::shared_ptr<const AgglomeratedNumbering> numbering_;
  std::vector<std::shared_ptr<const LocalMatrix>> parts_;
  int longestRow_ = 0;
};

}  // namespace Ieti::Details

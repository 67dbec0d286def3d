#pragma once

#include <optional>
#include <string>

#include "Ieti_ExposedParts.hpp"
#include "Ieti_Field.hpp"

namespace Ieti::Details {

/// A `Where` parameter. It selects whole sides, or whole exposed parts of sides, by their centres.
class WhereCondition {
 public:
  WhereCondition(const Domain& domain, const std::string& path, const std::string& formula);

  /// Whether the formula holds at the part's centre. It also notes if it says otherwise elsewhere
  /// on the part.
  bool selects(const Side& side, const ExposedPart& part);
  /// A warning if the formula has held on only a portion of some side or part so far.
  std::optional<std::string> warning() const;

 private:
  /// The fraction of the part's sample points at which the formula holds, or nothing if it has no
  /// value at one.
  std::optional<double> fractionOn(const Side& side, const ExposedPart& part) const;

  const Domain& domain_;
  std::string path_, formula_;
  FieldPtr field_;
  std::string firstCut_;
  int cuts_ = 0;
};

/// A place that a selection might have meant.
struct NearPlace {
  Point x;
  int patch;
  /// It may be empty.
  std::string name{};
  double distance = 0;
};

/// The end of a refusal: the few candidates with the least distance, each place once.
std::string describeNearest(std::vector<NearPlace> candidates, int coordinates);
/// The same, by how much a condition fails at each.
std::string nearestToCondition(const std::string& formula, std::vector<NearPlace> candidates,
                               int coordinates);

}  // namespace Ieti::Details

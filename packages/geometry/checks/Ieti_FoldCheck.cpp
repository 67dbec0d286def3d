#include "Ieti_FoldCheck.hpp"

#include <iomanip>

#include "Ieti_RigidMotion.hpp"
#include "Ieti_Text.hpp"

namespace Ieti::Details {
namespace {

std::string describeFold(const Patch& patch, int index, const Fold& fold) {
  return concat(patch.place, ": the Jacobian of patch ", index, " changes sign near ",
                pointText(fold.place, patch.coordinates()), ", on ", std::setprecision(2),
                fold.fraction, " of its ", patch.dimension == 2 ? "area" : "volume");
}

}  // namespace

std::vector<std::string> checkFolds(const std::vector<Patch>& patches,
                                    const std::vector<JacobianStatistics>& allStatistics,
                                    double foldLimit) {
  int folded = 0, worst = 0;
  double largestFraction = -1;
  for (int p = 0; p < count(patches); ++p) {
    const Patch& patch = patches[p];
    const JacobianStatistics& statistics = allStatistics[p];
    refuseIfDegenerate(patch, p, statistics);
    if (!statistics.fold) continue;
    if (!(statistics.fold->fraction <= foldLimit))
      refuse(describeFold(patch, p, *statistics.fold), ": the patch folds over itself; up to ",
             foldLimit, " would be solved, which is the Geometry/Fold Limit");
    ++folded;
    if (statistics.fold->fraction > largestFraction) worst = p;
    largestFraction = std::max(largestFraction, statistics.fold->fraction);
  }
  const std::optional<Fold>& fold = allStatistics[worst].fold;
  if (!fold) return {};
  return {concat(describeFold(patches[worst], worst, *fold),
                 "; so slight a fold is solved with the Jacobian's absolute value",
                 folded > 1 ? concat(" (the largest of ", folded, " folded patches)") : "")};
}

}  // namespace Ieti::Details

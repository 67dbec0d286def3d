#include "Ieti_MeshRefinement.hpp"

namespace Ieti::Details {

// DG terms cost more for each unknown, above all in 3D.
bool MeshRefinement::isMatchingCheap(double functionsIfMatching, double functionsOtherwise) const {
  return mustMatch_ ||
         functionsIfMatching <= (spaces_[0].dimension() == 2 ? 2 : 4) * functionsOtherwise;
}

std::vector<TensorBasis> MeshRefinement::withKnots(const std::vector<NewKnot>& knots) const {
  std::vector<TensorBasis> matching = SpanClasses(spaces_, continuous_).basesWith(knots),
                           apart = SpanClasses(spaces_, {}).basesWith(knots);
  return isMatchingCheap(functionsOf(matching), functionsOf(apart)) ? std::move(matching)
                                                                    : std::move(apart);
}

// The prediction is trusted only for a limited growth.
std::vector<TensorBasis> MeshRefinement::toward(double aim, const SpanErrors& errors,
                                                double maxFunctions) const {
  constexpr double mostGrowth = 12, lastGrowth = 4;
  using Cuts = RefinementPlan::Cuts;
  const RefinementPlan matching(spaces_, continuous_, errors,
                                hasPenalty_ ? Cuts::Dyadic : Cuts::Any),
      apart(spaces_, {}, errors, Cuts::Dyadic);
  const RefinementPlan& plan =
      isMatchingCheap(matching.functionsFor(aim), apart.functionsFor(aim)) ? matching : apart;
  const double needed = plan.functionsFor(aim),
               trusted = mostGrowth * functionsOf(basesOf(spaces_));
  return plan.basesFor(
      aim,
      std::min(maxFunctions, needed <= trusted ? trusted : std::min(trusted, needed / lastGrowth)));
}

}  // namespace Ieti::Details

#include "Ieti_StrategyChoice.hpp"

#include <iomanip>

#include "Ieti_CoarseSpaces.hpp"
#include "Ieti_DomainStatistics.hpp"
#include "Ieti_IterationForecast.hpp"
#include "Ieti_PatchGroups.hpp"
#include "Ieti_SurrogateAxes.hpp"
#include "Ieti_Tasks.hpp"
#include "Ieti_Text.hpp"

namespace Ieti::Details {
namespace {

// Beyond these, plain constraints are judged too slow.
constexpr double hardContrast = 100, hardAspectRatio = 20;
// Where the eigenproblems of several components would cost much, more iterations are the lesser
// evil.
constexpr double expensiveAspectRatio = 50, expensiveSeconds = 2;
// The exact path's error bound is proved and its time is the easier to predict, so it wins a tie.
constexpr double requiredGain = 1.15;
// That is about the time in which a program starts. Below it there is nothing to gain.
constexpr double negligibleSeconds = 0.05;
// Kronecker products save up to about this factor on the inexact path.
constexpr double bestGainOfKronecker = 2;
constexpr double maxInexactIterations = 150;

// For each patch, the row of the table that rules fast diagonalization out, or null.
std::vector<const Conflict*> findObstacles(const Discretization& discretization) {
  std::vector<Features> features(discretization.spaces.size());
  for (const DgInterface& interface : discretization.coupling.dg) {
    features[interface.fluxSide.patch].insert(Feature::DgInterface);
    if (!interface.orientation) features[interface.neighbour.patch].insert(Feature::DgInterface);
  }
  std::vector<const Conflict*> obstacles(features.size());
  for (int p = 0; p < count(obstacles); ++p) {
    if (discretization.numbering.identifiesFunctions(p))
      features[p].insert(Feature::IdentifiedFunctions);
    if (hasFlatCornerOfRollers(discretization, p)) features[p].insert(Feature::FlatCornerOfRollers);
    obstacles[p] = findConflict(Feature::FastDiagonalization, features[p]);
  }
  return obstacles;
}

class Chooser {
 public:
  Chooser(const Communicator& comm, const Discretization& discretization,
          const SolverOptions& given, Plan& plan)
      : comm_(comm),
        discretization_(discretization),
        given_(given),
        plan_(plan),
        patches_(discretization.domain.size()),
        mayAdapt_(given.mayChoose(Feature::AdaptiveConstraints)),
        iterationFactor_(
            iterationFactorOf(given.krylov.tolerance(), discretization.domain.dimension())) {}

  Strategy choose() {
    if (given_.has(Feature::FastDiagonalization)) return approximateAll();
    if (mayAdapt_) statistics_ = allPatchStatistics(comm_, discretization_, false);
    Strategy exact = factoring(Strategy::factoringAll(patches_).approximated, groups());
    if (!given_.mayChoose(Feature::FastDiagonalization)) return exact;
    const bool exactFits = fits(exact);
    if (exactFits && findConflict(Feature::FastDiagonalization, given_.features) != nullptr)
      return exact;
    const double exactSeconds =
        plan_.seconds(exact) + (given_.expectedSolves - 1) * plan_.secondsPerExactSolve();
    if (exactFits && exactSeconds <= std::max(negligibleSeconds, leastInexactSeconds()))
      return because(exact,
                     concat("factoring is predicted to take only ", secondsText(exactSeconds)));

    lookAtPatches(true);
    const std::optional<Strategy> inexact = bestInexact();
    if (!inexact) return because(exact, "fast diagonalization serves no patch: " + obstacle_);
    if (!exactFits) return because(*inexact, "the factorizations would not fit into memory");
    const double inexactSeconds = secondsOf(*inexact);
    const bool gains = requiredGain * inexactSeconds < exactSeconds;
    if (!gains && !unsuited_.empty()) return because(exact, unsuited_);
    if (!std::isfinite(inexactSeconds))
      return because(exact, "fast diagonalization might reach the iteration limit");
    return because(gains ? *inexact : exact,
                   concat("predicted on one core: exact ", secondsText(exactSeconds), ", inexact ",
                          secondsText(inexactSeconds)));
  }

 private:
  bool fits(const Strategy& strategy) const { return plan_.fits(discretization_.domain, strategy); }
  int labelOf(int patch) const { return discretization_.domain.parent[patch]; }

  static std::string secondsText(double seconds) {
    return seconds < 10 ? concat(std::setprecision(2), seconds, " s")
                        : concat(std::llround(seconds), " s");
  }

  /// The iterations to 1e-8 that a patch is expected to need.
  double iterationsOn(int p, bool withCoarseSplines) const {
    if (!discretization_.equation().hasRotations()) return predictScalarIterations(statistics_[p]);
    Index elements{1, 1, 1};
    for (int k = 0; withCoarseSplines && k < 3; ++k) elements[k] = coarseBases_[p][k].spans();
    return predictElasticIterations(statistics_[p], thinnessOf(discretization_.domain, p, elements),
                                    withCoarseSplines);
  }

  /// The time of all expected solves, each with so many iterations to 1e-8.
  double secondsWith(const Strategy& inexact, double iterations) const {
    return plan_.seconds(inexact) + given_.expectedSolves * iterations * iterationFactor_ *
                                        plan_.secondsPerIteration(inexact);
  }

  /// What the inexact path takes at best, before the patches have been looked at.
  double leastInexactSeconds() const {
    return secondsWith({std::vector<bool>(patches_, true)}, fewestInexactIterations) /
           (discretization_.domain.dimension() == 3 ? bestGainOfKronecker : 1);
  }

  std::string describeObstacle(int patch, const Conflict& conflict) const {
    return concat("patch ", labelOf(patch),
                  conflict.obstacle == Feature::DgInterface
                      ? " is coupled by discontinuous Galerkin"
                  : conflict.obstacle == Feature::FlatCornerOfRollers
                      ? " has rollers on two sides that meet without an angle"
                      : " has a collapsed side or is glued to itself");
  }

  static Strategy because(Strategy strategy, const std::string& reason) {
    strategy.reason = strategy.reason.empty() ? reason : reason + "; " + strategy.reason;
    return strategy;
  }

  std::vector<Group> groups() const {
    if (!given_.mayChoose(Feature::Agglomeration, traitsOf(discretization_).features)) return {};
    const Strategy apart = Strategy::factoringAll(patches_);
    Strategy stacked{apart.approximated, false, "", groupLongPatches(discretization_)};
    if (!stacked.groups.empty() && plan_.seconds(stacked) < plan_.seconds(apart))
      return std::move(stacked.groups);
    const double threads = maxAll(comm_, threadCount());
    return groupSmallPatches(discretization_, statistics_,
                             comm_.getSize() * static_cast<int>(threads));
  }

  /// Finds what the inexact path's time depends on: the surrogates' fit, the Kronecker products and
  /// the coarse spline space.
  void lookAtPatches(bool withFit) {
    // Where memory is no concern, a few patches tell the time well enough.
    constexpr double littleMemory = 2e8;
    constexpr int fewPatches = 4;
    statistics_ = allPatchStatistics(comm_, discretization_, withFit);
    if (discretization_.domain.dimension() == 3) {
      const double allowed =
          allowedCoefficientError(comm_, discretization_, statistics_, given_.krylov.tolerance());
      plan_.setKroneckerSizes(
          allKroneckerSizes(comm_, discretization_, allowed,
                            plan_.bytesOfStencils() < littleMemory ? fewPatches : patches_));
    }
    if (!mayHaveCoarseSplines()) return;
    coarseBases_ = chooseCoarseBases(discretization_);
    plan_.setCoarseBases(coarseBases_);
  }

  // In diffusion they save two iterations at most on the sweep's geometries.
  bool mayHaveCoarseSplines() const {
    return given_.coarseSplines.value_or(discretization_.equation().hasRotations());
  }

  /// The same strategy with a coarse spline space, if that is asked for or is faster and fits.
  Strategy withBestCoarseSpace(const Strategy& plain) const {
    if (!mayHaveCoarseSplines() || !plain.inexact()) return plain;
    Strategy corrected = plain;
    corrected.coarseSplines = true;
    const auto seconds = [&](const Strategy& each) {
      return secondsWith(each, iterationsOf(each));
    };
    // Both times are infinite if a patch could not be judged. The stronger method then wins.
    const bool isFaster = seconds(corrected) <= seconds(plain);
    return given_.coarseSplines || (isFaster && fits(corrected)) ? corrected : plain;
  }

  Strategy approximateAll() {
    const std::vector<const Conflict*> obstacles = findObstacles(discretization_);
    for (int p = 0; p < patches_; ++p)
      if (obstacles[p] != nullptr)
        refuse("Solver/Local Solver/Type: Fast Diagonalization does not apply: ",
               describeObstacle(p, *obstacles[p]), ", so ", obstacles[p]->reason);
    // Only the choice of a coarse spline space may be left.
    lookAtPatches(mayHaveCoarseSplines() && !given_.coarseSplines);
    return withBestCoarseSpace({std::vector<bool>(patches_, true)});
  }

  /// Why plain constraints would be slow on a patch; empty if they would not.
  std::string hardnessOf(int p, double maxAspectRatio) const {
    const Equation& equation = discretization_.equation();
    if (statistics_[p].contrast > hardContrast)
      return concat(std::setprecision(2), "the ", equation.modulusName, " varies by ",
                    statistics_[p].contrast, " within patch ", labelOf(p));
    if (statistics_[p].anisotropy > equation.hardAnisotropy)
      return concat(equation.anisotropyName, " is ", std::round(statistics_[p].anisotropy),
                    " in patch ", labelOf(p));
    if (statistics_[p].aspectRatio > maxAspectRatio)
      return concat("patch ", labelOf(p), " is stretched ", std::round(statistics_[p].aspectRatio),
                    " to 1");
    return "";
  }

  bool adaptingIsExpensive(const Strategy& plain) const {
    if (discretization_.equation().components == 1) return false;
    const double seconds = plan_.seconds(plain);
    return plan_.seconds({plain.approximated, true, "", plain.groups}) - seconds >
           std::max(expensiveSeconds, seconds / 2);
  }

  /// Factors the others, with adaptive constraints if one of them needs them.
  Strategy factoring(std::vector<bool> approximated, std::vector<Group> groups = {}) const {
    Strategy strategy{std::move(approximated), given_.has(Feature::AdaptiveConstraints), "",
                      std::move(groups)};
    const double maxAspectRatio =
        mayAdapt_ && adaptingIsExpensive(strategy) ? expensiveAspectRatio : hardAspectRatio;
    for (int p = 0; mayAdapt_ && patches_ > 1 && p < patches_ && !strategy.adaptive; ++p) {
      if (!strategy.approximated[p]) strategy.reason = hardnessOf(p, maxAspectRatio);
      strategy.adaptive = !strategy.reason.empty();
    }
    if (strategy.adaptive && !given_.has(Feature::AdaptiveConstraints) && !fits(strategy)) {
      strategy.adaptive = false;
      strategy.reason += ", but adaptive constraints would not fit into memory";
    }
    return strategy;
  }

  double iterationsOf(const Strategy& inexact) const {
    return maxOver(indicesBelow(patches_), [&](int p) {
      return inexact.approximated[p] ? iterationsOn(p, inexact.coarseSplines) : 0;
    });
  }

  /// It is infinite if the iteration may not end within its limit.
  double secondsOf(const Strategy& inexact) const {
    const double iterations = iterationsOf(inexact);
    // A nearly incompressible body whose prediction is near the limit ends in a fallback.
    const double margin = discretization_.equation().hasRotations() ? 2 : 1;
    const bool converges = margin * iterations * iterationFactor_ <= given_.krylov.iterationLimit();
    return converges ? secondsWith(inexact, iterations) : HUGE_VAL;
  }

  /// Fast diagonalization wherever it applies, or only where it fits.
  std::optional<Strategy> bestInexact() {
    const std::vector<const Conflict*> obstacles = findObstacles(discretization_);
    std::vector<bool> applies(patches_), fitsWell(patches_);
    for (int p = 0; p < patches_; ++p) {
      applies[p] = obstacles[p] == nullptr;
      if (!applies[p] && obstacle_.empty()) obstacle_ = describeObstacle(p, *obstacles[p]);
      fitsWell[p] = applies[p] && iterationsOn(p, mayHaveCoarseSplines()) <= maxInexactIterations;
    }
    const int unsuitedCount = countOf(fitsWell, false);
    if (unsuitedCount > 0)
      unsuited_ =
          concat("fast diagonalization does not fit ", unsuitedCount, " of ",
                 counted(patches_, "patch", "patches"), obstacle_.empty() ? "" : ": " + obstacle_);
    std::optional<Strategy> best;
    for (const auto* approximated : {&fitsWell, &applies}) {
      const Strategy candidate = withBestCoarseSpace(factoring(*approximated));
      if (candidate.inexact() && (!best || secondsOf(candidate) < secondsOf(*best)) &&
          fits(candidate))
        best = candidate;
    }
    // If nothing fits into memory, the refusal should be of the least that would do.
    if (!best && contains(applies, true)) best = withBestCoarseSpace(factoring(applies));
    return best && unsuitedCount > 0 ? because(*best, unsuited_) : best;
  }

  const Communicator& comm_;
  const Discretization& discretization_;
  const SolverOptions& given_;
  Plan& plan_;
  const int patches_;
  const bool mayAdapt_;
  const double iterationFactor_;
  std::vector<PatchStatistics> statistics_;
  std::vector<TensorBasis> coarseBases_;
  std::string unsuited_, obstacle_;
};

}  // namespace

Strategy chooseStrategy(const Communicator& comm, const Discretization& discretization,
                        const SolverOptions& given, Plan& plan) {
  return Chooser(comm, discretization, given, plan).choose();
}

ProblemTraits traitsOf(const Discretization& discretization) {
  ProblemTraits traits{
      discretization.domain.dimension(), {}, !discretization.options.bases.empty()};
  if (!discretization.coupling.dg.empty()) traits.features.insert(Feature::DgInterface);
  if (discretization.numbering.hasTurns()) traits.features.insert(Feature::TurnedPeriodicSides);
  return traits;
}

bool factoringWouldHavePaid(const Strategy& current, const Plan& plan, const SolveCounts& counts) {
  const Strategy exact = Strategy::factoringAll(current.approximated.size());
  return static_cast<double>(counts.iterations) * plan.secondsPerIteration(current) >
         plan.seconds(exact) + static_cast<double>(counts.solves) * plan.secondsPerExactSolve();
}

// The predicted times are too rough to justify a budget below the floor. CG's rate is first judged
// after half the budget, so the ceiling makes that happen by a third of the iteration limit.
int iterationBudgetOf(const Strategy& current, const Strategy& stronger, const Plan& plan,
                      int iterationLimit) {
  if (!current.inexact()) return plainIterationBudget;
  const double floor = 100, ceiling = 2.0 * iterationLimit / 3,
               even = plan.seconds(stronger) / plan.secondsPerIteration(current);
  return static_cast<int>(std::max(floor, std::min(even, ceiling)));
}

}  // namespace Ieti::Details

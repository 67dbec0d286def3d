#include "Ieti_StrategyChoice.hpp"

#include <iomanip>

#include "Ieti_BoundaryData.hpp"
#include "Ieti_DomainStatistics.hpp"
#include "Ieti_KroneckerAssembly.hpp"
#include "Ieti_LinearProblem.hpp"
#include "Ieti_PatchGroups.hpp"
#include "Ieti_RankLoop.hpp"
#include "Ieti_Tasks.hpp"
#include "Ieti_Text.hpp"

namespace Ieti::Details {
namespace {

// Beyond these, plain constraints are judged too slow.
constexpr double hardContrast = 100, hardAspectRatio = 20;
// Where the eigenproblems of several components would cost much, more iterations are the lesser
// evil.
constexpr double expensiveAspectRatio = 50;
// The inexact path's iterations are only guessed, so it must promise a clear gain.
constexpr double requiredGain = 2;
// Below these seconds a run is not worth a guess. With several components, fast diagonalization
// wins clearly on much smaller patches.
constexpr double negligibleSeconds = 10, negligibleVectorSeconds = 2;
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
        mayAdapt_(given.mayChoose(Feature::AdaptiveConstraints)) {}

  Strategy choose() {
    if (given_.has(Feature::FastDiagonalization)) {
      predictMatrices();
      return approximateAll();
    }
    if (mayAdapt_) statistics_ = allPatchStatistics(comm_, discretization_, false);
    Strategy exact = factoring(std::vector<bool>(patches_, false), groups());
    if (!given_.mayChoose(Feature::FastDiagonalization)) return exact;
    const bool exactFits = fits(exact);
    if (exactFits && findConflict(Feature::FastDiagonalization, given_.features) != nullptr)
      return exact;
    const double exactSeconds = plan_.seconds(exact);

    if (exactFits && exactSeconds <= negligible())
      return because(exact, concat(std::setprecision(2), "factoring is predicted to take only ",
                                   exactSeconds, " s"));

    statistics_ = allPatchStatistics(comm_, discretization_, true);
    predictMatrices();
    const std::optional<Strategy> inexact = bestInexact();
    if (!inexact) return because(exact, "fast diagonalization serves no patch: " + obstacle_);
    if (!exactFits) return because(*inexact, "the factorizations would not fit into memory");
    const double inexactSeconds = secondsOf(*inexact);
    if (inexactSeconds * requiredGain > exactSeconds && !unsuited_.empty())
      return because(exact, unsuited_);
    return because(exactSeconds > requiredGain * inexactSeconds ? *inexact : exact,
                   concat(std::setprecision(2), "predicted on one core: exact ", exactSeconds,
                          " s, inexact ", inexactSeconds, " s"));
  }

 private:
  bool fits(const Strategy& strategy) const { return plan_.fits(discretization_.domain, strategy); }
  double negligible() const {
    return discretization_.equation().components > 1 ? negligibleVectorSeconds : negligibleSeconds;
  }
  int labelOf(int patch) const { return discretization_.domain.parent[patch]; }
  double iterationsOn(int p) const {
    return predictInexactIterations(statistics_[p], discretization_.equation().hasRotations());
  }

  std::string describeObstacle(int patch, const Conflict& conflict) const {
    return concat("patch ", labelOf(patch),
                  conflict.obstacle == Feature::DgInterface
                      ? " is coupled by discontinuous Galerkin"
                      : " has a collapsed side or is glued to itself");
  }

  static Strategy because(Strategy strategy, const std::string& reason) {
    strategy.reason = strategy.reason.empty() ? reason : reason + "; " + strategy.reason;
    return strategy;
  }

  std::vector<Group> groups() const {
    if (!given_.mayChoose(Feature::Agglomeration, traitsOf(discretization_).features)) return {};
    const Strategy apart{std::vector<bool>(patches_, false)};
    Strategy stacked{apart.approximated, false, "", groupLongPatches(discretization_)};
    if (!stacked.groups.empty() && plan_.seconds(stacked) < plan_.seconds(apart))
      return std::move(stacked.groups);
    const double threads = maxAll(comm_, threadCount());
    return groupSmallPatches(discretization_, statistics_,
                             comm_.getSize() * static_cast<int>(threads));
  }

  void predictMatrices() {
    if (discretization_.domain.dimension() < 3) return;
    if (statistics_.empty()) statistics_ = allPatchStatistics(comm_, discretization_, false);
    const double allowed =
        allowedCoefficientError(comm_, discretization_, statistics_, given_.krylov.tolerance());
    plan_.setKroneckerBytes(mapItems(loopOverRanks(comm_), patches_, [&](int p, int) {
      if (!allowsKroneckerMatrix(discretization_, p, false)) return 0.0;
      return predictKroneckerBytes(discretization_.spaces[p], discretization_.equation(), allowed);
    }));
  }

  Strategy approximateAll() const {
    const std::vector<const Conflict*> obstacles = findObstacles(discretization_);
    for (int p = 0; p < patches_; ++p)
      if (obstacles[p] != nullptr)
        refuse("Solver/Local Solver/Type: Fast Diagonalization does not apply: ",
               describeObstacle(p, *obstacles[p]), ", so ", obstacles[p]->reason);
    return {std::vector<bool>(patches_, true)};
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
           std::max(negligible(), seconds / 2);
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

  double secondsOf(const Strategy& inexact) const {
    double iterations = usualInexactIterations;
    for (int p = 0; p < patches_; ++p)
      if (inexact.approximated[p]) iterations = std::max(iterations, iterationsOn(p));
    // A nearly incompressible body whose prediction is near the limit ends in a fallback.
    const double margin = discretization_.equation().hasRotations() ? 2 : 1;
    if (iterations > std::max(given_.krylov.iterationLimit() / margin, maxInexactIterations))
      return HUGE_VAL;
    return plan_.seconds(inexact) + iterations * plan_.secondsPerIteration(inexact);
  }

  /// Fast diagonalization wherever it applies, or only where it fits.
  std::optional<Strategy> bestInexact() {
    const std::vector<const Conflict*> obstacles = findObstacles(discretization_);
    std::vector<bool> applies(patches_), fitsWell(patches_);
    for (int p = 0; p < patches_; ++p) {
      applies[p] = obstacles[p] == nullptr;
      if (!applies[p] && obstacle_.empty()) obstacle_ = describeObstacle(p, *obstacles[p]);
      fitsWell[p] = applies[p] && iterationsOn(p) <= maxInexactIterations;
    }
    const int unsuitedCount = countOf(fitsWell, false);
    if (unsuitedCount > 0)
      unsuited_ =
          concat("fast diagonalization does not fit ", unsuitedCount, " of ",
                 counted(patches_, "patch", "patches"), obstacle_.empty() ? "" : ": " + obstacle_);
    std::optional<Strategy> best;
    for (const auto* approximated : {&fitsWell, &applies}) {
      const Strategy candidate = factoring(*approximated);
      if (candidate.inexact() && (!best || secondsOf(candidate) < secondsOf(*best)) &&
          fits(candidate))
        best = candidate;
    }
    // If nothing fits into memory, the refusal should be of the least that would do.
    if (!best && contains(applies, true)) best = factoring(applies);
    return best && unsuitedCount > 0 ? because(*best, unsuited_) : best;
  }

  const Communicator& comm_;
  const Discretization& discretization_;
  const SolverOptions& given_;
  Plan& plan_;
  const int patches_;
  const bool mayAdapt_;
  std::vector<PatchStatistics> statistics_;
  std::string unsuited_, obstacle_;
};

}  // namespace

Strategy chooseStrategy(const Communicator& comm, const Discretization& discretization,
                        const SolverOptions& given, Plan& plan) {
  return Chooser(comm, discretization, given, plan).choose();
}

ProblemTraits traitsOf(const Discretization& discretization) {
  return {discretization.domain.dimension(),
          discretization.coupling.dg.empty() ? Features() : Features{Feature::DgInterface}};
}

bool allowsKroneckerMatrix(const Discretization& discretization, int patch, bool hasDgTerms) {
  Features features;
  if (hasRobinSide(discretization, patch)) features.insert(Feature::RobinSide);
  if (hasDgTerms) features.insert(Feature::DgInterface);
  return findConflict(Feature::KroneckerMatrices, features) == nullptr;
}

int iterationBudgetOf(const Strategy& current, const Plan& plan, int iterationLimit) {
  if (!current.inexact()) return plainIterationBudget;
  const Strategy exact{std::vector<bool>(current.approximated.size(), false)};
  const double even = plan.seconds(exact) / plan.secondsPerIteration(current);
  return static_cast<int>(std::max(maxInexactIterations, std::min<double>(even, iterationLimit)));
}

}  // namespace Ieti::Details

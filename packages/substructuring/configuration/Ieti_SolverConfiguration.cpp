#include "Ieti_SolverConfiguration.hpp"

#include "Ieti_SparseSolver.hpp"

namespace Ieti::Details {
namespace {

// Beyond these, one rank should not factor the coarse problem, nor hear from all the others.
constexpr double manyPrimalUnknowns = 1e5;
constexpr int manyRanks = 8;

// IETI-DP's operator F contains the coarse solve, so that must be exact, and on several levels it
// takes an inner iteration. That is not worth it for the number of ranks alone.
CoarseSolver chooseCoarseSolver(const SolverOptions& options, const CoarseProblemSize& size,
                                bool mustBeExact) {
  if (size.unknowns == 0) return CoarseSolver::Direct;
  const bool large =
      size.unknowns >= manyPrimalUnknowns || (size.ranks > manyRanks && !mustBeExact);
  return options.coarseSolver.value_or(large ? CoarseSolver::Bddc : CoarseSolver::Direct);
}

}  // namespace

SolverConfiguration::SolverConfiguration(const SolverOptions& options, const Strategy& strategy,
                                         const ProblemTraits& problem,
                                         const CoarseProblemSize& coarse)
    : method(options.method.value_or(Method::IetiDp)),
      preconditioner(options.preconditioner),
      adaptiveThreshold(options.list.get<double>("Adaptive Threshold")),
      coarseSplines(strategy.coarseSplines),
      sparseSolver(options.sparseSolver()),
      stopping(options.stopping),
      krylov(options.krylov),
      parameters(options.list) {
  const PrimalChoice plain = problem.dimension == 2 ? PrimalChoice::C : PrimalChoice::B,
                     primal = options.primalChoice.value_or(
                         strategy.adaptive ? PrimalChoice::Adaptive : plain);
  adaptive = primal == PrimalChoice::Adaptive;
  primalSpace = adaptive ? PrimalSpace::B : static_cast<PrimalSpace>(primal);
  parameters.set("Primal Space", nameOf(primal));

  // A penalty rules the diagonal entries near a DG interface, so they make poor weights. So they do
  // where the elements on the two sides of an interface differ much in thickness.
  const bool needsDeluxe = adaptive || problem.features.count(Feature::DgInterface) > 0 ||
                           (problem.isGraded && !strategy.inexact());
  const ScalingType diagonal = problem.isGraded ? ScalingType::Coefficient : ScalingType::Stiffness;
  scaling = options.scaling.value_or(needsDeluxe ? ScalingType::Deluxe : diagonal);
  parameters.set("Scaling", nameOf(scaling));

  const bool dual = method == Method::IetiDp && !strategy.inexact(),
             staysDual = dual && !options.mayChoose(Feature::BddcForIetiDp);
  coarseSolver = chooseCoarseSolver(options, coarse, staysDual);
  if (dual && !staysDual && coarseSolver == CoarseSolver::Bddc) method = Method::Bddc;
  parameters.set("Method", nameOf(method));

  // In the list, the inexact path shows as its local solver and not as a method.
  if (strategy.inexact()) {
    method = Method::InexactBddc;
    parameters.set("Coarse Spline Space", coarseSplines ? "Additive" : "None");
  }
  if (!strategy.mixed())
    parameters.sublist("Local Solver")
        .set("Type", strategy.inexact() ? fastDiagonalizationName : sparseSolver);
}

// The coarse unknowns may stand for anything, and their materials may jump from element to element.
// Eigenproblems need to know neither, and their low threshold keeps each level from multiplying the
// condition number by much.
SolverConfiguration SolverConfiguration::ofNextLevel() const {
  SolverConfiguration next = *this;
  next.method = Method::Bddc;
  next.preconditioner = PreconditionerType::ScaledDirichlet;
  next.scaling = ScalingType::Deluxe;
  next.primalSpace = PrimalSpace::B;
  next.adaptive = true;
  next.adaptiveThreshold = 2;
  next.coarseSolver = CoarseSolver::Bddc;
  next.sparseSolver = choleskyName;
  return next;
}

std::vector<Strategy> strongerStrategies(const Strategy& current, const SolverOptions& options,
                                         const ProblemTraits& problem) {
  const Strategy plain = Strategy::factoringAll(current.approximated.size());
  std::vector<Strategy> stronger;
  if (options.mayChoose(Feature::AdaptiveConstraints, problem.features) &&
      (current.inexact() || !current.adaptive))
    stronger.push_back({plain.approximated, true, "", current.groups});
  if (!options.localSolver && current.inexact()) stronger.push_back(plain);
  return stronger;
}

}  // namespace Ieti::Details

#include "Ieti_TotalsCorrection.hpp"

#include <iomanip>
#include <limits>

#include "Ieti_BoundaryData.hpp"
#include "Ieti_CoupledMatrix.hpp"
#include "Ieti_DgTerms.hpp"
#include "Ieti_IterativeRefinement.hpp"
#include "Ieti_LocalVectors.hpp"
#include "Ieti_PatchErrorNorms.hpp"
#include "Ieti_SideIntegrals.hpp"
#include "Ieti_Text.hpp"

namespace Ieti::Details {
namespace {

constexpr double epsilon = std::numeric_limits<double>::epsilon();

/// The residual of one patch's functions, fixed ones included. Each flux enters it and its
/// condition's total as the very same numbers, so that round-off cannot come between them.
class PatchResidual {
 public:
  PatchResidual(const PatchSystems& patches, int s, const std::vector<double>& u,
                std::vector<double>& residual, TotalSums& sums)
      : patches_(patches),
        dg_(patches.rank().dg[s]),
        space_(dg_.space),
        s_(s),
        u_(u),
        residual_(residual),
        sums_(sums) {}

  /// The residual must hold the load inside the patch.
  void complete(PatchAssembler& assembler) {
    for (int i = 0; i < count(residual_); ++i) addLoad(dg_.layout.componentOf(i), residual_[i]);
    for (const auto& [side, condition] : naturalSidesOf(dg_.discretization, dg_.patch))
      addSide(side, condition);
    for (const auto& [condition, sums] : addConcentratedLoads(
             dg_.discretization.problem, dg_.patch, space_, space_.assemblyPoints, residual_))
      for (int c = 0; c < dg_.layout.components; ++c) addTotal(condition, c, sums[c]);
    if (!patches_.forms().hasWeakConditions(s_))
      return subtractProduct(*patches_.forms().matrixOf(s_, assembler));
    std::unique_ptr<StencilMatrix> inside =
        assembler.assemble(space_, space_.assemblyPoints, dg_.discretization.equation(), {})
            .stiffness;
    const DgTerms terms = addDgResidual(dg_, patches_.loads().dirichlet().offset(), u_, residual_);
    for (const DgTerms::Total& total : terms.totals)
      addTotal(total.condition, total.component, total.load);
    subtractProduct(CoupledMatrix(std::move(inside), dg_.layout, terms.matrix, {}));
  }

 private:
  void addLoad(int c, double load) {
    sums_.imbalance[c] += load;
    sums_.size += std::abs(load);
  }
  void addTotal(int condition, int c, double flux) {
    sums_.byCondition[condition][c] += flux;
    addLoad(c, flux);
  }

  void addSide(const Side& side, int position) {
    const BoundaryCondition& condition = dg_.discretization.problem.conditions[position];
    const std::vector<int> functions = functionsOn(space_, side);
    for (int c = 0; c < dg_.layout.components; ++c) {
      const std::vector<double> flux = integrateNaturalFlux(space_, side, condition, c, u_);
      for (size_t k = 0; k < functions.size(); ++k) {
        residual_[dg_.layout.unknown(functions[k], c)] += flux[k];
        addTotal(position, c, flux[k]);
      }
    }
  }

  // The matrix has no terms of boundary conditions, so what it makes of a constant is the reaction.
  void subtractProduct(const PatchMatrix& matrix) {
    std::vector<double> product(u_.size());
    matrix.applyToDifferences(u_.data(), product.data());
    addScaled(-1, product, residual_);
    for (int c = 0; c < dg_.layout.components; ++c) addLoad(c, -dot(matrix.timesConstant(c), u_));
  }

  const PatchSystems& patches_;
  const DgPatch& dg_;
  const PatchSpace& space_;
  const int s_;
  const std::vector<double>& u_;
  std::vector<double>& residual_;
  TotalSums& sums_;
};

// The totals at a solution, and in `residual` what it leaves of the loads of the unknowns.
TotalSums totalsFromResidual(const PatchSystems& patches, const LocalVectors& solutions,
                             LocalVectors& residual) {
  const OwnedPatches& rank = patches.rank();
  LocalVectors functions = rank.expanded(solutions);
  patches.loads().dirichlet().addTo(functions);
  residual = patches.loads().sources();
  const TotalSums none(rank.discretization.problem.conditions.size());
  std::vector<TotalSums> parts(rank.size(), none);
  rank.assembleEach("Ieti::totals", [&](int s, PatchAssembler& assembler) {
    PatchResidual(patches, s, functions[s], residual[s], parts[s]).complete(assembler);
  });
  TotalSums sums = none;
  for (int s = 0; s < rank.size(); ++s) {
    sums.add(parts[s]);
    patches.loads().boundaryTotals(s).addReactions(residual[s], sums);
    rank.dofMaps[s].reduceLoad(residual[s]);
  }
  sums.sumOverRanks(rank.comm);
  return sums;
}

// The flux that the solution's last digit drives through the minimum coefficient. A constant
// solution has no other, and less cannot be asked of any.
double fluxOfLastDigit(const PatchSystems& patches, const LocalVectors& solutions) {
  const ErrorNorms::Scales scales = PatchErrorNorms(patches).scales();
  const double diameter = patches.rank().discretization.domain.boundingBox().diameter();
  return epsilon * largestOf(patches.rank().comm, solutions) * scales.minCoefficient *
         scales.measure / (diameter * diameter);
}

}  // namespace

std::vector<Point> correctedTotals(const PatchSystems& patches, const LocalVectors& solutions,
                                   double tolerance, const CorrectionSolver& solve,
                                   std::vector<std::string>& warnings) {
  // As for the solution: ten tolerances are aimed at, and a hundred promised. A sum of many fluxes
  // is no better than some thousand units of round-off.
  constexpr double aimedTolerances = 10, finestFraction = 4096 * epsilon, minPromise = 1e-6;
  const double aimedFraction = std::max(aimedTolerances * tolerance, finestFraction);
  const SoleConditions& sole = patches.loads().soleConditions();
  const TotalSums plain = patches.loads().sumTotals(solutions, true);
  const auto isGood = [&](const TotalSums& sums) {
    return std::max(sole.errorShownBy(sums), plain.roundOff) <= aimedFraction * sums.size;
  };
  // Without the constants in the space, the totals have no balance to keep.
  if (isGood(plain) || !patches.rank().discretization.hasConstants()) return sole.totalsOf(plain);

  // Fluxes that cancel within a condition show their size only function by function.
  LocalVectors residual;
  TotalSums sums = totalsFromResidual(patches, solutions, residual);
  if (isGood(sums)) return sole.totalsOf(sums);
  const double noise = finestFraction * sums.size + fluxOfLastDigit(patches, solutions),
               promised = std::max(promisedTolerances * tolerance, minPromise);
  // A very stiff side can rule the first correction, whose solve then stops early.
  constexpr int maxCorrections = 2;
  for (int corrections = 1;; ++corrections) {
    LocalVectors correction = residual;
    solve(correction);
    sums.add(patches.loads().sumTotals(correction, false));
    std::vector<Point> totals = sole.totalsOf(sums);
    const double error = sole.errorShownBy(sums);
    if (error <= promised * sumOver(totals, norm) + noise) return totals;
    if (corrections == maxCorrections) {
      warnings.push_back(concat("round-off leaves the boundary totals out of balance by ",
                                std::setprecision(2), error,
                                "; lower the contrast, or a constant in the solution"));
      return totals;
    }
    PatchErrorNorms(patches).subtractProduct(correction, residual);
  }
}

}  // namespace Ieti::Details

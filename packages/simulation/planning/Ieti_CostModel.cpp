#include "Ieti_CostModel.hpp"

#include "Ieti_FactorizationCost.hpp"
#include "Ieti_SparseSolver.hpp"
#include "Ieti_SumFactorization.hpp"

namespace Ieti::Details {
namespace {

// Each constant says where it comes from. "Counted" follows from the code's arrays and loops. A
// "rule of thumb" is a round figure that no recorded measurement backs.

constexpr double bytesPerEntry = sizeof(double);
/// Rules of thumb for one core of a recent processor with AVX-512. Only their ratio matters, apart
/// from the few seconds below which Auto does not consider the inexact path.
constexpr double flopsPerSecond = 5e10, bytesPerSecond = 2e10;

/// Rules of thumb: sum factorization does O((degree + 1)^2) work per entry, below the peak rate,
/// and each patch has a fixed cost for its tables.
constexpr double assemblyFlopsPerEntry = 12, assemblySecondsPerPatch = 1e-4;
/// Rules of thumb: how often the setup and an exact solve read the factor and the dense S.
constexpr double passesOverFactor = 4, passesOverSchur = 30;
/// Counted: an iteration solves forward and backward with a factored patch's factor.
constexpr double passesOverFactorPerIteration = 2;
/// Counted: fast diagonalization applies the eigenvectors of each direction twice, in two solves,
/// at two flops each. The rest of an iteration is a rule of thumb.
constexpr double flopsPerUnknownAndLength = 8, otherFlopsPerUnknown = 1000;

/// Measured with KLU2: its two LU factorizations, with indices and a general ordering, take this
/// many times the entries of Ieti's whole factor.
constexpr double entriesOfOtherSolvers = 8;
/// Rules of thumb for the vectors and index arrays beside the matrices.
constexpr double bytesPerFactoredUnknown = 80, bytesPerApproximatedUnknown = 200,
                 bytesPerPatch = 12000;
/// Rules of thumb: an interface unknown has a row in the coarse basis and in the border, with a
/// column for each constraint.
constexpr double bytesPerScalarInterfaceUnknown = 400, bytesPerVectorInterfaceUnknown = 2400;
/// A rule of thumb for the one-dimensional matrices and their eigenvectors.
constexpr double bytesPerSquaredLength = 40;

double keptEntries(const std::string& sparseSolver, const FactorizationCost& factor,
                   double unknowns) {
  if (sparseSolver == choleskyName) return factor.kept;
  if (sparseSolver == "LAPACK") return 2 * unknowns * unknowns;  // two dense factorizations
  return entriesOfOtherSolvers * factor.entries;
}

// A stack of long patches is factored as one grid without an interface, and each gets its part.
FactorizationCost factorizationOf(const PatchSize& size, int stacked, const CostModel& model) {
  const int members = std::max(1, stacked);
  std::array<double, 3> functions = size.functions;
  *std::min_element(functions.begin(), functions.begin() + model.dimension) *= members;
  FactorizationCost factor = predictFactorization(
      {functions, stacked > 0 ? Index{} : size.interfaceSides, size.degree, model.components},
      maxSubtrees(model.threads));
  for (double* total : {&factor.flops, &factor.entries, &factor.kept}) *total /= members;
  return factor;
}

}  // namespace

double PatchSize::nodesOnInterface() const {
  double nodes = 0;
  for (int k = 0; k < 3; ++k)
    nodes += interfaceSides[k] * functions[(k + 1) % 3] * functions[(k + 2) % 3];
  return nodes;
}

PatchSize PatchSize::of(const Domain& domain, int patch, const SpaceOptions& options,
                        int components) {
  const SpaceOptions space = options.onPatch(domain.parent[patch]);
  PatchSize size;
  size.degree = space.degree;
  size.unknowns = components;
  size.entries = components * components;
  for (int k = 0; k < domain.dimension(); ++k) {
    const KnotVector& basis = domain.patch(patch).basis[k];
    const double n = size.functions[k] =
        basis.refinedSize(space.degree, space.subdivisions, space.subdivideFirst);
    const double degree = space.degree, halfPairs = n * (degree + 1) - degree * (degree + 1) / 2;
    size.unknowns *= n;
    size.points *= (count(basis.breaks()) - 1.0) * space.subdivisions * space.assemblyPoints();
    size.entries *= k == 0                        ? n * (2 * degree + 1)
                    : k + 1 == domain.dimension() ? halfPairs
                                                  : 2 * halfPairs - n;
    for (int s : {2 * k, 2 * k + 1})
      if (domain.topology.joined({patch, s}) ||
          domain.topology.kind({patch, s}) == SideKind::Partial)
        ++size.interfaceSides[k];
  }
  return size;
}

PatchCosts CostModel::predict(const PatchSize& size, double artificial, int stacked) const {
  const FactorizationCost factor = factorizationOf(size, stacked, *this);
  const double interface = factor.interfaceSize + artificial, schur = interface * interface,
               lengths = size.functions[0] + size.functions[1] + size.functions[2];
  const double matrix = bytesPerEntry * size.entries;
  // The coefficients of sum factorization and the load's density, at every quadrature point.
  const double assemblyBytes =
      bytesPerEntry * (1 + CoefficientLayout{dimension, components == 1}.arrays()) * size.points;
  const double assemblySeconds = assemblySecondsPerPatch + assemblyFlopsPerEntry *
                                                               std::pow(size.degree + 1, 2) *
                                                               size.entries / flopsPerSecond;
  const double choleskyOfSchur = schur * interface / 3;

  PatchCosts costs;
  Cost &factored = costs.factored, &approximated = costs.approximated;
  factored.seconds = assemblySeconds + (factor.flops + choleskyOfSchur) / flopsPerSecond +
                     bytesPerEntry * (passesOverFactor * factor.entries + passesOverSchur * schur) /
                         bytesPerSecond;
  factored.perIteration =
      (matrix + bytesPerEntry * (passesOverFactorPerIteration * factor.entries + schur)) /
      bytesPerSecond;
  factored.matrix = matrix;
  factored.kept = bytesPerEntry * (keptEntries(sparseSolver, factor, size.unknowns) + schur) +
                  bytesPerFactoredUnknown * size.unknowns + bytesPerPatch;
  factored.transient = std::max(assemblyBytes, bytesPerEntry * factor.workspace) + matrix;

  approximated.seconds = assemblySeconds;
  approximated.perIteration =
      matrix / bytesPerSecond +
      size.unknowns * (otherFlopsPerUnknown + flopsPerUnknownAndLength * lengths) / flopsPerSecond;
  approximated.matrix = matrix;
  approximated.kept =
      matrix + bytesPerApproximatedUnknown * size.unknowns +
      (components > 1 ? bytesPerVectorInterfaceUnknown : bytesPerScalarInterfaceUnknown) *
          interface +
      bytesPerSquaredLength * lengths * lengths + bytesPerPatch;
  approximated.transient = assemblyBytes;

  // Inverting S takes interface^3 flops, and the faces' eigenproblems about as many again. Their
  // blocks take as much room as S twice.
  costs.adaptiveSeconds = 2 * schur * interface / flopsPerSecond;
  costs.adaptiveBytes = 2 * bytesPerEntry * schur;
  costs.nodesAcross = std::pow(size.unknowns / components, 1.0 / dimension);
  costs.interfaceSize = interface;
  return costs;
}

// A patch's part of its group's dense Schur complement takes the place of its own. The group is
// taken for a square or cube.
double CostModel::bytesForAgglomeration(const PatchCosts& patch, int members) const {
  const double across = (patch.nodesAcross - 1) * std::pow(members, 1.0 / dimension) + 1,
               interface =
                   components * (std::pow(across, dimension) - std::pow(across - 2, dimension));
  return bytesPerEntry *
         std::max(0.0, interface * interface / members - patch.interfaceSize * patch.interfaceSize);
}

// CG's iterations grow with the root of the condition number, which the fit's condition and the
// aspect ratio multiply. In elasticity, surrogates by component also miss how cheaply a thin patch
// bends, and what a change of volume costs. That formula is a fit to eleven problems of 26 to 750
// iterations.
double predictInexactIterations(const PatchStatistics& patch, bool hasRotations) {
  constexpr double onPerfectPatches = 12;
  const double bending = 1 + std::pow(patch.aspectRatio / 4, 2),
               volume = 2 + patch.anisotropy * (1 + patch.anisotropy / 50);
  const double condition = hasRotations ? std::sqrt(patch.fitCondition) * bending * volume
                                        : patch.fitCondition * patch.aspectRatio;
  return std::max(usualInexactIterations, onPerfectPatches * std::sqrt(condition));
}

// Rules of thumb: a stencil stores one triangle without indices, and is copied into messages and
// into compressed rows. The global factor is larger than the sum of the patches' own.
double bytesForDirect(double matrices) {
  constexpr double copiesOnSender = 5;
  return copiesOnSender * matrices;
}

double bytesGatheredForDirect(const Cost& patch) {
  constexpr double growthOfFactor = 1.5, copiesOnRoot = 8;
  return growthOfFactor * patch.kept + copiesOnRoot * patch.matrix;
}

}  // namespace Ieti::Details

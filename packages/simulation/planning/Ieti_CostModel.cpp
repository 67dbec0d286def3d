#include "Ieti_CostModel.hpp"

#include "Ieti_FactorizationCost.hpp"
#include "Ieti_SparseSolver.hpp"
#include "Ieti_SumFactorization.hpp"

namespace Ieti::Details {
namespace {

// Each constant says where it comes from. "Counted" follows from the code's arrays and loops. A
// "rule of thumb" is a round figure that no recorded measurement backs.
//
// "Fitted" constants are least-squares fits to the times of the benchmark's sweep and of more cases
// of its kinds, on one core of a Zen 5. They are in seconds, and give most of those times within
// 30%. Work that both paths share is left out, and only the ratio of two predictions matters.

constexpr double bytesPerEntry = sizeof(double);
/// Fitted: dense factorizations, and streaming from memory.
constexpr double flopsPerSecond = 8e10, bytesPerSecond = 2e10;
/// A rule of thumb for the first use of a page: a virtual machine takes from 0.1 to 3 s for a GB.
constexpr double secondsPerFreshByte = 3e-10;

/// Fitted: sum factorization does O((degree + 1)^2) work for each entry of a stencil.
constexpr double secondsPerEntryAndSquaredOrder = 3.5e-10;
/// Fitted: the work beside a factorization's flops, for each entry of the factor. A patch has a
/// fixed cost for its tables and constraints, which in 3D is that of each pair of components.
constexpr double secondsPerFactorEntry = 4e-9, secondsPerPlanePatch = 1e-4,
                 secondsPerSolidPatch = 3.5e-4;
/// Fitted: one solve on the exact path reads the factor and the dense S this often, and has some
/// work for each unknown. The passes over S grow with the root of the components.
constexpr double passesOverFactor = 2, passesOverSchur = 38, solveSecondsPerUnknown = 1e-7;

/// Fitted: the assembly of Kronecker products, for each quadrature point and component and for each
/// byte of the result; and the rate of a product, counting the terms that late iterations drop.
constexpr double secondsPerFittedPoint = 2e-8, secondsPerKroneckerByte = 1.3e-9,
                 kroneckerFlopsPerSecond = 1e11;
/// Fitted: the setup of fast diagonalization. Its eigenproblems grow with the cube of each length.
/// In 3D each constraint takes a solve on the patch's faces.
constexpr double setupSecondsPerUnknown = 2.2e-7, secondsPerCubedLength = 7e-10,
                 setupSecondsPerInterfaceNode = 1.1e-6, setupSecondsPerPlanePatch = 2e-4,
                 setupSecondsPerSolidPatch = 9e-4;
/// Fitted: one iteration without its product. Each unknown meets the eigenvectors of all lengths.
constexpr double iterationSecondsPerUnknown = 3.3e-8, secondsPerUnknownAndLength = 1.3e-10,
                 iterationSecondsPerInterfaceUnknown = 1.1e-7, iterationSecondsPerPatch = 2e-5;
/// From profiles of the hook and of G+Smo's terrific.xml: the Galerkin product for each byte of the
/// matrix, the gathering of each entry of a coarse Schur complement, and knot insertion there and
/// back. Gathered entries are held in several copies, and fill in.
constexpr double galerkinSecondsPerByte = 3e-10, secondsPerGatheredEntry = 6e-8,
                 insertionSecondsPerUnknown = 8e-9, bytesPerGatheredEntry = 40;

/// Measured with KLU2: its two LU factorizations, with indices and a general ordering, take this
/// many times the entries of Ieti's whole factor.
constexpr double entriesOfOtherSolvers = 8;
/// Rules of thumb for the vectors and index arrays beside the matrices.
constexpr double bytesPerFactoredUnknown = 80, bytesPerApproximatedUnknown = 200,
                 bytesPerPatch = 12000;
/// Rules of thumb: an interface unknown has a row in the border, with a column for each
/// constraint.
constexpr double bytesPerScalarInterfaceUnknown = 250, bytesPerVectorInterfaceUnknown = 1600;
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

// The matrix alone.
Cost stencilOf(const PatchSize& size, const CostModel& model) {
  Cost cost;
  cost.seconds = secondsPerEntryAndSquaredOrder * std::pow(size.degree + 1, 2) * size.entries;
  cost.matrix = bytesPerEntry * size.entries;
  cost.perIteration = cost.matrix / bytesPerSecond;
  // The coefficients of sum factorization and the load's density, at every quadrature point.
  cost.transient = bytesPerEntry *
                   (1 + CoefficientLayout{model.dimension, model.components == 1}.arrays()) *
                   size.points;
  return cost;
}

double setupSecondsOfSurrogate(const PatchSize& size, const CostModel& model) {
  const double components = model.components,
               cubes = sumOver(size.functions, [](double length) { return std::pow(length, 3); });
  const double constraints =
      model.dimension == 2
          ? setupSecondsPerPlanePatch * components
          : setupSecondsPerSolidPatch * std::pow(components, 1.5) +
                setupSecondsPerInterfaceNode * size.nodesOnInterface() * components * components;
  return setupSecondsPerUnknown * size.unknowns + secondsPerCubedLength * cubes * components +
         constraints;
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
  const int label = domain.parent[patch];
  PatchSize size;
  size.degree = options.highestDegreeOf(label);
  size.rational = options.nurbs && domain.patch(patch).rational();
  size.unknowns = components;
  size.entries = components * components;
  for (int k = 0; k < domain.dimension(); ++k) {
    const auto [n, elements] = options.sizeOfBasis(domain, patch, k);
    size.functions[k] = n;
    const double degree = options.degreeOf(label, k),
                 halfPairs = n * (degree + 1) - degree * (degree + 1) / 2;
    size.unknowns *= n;
    size.points *= elements * options.assemblyPoints(label);
    size.entries *= k == 0                        ? n * (2 * size.degree + 1)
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
               choleskyOfSchur = schur * interface / 3;
  const Cost stencil = stencilOf(size, *this);

  PatchCosts costs;
  Cost& factored = costs.factored;
  costs.secondsPerExactSolve =
      solveSecondsPerUnknown * size.unknowns +
      bytesPerEntry *
          (passesOverFactor * factor.entries + passesOverSchur * std::sqrt(components) * schur) /
          bytesPerSecond;
  factored.seconds =
      stencil.seconds + (factor.flops + choleskyOfSchur) / flopsPerSecond +
      secondsPerFactorEntry * factor.entries +
      (dimension == 2 ? secondsPerPlanePatch : secondsPerSolidPatch * components * components) +
      costs.secondsPerExactSolve;
  factored.perIteration = stencil.perIteration + bytesPerEntry *
                                                     (passesOverFactor * factor.entries + schur) /
                                                     bytesPerSecond;
  factored.matrix = stencil.matrix;
  factored.kept = bytesPerEntry * (keptEntries(sparseSolver, factor, size.unknowns) + schur) +
                  bytesPerFactoredUnknown * size.unknowns + bytesPerPatch;
  factored.transient =
      std::max(stencil.transient, bytesPerEntry * factor.workspace) + stencil.matrix;
  factored.seconds += secondsPerFreshByte * factored.kept;
  costs.approximated = predictApproximated(size, {});

  // Inverting S takes interface^3 flops, and the faces' eigenproblems about twice as many. Their
  // blocks take as much room as S twice.
  costs.adaptiveSeconds = 3 * schur * interface / flopsPerSecond;
  costs.adaptiveBytes = 2 * bytesPerEntry * schur;
  costs.nodesAcross = std::pow(size.unknowns / components, 1.0 / dimension);
  costs.interfaceSize = interface;
  return costs;
}

Cost CostModel::predictApproximated(const PatchSize& size, const KroneckerSize& products) const {
  const double lengths = sumOf(size.functions), interface = components * size.nodesOnInterface();
  Cost cost = stencilOf(size, *this);
  if (products.bytes > 0) {
    cost.matrix = products.bytes;
    cost.seconds =
        secondsPerFittedPoint * size.points * components + secondsPerKroneckerByte * products.bytes;
    cost.perIteration = products.flops / kroneckerFlopsPerSecond;
  }
  cost.seconds += setupSecondsOfSurrogate(size, *this);
  // A patch's constraints, and with them the work on its interface, grow with the components.
  cost.perIteration +=
      size.unknowns * (iterationSecondsPerUnknown + secondsPerUnknownAndLength * lengths) +
      iterationSecondsPerInterfaceUnknown * interface * (components + 1) / 2 +
      iterationSecondsPerPatch * components;
  cost.kept = cost.matrix + bytesPerApproximatedUnknown * size.unknowns +
              (components > 1 ? bytesPerVectorInterfaceUnknown : bytesPerScalarInterfaceUnknown) *
                  interface +
              bytesPerSquaredLength * lengths * lengths + bytesPerPatch;
  cost.seconds += secondsPerFreshByte * cost.kept;
  return cost;
}

Cost CostModel::predictCoarseSplines(const PatchSize& size, const Index& coarseFunctions,
                                     double matrixBytes) const {
  const auto [n0, n1, n2] = coarseFunctions;
  const FactorizationCost factor = predictFactorization(
      {{1.0 * n0, 1.0 * n1, 1.0 * n2}, size.interfaceSides, size.degree, components}, 1);
  const double schur = factor.interfaceSize * factor.interfaceSize;
  Cost cost;
  cost.seconds = galerkinSecondsPerByte * matrixBytes + factor.flops / flopsPerSecond +
                 secondsPerFactorEntry * factor.entries + secondsPerGatheredEntry * schur;
  cost.perIteration = insertionSecondsPerUnknown * size.unknowns +
                      bytesPerEntry * passesOverFactor * (factor.entries + schur) / bytesPerSecond;
  cost.kept = bytesPerEntry * factor.entries + bytesPerGatheredEntry * schur;
  // A rational patch has a stencil for a moment.
  cost.transient = size.rational ? bytesPerEntry * size.entries : 0;
  return cost;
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

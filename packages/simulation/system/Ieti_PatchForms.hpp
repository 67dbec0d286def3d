#pragma once

#include "Ieti_OwnedPatches.hpp"
#include "Ieti_RobinMatrix.hpp"
#include "Ieti_SolverConfiguration.hpp"

namespace Ieti::Details {

/// How a patch's stiffness matrix is stored.
enum class MatrixFormat {
  Stencil,
  /// The other two also carry the surrogate that fast diagonalization inverts.
  StencilWithSurrogate,
  KroneckerProducts
};

/// A boundary condition's total in one component falls by `weights` applied to the solution. That
/// holds for Robin conditions, and for Dirichlet conditions that a penalty imposes.
struct TotalWeights {
  int condition, component;
  Functional weights;
};

/// What the assembly of a patch's matrix has found, and what outlasts the matrix.
struct MatrixSummary {
  MatrixFormat format = MatrixFormat::Stencil;
  /// The minimum coefficient at the quadrature points, and the patch's area or volume.
  double minCoefficient = 0, measure = 0;
  /// The sum of the diagonal, and that of all terms without derivatives.
  double trace = 0, reaction = 0;
  /// Whether a penalty imposes Dirichlet data on a part of a side.
  bool heldWeakly = false;
  /// For Robin conditions on whole sides, by side: the row sums of their matrices, for the
  /// functions of the side's closure.
  std::array<std::vector<RowSums>, 6> robinRowSums{};
  /// For the conditions on parts of sides.
  std::vector<TotalWeights> weightsOnParts{};
};

struct AssembledPatch {
  /// For all the patch's functions, fixed ones included, with the Robin and DG terms.
  std::shared_ptr<const PatchMatrix> matrix;
  /// The source or body force, which the same pass over the quadrature points has integrated.
  std::vector<double> sourceLoad;
  MatrixSummary summary;
};

/// The stiffness matrices of this rank's patches. It assembles them for a solver, which owns them
/// and frees each as soon as it is factored.
class PatchForms {
 public:
  explicit PatchForms(const OwnedPatches& rank)
      : rank_(rank), summaries_(rank.size()), matrices_(rank.size()) {}

  /// From the next assembly on, the matrices are K + factor M. In a nonlinear problem K is the
  /// tangent.
  void setMassFactor(double factor) { massFactor_ = factor; }
  double massFactor() const { return massFactor_; }

  /// Assembles all, each in the format that the strategy asks for. Collective.
  std::vector<AssembledPatch> assemble(const Strategy& strategy, double tolerance);
  /// Assembles one anew, without remembering it.
  AssembledPatch assembleStencil(int s, PatchAssembler& assembler,
                                 MatrixFormat format = MatrixFormat::Stencil,
                                 std::unique_ptr<StencilMatrix> blank = nullptr) const;

  /// The matrix of the last assemble() if somebody still holds it, or else null.
  std::shared_ptr<const PatchMatrix> heldMatrix(int s) const { return matrices_[s].lock(); }
  /// That matrix, or else a new one.
  std::shared_ptr<const PatchMatrix> matrixOf(int s, PatchAssembler& assembler) const;
  const std::vector<MatrixSummary>& summaries() const { return summaries_; }
  /// Whether boundary conditions have terms in the patch's matrix.
  bool hasWeakConditions(int s) const;

  /// Whether they were assembled for the inexact path, where CG multiplies with them.
  bool iteratesOnMatrices() const { return iteratesOnMatrices_; }
  /// How many patches of all ranks have Kronecker products.
  int compressedCount() const { return compressedCount_; }
  /// The relative error that those may add to the solution.
  double matrixError() const { return matrixError_; }

 private:
  std::shared_ptr<const Equation> equation() const;
  /// It also notes their row sums in the summary.
  std::vector<SideMass> assembleRobinSides(int s, MatrixSummary& summary) const;
  void addSurrogate(int s, const MatrixSummary& summary, GridMatrix& matrix) const;
  /// Returns nothing if the coefficients are too rough for that format.
  std::optional<AssembledPatch> assembleKroneckerProducts(int s, double coefficientError) const;

  const OwnedPatches& rank_;
  std::vector<MatrixSummary> summaries_;
  std::vector<std::weak_ptr<const PatchMatrix>> matrices_;
  bool iteratesOnMatrices_ = false;
  int compressedCount_ = 0;
  double matrixError_ = 0, massFactor_ = 0;
};

}  // namespace Ieti::Details

#pragma once

#include "Ieti_BoundaryTotals.hpp"
#include "Ieti_CompatibilityProjection.hpp"
#include "Ieti_CrsMatrix.hpp"
#include "Ieti_DirichletData.hpp"
#include "Ieti_PatchForms.hpp"

namespace Ieti::Details {

/// A boundary condition's load on one patch, summed over its functions.
struct ConditionLoad {
  /// The side; or -1 for edges, points, and the parts of sides that have DG terms.
  int side, condition, component;
  double sum;
};

/// Adds the Neumann and Robin data, the forces, and Dirichlet data that a penalty imposes, less
/// `offset`.
std::vector<ConditionLoad> addBoundaryLoads(const OwnedPatches& rank, int s, double offset,
                                            std::vector<double>& load);

/// Adds the load of a thermal strain, inside the patch and on its DG interfaces.
void addThermalLoads(const OwnedPatches& rank, int s, std::vector<double>& load);

/// The right-hand sides of this rank's patches,
///
///     P^T (f - K g),
///
/// where f has the sources and the boundary loads, g the Dirichlet data, and P is the DofMap. On a
/// floating component, f is made compatible. The boundary totals are affine in the solution, and
/// their constant parts come from these loads. All members but the accessors are collective.
class PatchLoads {
 public:
  PatchLoads(const OwnedPatches& rank, const PatchForms& forms);

  /// Assembles the loads that go with new matrices, and takes their integrated sources. With
  /// `removesOffset` it takes a constant off the Dirichlet data if it can; see DirichletData.
  void assemble(std::vector<AssembledPatch>& patches, bool removesOffset,
                std::vector<std::string>& warnings);
  /// The exact path frees its matrices, so assemble() copies their rows of fixed functions, which
  /// give K g for any new data. Without them, update() has to assemble matrices. Not collective.
  void keepNoFixedRows() { keepsFixedRows_ = false; }
  /// An estimate for this rank, which counts a whole stencil for each row. Not collective.
  double bytesOfFixedRows() const;
  /// Assembles them anew, after the fields or the extra loads have changed.
  void update(std::vector<std::string>& warnings);
  /// Coefficients that are added to f from now on, without artificial unknowns. Empty for none.
  void setExtra(LocalVectors loads) { extra_ = std::move(loads); }

  /// The part of f that has the source or body force, the thermal and the extra loads, less what
  /// has been taken out of them to make f compatible.
  LocalVectors sources() const;
  /// The boundary totals at the patches' solutions. Without the loads, what a change adds to them.
  TotalSums sumTotals(const LocalVectors& solutions, bool withLoads) const;

  const LocalVectors& values() const { return values_; }
  const DirichletData& dirichlet() const { return dirichlet_; }
  const NullSpace& nullSpace() const { return compatibility_.nullSpace(); }
  const SoleConditions& soleConditions() const { return sole_; }
  const BoundaryTotals& boundaryTotals(int s) const { return totals_[s]; }

 private:
  LocalVectors integrateSources() const;
  Functional weightsOf(int s, const ConditionLoad& load) const;
  /// K g, or nothing if g is zero.
  std::vector<double> liftDirichletData(int s, PatchAssembler& assembler) const;
  void complete(LocalVectors sources, std::vector<std::string>& warnings);

  const OwnedPatches& rank_;
  const PatchForms& forms_;
  bool removesOffset_ = false, keepsFixedRows_ = true;
  DirichletData dirichlet_;
  std::vector<std::optional<CrsMatrix>> fixedRows_;
  CompatibilityProjection compatibility_;
  SoleConditions sole_;
  std::vector<BoundaryTotals> totals_;
  LocalVectors values_, extra_;
};

}  // namespace Ieti::Details

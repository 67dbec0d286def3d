#pragma once

#include <vector>

#include "Ieti_Collective.hpp"
#include "Ieti_DgPatch.hpp"
#include "Ieti_Discretization.hpp"
#include "Ieti_PatchMatrix.hpp"
#include "Ieti_ReactionTests.hpp"

namespace Ieti::Details {

/// The totals of the boundary conditions, with what shows how far they can be trusted.
struct TotalSums {
  explicit TotalSums(size_t conditions) : byCondition(conditions) {}
  void add(const TotalSums& other);
  /// Collective.
  void sumOverRanks(const Communicator& comm);

  std::vector<Point> byCondition;
  /// By component, the sum of the totals and the loads inside, which should be zero.
  Point imbalance{};
  /// The sum of the magnitudes of those loads and of the patches' contributions to the totals.
  double size = 0;
  /// A bound on what cancellation has cost.
  double roundOff = 0;
};

/// If a component has only one Dirichlet condition, that condition's total follows from the balance
/// of the loads. This class knows where that is so.
struct SoleConditions {
  explicit SoleConditions(const Discretization& discretization);

  /// Whether the component's total can come from the balance alone, without rows of the matrix.
  bool needsNoRows(int c) const { return ofComponent[c] >= 0 && !besideRobin; }
  /// The part of the imbalance that shows an error, as opposed to a sole condition's total.
  double errorShownBy(const TotalSums& sums) const;
  /// The totals, where each sole condition has taken up the imbalance of its component.
  std::vector<Point> totalsOf(const TotalSums& sums) const;

  /// For each component, its only Dirichlet condition, or -1.
  Index ofComponent{-1, -1, -1};
  bool besideRobin = false;
};

/// One patch's contribution to the total flux or force of each boundary condition, as an affine
/// function of its free coefficients.
///
/// A Dirichlet condition's total is the residual, tested with a function that is 1 on its sides and
/// 0 on those of the others. So the totals balance the load as exactly as the system is solved.
class BoundaryTotals {
 public:
  BoundaryTotals(const DgPatch& dg, const BasisChange& basis, const SoleConditions& sole);

  /// readMatrix() sets the linear parts, and readLoad() the constant ones. `lifted` is the matrix
  /// times the Dirichlet `data`, and both may be empty. The load of a Robin or a weak Dirichlet
  /// condition is no measure of the flux, so the caller says whether the patch has one.
  void readMatrix(const PatchMatrix& matrix);
  void readLoad(const std::vector<double>& load, const std::vector<double>& data,
                const std::vector<double>& lifted, bool hasWeakConditions);
  /// Adds a natural or weakly imposed condition. Its total is `load` less `reactionWeights` times
  /// the solution, Dirichlet `data` included.
  void addNatural(int condition, int component, double load, const Functional& reactionWeights,
                  const std::vector<double>& data);
  void clearNatural() { natural_.clear(); }

  /// `values` are zero at the fixed functions. Without the loads, this is what a change of the
  /// solution adds.
  void addTo(const std::vector<double>& values, bool withLoads, TotalSums& sums) const;
  /// Adds the totals of the Dirichlet conditions, from the residual of all functions.
  void addReactions(const std::vector<double>& residual, TotalSums& sums) const;

 private:
  struct Contribution {
    /// Evaluates it, and adds what round-off may cost to `sums`.
    double valueAt(const std::vector<double>& values, bool withLoads, TotalSums& sums) const;

    int condition, component;
    /// constantSize is the sum of the magnitudes of the terms in `constant`.
    double constant = 0, constantSize = 0;
    Functional slope{};
    /// The coefficients of the test function.
    Functional test{};
  };

  PatchLayout layout_;
  /// The contributions of the Dirichlet and of the natural conditions. demand_ has, for each
  /// component, the residual tested with the constant: what all Dirichlet conditions together must
  /// supply.
  std::vector<Contribution> fixed_, natural_, demand_;
  double loadSize_ = 0;
};

}  // namespace Ieti::Details

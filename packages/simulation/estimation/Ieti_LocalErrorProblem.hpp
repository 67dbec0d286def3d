#pragma once

#include "Ieti_Discretization.hpp"
#include "Ieti_FormProduct.hpp"
#include "Ieti_RobinMatrix.hpp"

#include "Ieti_WindowedSolver.hpp"

namespace Ieti::Details {

/// The problem a(e, v) = r(v) for the error on one patch, in the space of higher degree. Its
/// interfaces are free, and only sides with Cartesian Dirichlet data are fixed. A few steps of CG
/// solve it, without a matrix.
class LocalErrorProblem {
 public:
  /// `space` is that of the patch, or of a block of it.
  LocalErrorProblem(const Discretization& higher, int patch, const PatchSpace& space);

  /// For each node, the load that moves it by one. Neighbours share the residual of their interface
  /// in that proportion.
  std::vector<double> stiffnessOfNodes() const;

  struct Error {
    std::vector<double> coefficients, energies;
  };
  /// The error of the Dirichlet data may be empty. Only its entries on the fixed sides count.
  Error solve(std::vector<double> residual, const std::vector<double>& errorOfData) const;

  /// For each element, how much of an error lies in the degrees of each direction that the `lower`
  /// space lacks. Only the proportions mean something.
  std::vector<Point> partsByDirection(const std::vector<double>& error,
                                      const PatchSpace& lower) const;

 private:
  /// Whether the space reaches that side of the patch.
  bool reaches(const Side& side) const;
  void addRobinSides(const Discretization& higher, int patch);
  void addRobinTerms(const std::vector<double>& x, FormProduct& product) const;
  FormProduct apply(const std::vector<double>& x) const;
  std::vector<double> precondition(const std::vector<double>& residual) const;
  std::vector<double> onFixedSides(const std::vector<double>& x) const;
  std::vector<double> energiesOf(const std::vector<double>& x, int points) const;
  double negligibleChange() const;
  /// The energies may be left empty.
  Error solveByCg(std::vector<double> residual) const;
  Error solveInOneStep(const std::vector<double>& residual,
                       const std::vector<double>& ofData) const;

  const PatchSpace& space_;
  const Equation& equation_;
  const size_t nodes_;
  std::vector<SideMass> robin_;
  /// By component.
  std::vector<WindowedSolver::Sides> sides_;
  std::vector<WindowedSolver> solvers_;
};

}  // namespace Ieti::Details

#pragma once

#include "Ieti_CellView.hpp"
#include "Ieti_DgTerms.hpp"
#include "Ieti_HeldDirections.hpp"

namespace Ieti::Details {

/// The conditions on a cell without a neighbour. With the projection H onto the directions that its
/// Dirichlet conditions hold, and their data g, the jump of the penalty method is H u - g. A
/// natural condition acts in the other directions.
class ExposedCell {
 public:
  /// `offset` is taken off the Dirichlet data.
  ExposedCell(const DgPatch& dg, const CellView& view, double offset);

  /// Adds the terms to the matrix, and their weights to the totals.
  void addForm(DgTerms& terms) const;
  /// Adds the residual of the terms at u to the load, and the fluxes at u to the totals. An empty u
  /// stands for zero, and so gives the load of the data.
  void addResidual(const std::vector<double>& u, std::vector<double>& load, DgTerms& terms) const;
  /// Takes the terms in H u - g out of a residual again, and returns the penalty's energy.
  double removePenalty(const std::vector<double>& u, std::vector<double>& residual) const;
  /// The energy of the terms at a u that has been divided by `unit`.
  double energyOf(const std::vector<double>& u, double unit) const;

 private:
  /// What is held at one point.
  struct Held {
    HeldDirections directions;
    /// For each of them, its position in SideConditions::dirichlet.
    Index origins{};
  };

  PointVectors dirichletData() const;
  /// The Robin coefficient times the projection onto the directions in which it acts.
  std::vector<Tensor> springs() const;
  /// At each point, the vector whose product with a reaction is a condition's part of component c.
  PointVectors testOf(int condition, int c) const;
  std::vector<int> dirichletConditions() const;
  /// Adds the integrals of - t(v) . g + v . H (penalty g + flux), and returns that traction.
  PointVectors addPenaltyLoad(const PointVectors& g, const PointVectors& flux,
                              std::vector<double>& load) const;
  /// The sum over the points of weight * a . b, tested with the sum of the functions.
  double integral(const std::vector<double>& weights, const PointVectors& a,
                  const PointVectors& b) const;
  void addDirichletForm(DgTerms& terms) const;
  void addRobinForm(DgTerms& terms) const;

  const Problem& problem_;
  const CellView& view_;
  const SideConditions& conditions_;
  const ExposedPoints points_;
  const double offset_;
  std::vector<Held> held_;
};

}  // namespace Ieti::Details

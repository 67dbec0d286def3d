#pragma once

#include <optional>

#include "Ieti_KeptLoads.hpp"
#include "Ieti_Model.hpp"
#include "Ieti_SolutionProjection.hpp"
#include "Ieti_StiffnessAndMass.hpp"

namespace Ieti::Details {

/// What the time schemes of linear problems share: a function u that grows by increments, each from
///
///     (K + factor M) increment = loads,
///
/// and the loads f and Dirichlet data at the time of the step. One setup serves all steps, unless K
/// changes. All members but the accessors are collective.
class LinearEvolution {
 public:
  /// It starts at the formulas' present time, from coefficients that have the Dirichlet data. An
  /// increment may err by `tolerance` of itself, in the energy norm of its matrix.
  LinearEvolution(Model& model, LocalVectors start, double tolerance);

  /// Takes the loads, the Dirichlet data and the matrices to a time. u stays as it is. Returns
  /// whether the matrices have changed.
  bool moveTo(double time);
  /// What the Dirichlet data at that time have beyond those of u. It is null if they are the same.
  const LocalVectors* changeOfData() const { return changeOfData_ ? &*changeOfData_ : nullptr; }
  /// Solves for the increment that has that change, adds it to u, and returns it. `status` sums up
  /// the solves.
  TrackedFunction advance(LocalVectors loads, SolveStatus& status);

  const TrackedFunction& u() const { return u_; }
  /// f - K u
  LocalVectors netLoads() const;
  TrackedFunction track(LocalVectors coefficients) const {
    return matrices_->track(std::move(coefficients));
  }
  /// The norms of u, if its products give them without any quadrature.
  std::optional<Solution::Norms> norms() const;

 private:
  void assemble();
  void findChangeOfData();
  double roundOffOfState() const;

  Model& model_;
  const double tolerance_;
  KeptLoads loads_;
  std::optional<StiffnessAndMass> matrices_;
  SolutionProjection projection_;
  TrackedFunction u_;
  LocalVectors data_;
  std::optional<LocalVectors> changeOfData_;
  int revision_, increments_ = 0;
};

}  // namespace Ieti::Details

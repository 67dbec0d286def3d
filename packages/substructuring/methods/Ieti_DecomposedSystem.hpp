#pragma once

#include "Ieti_BddcSystem.hpp"
#include "Ieti_CoarseCorrection.hpp"
#include "Ieti_Collective.hpp"
#include "Ieti_Decomposition.hpp"

namespace Ieti::Details {

/// What the systems of IETI-DP, BDDC and inexact BDDC have in common: each is made of the operators
/// of one Decomposition.
class DecomposedSystem : public BddcSystem {
 public:
  DecomposedSystem(std::shared_ptr<Decomposition> parts, PreconditionerType preconditioner)
      : parts_(std::move(parts)), preconditioner_(preconditioner) {}

  const Decomposition& parts() const { return *parts_; }
  /// Does the numerical setup, and takes the subdomains' matrices.
  virtual void compute(std::vector<SubdomainData>& subdomains) { parts_->compute(subdomains); }
  /// Connects the system's unknowns with the subdomains.
  virtual const Transfer& space() const = 0;
  /// Null if it has none.
  virtual const CoarseCorrection* coarseCorrection() const { return nullptr; }

  const MapPtr& map() const final { return space().map(); }
  void precondition(const double* x, double* y, int columns) const final {
    if (preconditioner_ != PreconditionerType::None)
      return applyPreconditioner(preconditioner_, x, y, columns);
    std::copy_n(x, size() * columns, y);
  }

  bool isPreconditionedByBddc() const final {
    return preconditioner_ == PreconditionerType::ScaledDirichlet;
  }
  double errorEnergy(const double* residual) const final {
    std::vector<double> z(size());
    applyPreconditioner(PreconditionerType::ScaledDirichlet, residual, z.data(), 1);
    return sumAll(comm(), dot(residual, z.data(), z.size()));
  }
  bool isExact() const final { return parts_->isExact(); }
  double lowestEigenvalueGuess() const override { return parts_->lowestEigenvalueGuess(); }

 protected:
  virtual void applyPreconditioner(PreconditionerType type, const double* x, double* y,
                                   int columns) const = 0;

  std::shared_ptr<Decomposition> parts_;

 private:
  PreconditionerType preconditioner_;
};

/// IETI-DP, which is FETI-DP with patches as subdomains:
///
///     F lambda = d,    F = B S~^-1 B^T,    d = B S~^-1 g,
///
/// with the scaled Dirichlet preconditioner B_D S B_D^T. The multipliers lambda enforce the
/// continuity that the primal constraints leave open. See Hofer and Langer, arXiv:1511.07183.
std::shared_ptr<DecomposedSystem> makeDualSystem(std::shared_ptr<Decomposition> decomposition,
                                                 PreconditionerType preconditioner);

/// BDDC, balancing domain decomposition by constraints, which is due to Dohrmann (2003): the
/// assembled Schur complement system, preconditioned by
///
///     M^-1 = E_D S~^-1 E_D^T.
///
/// It has essentially the eigenvalues of IETI-DP. See Mandel and Sousedik, BDDC and FETI-DP under
/// minimalist assumptions, arXiv:0708.4031.
std::shared_ptr<DecomposedSystem> makeSchurSystem(std::shared_ptr<Decomposition> decomposition,
                                                  PreconditionerType preconditioner);

/// Inexact BDDC: the assembled matrix, preconditioned by BDDC for the local solvers' surrogate
/// matrices, and by a CoarseCorrection if the configuration has one.
std::shared_ptr<DecomposedSystem> makeAssembledSystem(std::shared_ptr<Decomposition> decomposition);

/// BDDC for all unknowns: interior solves around the interface's preconditioner.
class FullBddc {
 public:
  /// `ids` are the subdomains' unknowns in `map`.
  FullBddc(std::shared_ptr<const Decomposition> decomposition, const MapPtr& map,
           const LocalIds& ids)
      : decomposition_(std::move(decomposition)), transfer_(map, ids) {}
  const Transfer& transfer() const { return transfer_; }
  /// It adds the `correction`, unless that is null.
  void apply(const double* x, double* y, int columns,
             const CoarseCorrection* correction = nullptr) const;
  /// A workspace that others may use between two calls of apply().
  LocalVectors& workspace() const { return local_; }

 private:
  std::shared_ptr<const Decomposition> decomposition_;
  Transfer transfer_;
  mutable LocalVectors local_;
};

}  // namespace Ieti::Details

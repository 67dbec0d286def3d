#pragma once

#include "Ieti_Collective.hpp"
#include "Ieti_Decomposition.hpp"

namespace Ieti::Details {

/// The system that a Krylov method sees, and the ways into it and out of it. Distributed vectors
/// are passed as the arrays of this rank's entries, column after column.
class ReducedSystem {
 public:
  struct RightHandSide {
    std::vector<double> values;
    /// By column, the norm of the round-off in `values`, below which no residual means anything.
    std::vector<double> noise;
    /// What recover() needs of the loads.
    LocalVectors state;
  };

  ReducedSystem(std::shared_ptr<Decomposition> parts, PreconditionerType preconditioner)
      : parts_(std::move(parts)), preconditioner_(preconditioner) {}
  virtual ~ReducedSystem() = default;
  const Decomposition& parts() const { return *parts_; }
  const Communicator& comm() const { return *parts_->interface().comm(); }
  virtual void compute(std::vector<SubdomainData>& subdomains) = 0;
  virtual const Transfer& space() const = 0;
  virtual void apply(const double* x, double* y, int columns) const = 0;
  /// As in LocalMatrix.
  virtual void applyRoughly(const double* x, double* y, double /*looseness*/) const {
    apply(x, y, 1);
  }
  void precondition(const double* x, double* y, int columns) const {
    if (preconditioner_ != PreconditionerType::None)
      return precondition(preconditioner_, x, y, columns);
    std::copy_n(x, static_cast<size_t>(space().size()) * columns, y);
  }
  virtual RightHandSide reduce(LocalVectors loads, int columns) const = 0;
  virtual LocalVectors recover(LocalVectors state, const double* x, int columns) const = 0;

  /// Whether the preconditioner is BDDC or its dual twin, the scaled Dirichlet one.
  bool isPreconditionedByBddc() const {
    return preconditioner_ == PreconditionerType::ScaledDirichlet;
  }
  /// r^T M^-1 r with that preconditioner, whichever the iteration has. With exact solvers it bounds
  /// the energy of the recovered solution's error.
  double errorEnergy(const double* residual) const {
    std::vector<double> z(space().size());
    precondition(PreconditionerType::ScaledDirichlet, residual, z.data(), 1);
    return sumAll(comm(), dot(residual, z.data(), z.size()));
  }

 protected:
  virtual void precondition(PreconditionerType type, const double* x, double* y,
                            int columns) const = 0;

  std::shared_ptr<Decomposition> parts_;

 private:
  PreconditionerType preconditioner_;
};

/// IETI-DP: F lambda = d with F = B S~^-1 B^T and d = B S~^-1 g, preconditioned by B_D S B_D^T.
std::shared_ptr<ReducedSystem> makeDualSystem(std::shared_ptr<Decomposition> decomposition,
                                              PreconditionerType preconditioner);

/// BDDC: the assembled Schur complement, preconditioned by E_D S~^-1 E_D^T.
std::shared_ptr<ReducedSystem> makeSchurSystem(std::shared_ptr<Decomposition> decomposition,
                                               PreconditionerType preconditioner);

/// Inexact BDDC: the assembled matrix, preconditioned by BDDC for the local solvers' surrogate
/// matrices.
std::shared_ptr<ReducedSystem> makeAssembledSystem(std::shared_ptr<Decomposition> decomposition);

/// BDDC for all unknowns: interior solves around the interface's preconditioner.
class FullBddc {
 public:
  /// `ids` are the subdomains' unknowns in `map`.
  FullBddc(std::shared_ptr<const Decomposition> decomposition, const MapPtr& map,
           const LocalIds& ids)
      : decomposition_(std::move(decomposition)), transfer_(map, ids) {}
  const Transfer& transfer() const { return transfer_; }
  void apply(const double* x, double* y, int columns) const;
  /// Free between two calls of apply().
  LocalVectors& workspace() const { return local_; }

 private:
  std::shared_ptr<const Decomposition> decomposition_;
  Transfer transfer_;
  mutable LocalVectors local_;
};

}  // namespace Ieti::Details

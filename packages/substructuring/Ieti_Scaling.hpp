#pragma once

#include "Ieti_Interface.hpp"

namespace Ieti::Details {

enum class ScalingType { Stiffness, Multiplicity, Coefficient, ModifiedStiffness, Deluxe };

/// The weights rho on a subdomain's interface, for every type but Deluxe.
std::vector<double> scalingWeights(ScalingType type, const SubdomainData& subdomain,
                                   const LocalStructure& structure, const std::vector<Glob>& globs);

/// For each glob and each of its sharers t, the D_t = (sum of all rho)^-1 rho_t on the glob's dual
/// unknowns, which sum to the identity. rho is diagonal, or for Deluxe a block of the Schur
/// complement.
class Scaling {
 public:
  Scaling(const Interface& interface, const LocalVectors& weights);
  Scaling(const Interface& interface, const std::vector<const ExactLocalSolver*>& solvers);

  bool isDense() const { return dense_; }
  /// y = D_t x, or D_t^T x if `op` is 'T'.
  void apply(int s, int glob, int sharer, char op, const double* x, double* y) const;
  /// Applies each subdomain's own D, or D^T, to its interface vector. Summing D w over the sharers
  /// is the average E_D.
  void weigh(char op, LocalVectors& values) const;

 private:
  const Interface& interface_;
  bool dense_;
  Interface::Shared factors_;
};

}  // namespace Ieti::Details

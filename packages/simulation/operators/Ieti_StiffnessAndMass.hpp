#pragma once

#include "Ieti_LocalVectors.hpp"
#include "Ieti_PatchForms.hpp"

namespace Ieti::Details {

/// The mass matrices of this rank's patches. All components share one. Members are collective.
class MassMatrices {
 public:
  explicit MassMatrices(const OwnedPatches& rank);
  /// From the coefficients of a function to the loads of all functions.
  std::vector<LocalVectors> times(const std::vector<const LocalVectors*>& functions) const;
  /// The first patch of the user's file on which some function has no mass, if there is one.
  std::optional<int> firstPatchWithoutMass() const;

 private:
  const OwnedPatches& rank_;
  std::vector<std::unique_ptr<StencilMatrix>> matrices_;
};

/// A function's coefficients u, together with K u and M u. Linear combinations of such need no
/// products.
struct TrackedFunction {
  /// Adds factor * other.
  void add(double factor, const TrackedFunction& other);
  void scale(double factor);

  LocalVectors values, stiffness, mass;
};

/// The matrices K and M by themselves, which a time step needs beside the solver's K + factor M.
/// Members are collective.
class StiffnessAndMass {
 public:
  /// K gets the format that the solver's matrices have under this strategy and tolerance.
  StiffnessAndMass(const OwnedPatches& rank, const Strategy& strategy, double tolerance);

  /// The slower product from differences suits a function that may be nearly constant.
  enum class Product { Plain, FromDifferences };
  TrackedFunction track(LocalVectors coefficients, Product product = Product::Plain) const;

 private:
  const OwnedPatches& rank_;
  std::vector<std::shared_ptr<const PatchMatrix>> stiffness_;
  MassMatrices mass_;
};

}  // namespace Ieti::Details

#pragma once

#include "Ieti_PatchSystems.hpp"
#include "Ieti_Simulation.hpp"
#include "Ieti_Transfer.hpp"

namespace Ieti::Details {

/// The patches' unknowns, fixed ones included, as the entries of Tpetra's vectors and matrices.
/// Every member is collective.
class TpetraAssembler {
 public:
  TpetraAssembler(const CommPtr& comm, const PatchSystems& patches);

  const MapPtr& map() const { return own_.map(); }
  Simulation::Matrices matrices() const;
  /// The vector of a function with these coefficients. Coefficients that have the same id must
  /// agree.
  Teuchos::RCP<MultiVector> vectorOf(const LocalVectors& coefficients) const;
  /// Splits each entry of an assembled load evenly among the functions that have its id.
  LocalVectors splitLoad(const MultiVector& load) const;

 private:
  /// Applies a member of each patch's BasisChange to vectors without artificial unknowns.
  void changeBasis(void (BasisChange::*change)(std::vector<double>&) const,
                   LocalVectors& vectors) const;

  const PatchSystems& patches_;
  /// The ids with and without the artificial unknowns.
  LocalIds allIds_, ownIds_;
  Transfer own_;
  /// For each function, how many functions have its id.
  LocalVectors multiplicities_;
};

}  // namespace Ieti::Details

#pragma once

#include "Ieti_OwnedPatches.hpp"
#include "Ieti_Transfer.hpp"

namespace Ieti::Details {

/// The ways between the three forms of a function in the discrete space:
///
///  - its *coefficients*: for each patch those of all functions, fixed and artificial ones
///  included;
///  - its *unknowns*: for each patch the free unknowns of its DofMap;
///  - a distributed vector with each free unknown once.
///
/// Every member is collective.
class FreeUnknowns {
 public:
  FreeUnknowns(const CommPtr& comm, const OwnedPatches& rank);

  const MapPtr& map() const { return transfer_.map(); }
  /// The entries of a distributed vector on this rank, and on all.
  int size() const { return transfer_.size(); }
  long long globalSize() const { return transfer_.globalSize(); }

  /// A function of the discrete space near `coefficients` that has the Dirichlet data of `data`.
  /// Where patches disagree, it takes their mean.
  LocalVectors conforming(LocalVectors coefficients, const LocalVectors& data) const;
  /// The unknowns of that function less `data`.
  LocalVectors unknownsOf(LocalVectors coefficients, const LocalVectors& data) const;

  LocalVectors coefficientsOf(const double* vector) const;
  std::vector<double> vectorOf(LocalVectors unknowns) const;
  /// Sums the loads of the patches' unknowns.
  std::vector<double> assembled(const LocalVectors& loads) const {
    return transfer_.assembled(loads);
  }
  /// The reverse: it shares out each load among the patches.
  LocalVectors sharedOut(const double* loads) const;

 private:
  const OwnedPatches& rank_;
  Transfer transfer_;
  /// Each patch's share of an unknown. An artificial interface has none.
  LocalVectors shares_;
};

/// The coefficients of the zero function.
LocalVectors zerosOn(const OwnedPatches& rank);
/// The loads of the unknowns, from those of all functions.
LocalVectors reducedLoads(const OwnedPatches& rank, LocalVectors loads);
/// The coefficients of a function that has the Dirichlet data, and vanishes away from them.
LocalVectors dirichletDataOn(const OwnedPatches& rank);
/// The interpolant of some fields, on each patch by itself. Its artificial unknowns are zero.
LocalVectors interpolantOn(const OwnedPatches& rank, const Fields& fields);

}  // namespace Ieti::Details

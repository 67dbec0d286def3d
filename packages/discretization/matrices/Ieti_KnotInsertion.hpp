#pragma once

#include "Ieti_LineMap.hpp"
#include "Ieti_Patch.hpp"

namespace Ieti::Details {

/// The matrix Z = Z_2 x Z_1 x Z_0 that takes the coefficients of a spline on a coarse tensor basis
/// to those on a finer one of the same degree.
class KnotInsertion {
 public:
  /// One Z_k.
  using Factor = LineMap;

  KnotInsertion(TensorBasis coarse, const TensorBasis& fine);

  const TensorBasis& coarse() const { return coarse_; }
  const Factor& along(int k) const { return factors_[k]; }
  /// The same on the sides across direction k, whose two directions become the first.
  KnotInsertion across(int k) const;

  /// fine += Z coarse, for vectors that have their components one after the other.
  void addProduct(std::vector<double> coarse, int components, double* fine) const;
  /// Z^T fine
  std::vector<double> transposedProduct(const double* fine, int components) const;

 private:
  /// The entries of a tensor that is fine in the directions below k, and coarse in the others.
  size_t entriesAtStage(int k, int components) const;
  /// Visits (weight, coarse offset, fine offset, length) for the runs of entries that Z_k connects
  /// between the stages k and k + 1.
  template <class Visit>
  void forEachRun(int k, int components, const Visit& visit) const;

  TensorBasis coarse_;
  std::array<Factor, 3> factors_;
};

/// The bases of the two other directions than k, as the first two of a new tensor basis.
TensorBasis basisAcross(const TensorBasis& basis, int k);

}  // namespace Ieti::Details

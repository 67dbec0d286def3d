#pragma once

#include "Ieti_Scaling.hpp"

namespace Ieti::Details {

/// B, with (B w) = w_s - w_t for every pair s < t that shares a dual unknown: fully redundant
/// multipliers. Given a scaling it is B_D, with (B_D w) = D_t^T w_s - D_s^T w_t.
class JumpOperator {
 public:
  explicit JumpOperator(const Interface& interface);

  const Transfer& multipliers() const { return *transfer_; }
  void apply(const LocalVectors& values, double* jumps, const Scaling* scaling = nullptr) const;
  LocalVectors applyTransposed(const double* lambda, const Scaling* scaling = nullptr) const;

 private:
  /// Visits (glob index, other sharer, sign, offset in the subdomain's multipliers).
  template <class Visit>
  void forEachPair(int s, const Visit& visit) const;

  const Interface& interface_;
  std::unique_ptr<Transfer> transfer_;
  mutable LocalVectors local_;
};

}  // namespace Ieti::Details

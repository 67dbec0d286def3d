#pragma once

#include "Ieti_Collective.hpp"
#include "Ieti_Discretization.hpp"
#include "Ieti_SolverOptions.hpp"

namespace Ieti::Details {

/// Predicted time and memory of the exact and the inexact path, from the patches' sizes alone, and
/// the decisions that follow from them. Every member but the accessors is collective.
class Plan {
 public:
  /// Refuses a run that fits into memory on neither path, before anything of its size exists.
  Plan(const Communicator& comm, const Domain& domain, const SpaceOptions& space,
       const SolverOptions& solver);

  /// Settles "Auto" in the options, distributes the patches and checks the memory for that choice.
  void decide(const Discretization& discretization, SolverOptions& solver);

  const std::vector<int>& rankOfPatch() const { return rankOf_; }
  /// Why "Auto" chose as it did; empty if it had no choice.
  const std::string& reason() const { return reason_; }
  double bytes() const { return bytes_; }

  /// Seconds on one core and bytes; `kept` stays until the end, `transient` while the patch is
  /// worked on.
  struct Cost {
    double seconds = 0, matrix = 0, kept = 0, transient = 0;
  };

 private:
  std::vector<int> distribute(const std::vector<Cost>& costs) const;
  double bytesOnRank(bool inexact, const std::vector<int>& rankOf) const;

  const Communicator& comm_;
  const Domain* domain_;
  bool direct_;
  std::vector<Cost> exact_, inexact_;
  std::vector<int> rankOf_;
  std::string reason_;
  double bytes_ = 0;
};

}  // namespace Ieti::Details

#pragma once

#include "Ieti_LocalVectors.hpp"
#include "Ieti_OwnedPatches.hpp"

namespace Ieti::Details {

/// The loads of all functions in a transient analysis. It keeps the sources, the thermal loads and
/// the boundary loads of each patch apart, and integrates only those again that change with time.
class KeptLoads {
 public:
  enum class Parts { All, SourcesOnly };
  KeptLoads(const OwnedPatches& rank, Parts parts)
      : rank_(rank), parts_(parts), patches_(rank.size()) {}

  /// Makes the next update() integrate everything, as is due after a formula has been replaced.
  void forget() { patches_.assign(rank_.size(), {}); }
  /// Goes to the formulas' present time. Collective.
  void update();
  const LocalVectors& values() const { return values_; }

 private:
  struct OfPatch {
    std::optional<std::vector<double>> source, thermal, boundary;
    /// The integrals of the trial functions, for a source that changes but is the same everywhere.
    std::vector<double> integrals;
  };
  std::vector<double> integrateSource(int s, PatchAssembler& assembler);
  bool thermalLoadChanges() const;
  bool boundaryLoadChanges() const;

  const OwnedPatches& rank_;
  const Parts parts_;
  std::vector<OfPatch> patches_;
  LocalVectors values_;
};

}  // namespace Ieti::Details

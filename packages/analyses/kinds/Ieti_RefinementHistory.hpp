#pragma once

#include "Ieti_ErrorEstimate.hpp"

namespace Ieti::Details {

/// The errors on the meshes of a refinement so far, and what they show about its prospects.
class RefinementHistory {
 public:
  /// `estimate` is that of the problem with the largest error.
  void add(const MeshResult& mesh, const ErrorEstimate& estimate);

  const std::vector<MeshResult>& meshes() const { return meshes_; }

  /// Whether the error has stayed while the elements that have it have shrunk a great deal. So it
  /// does where the energy is infinite.
  bool isErrorStuck() const;
  /// See SpanErrors. It is the usual one, unless the last refinement has shown a slower decay.
  double singularDecay() const;
  /// The unknowns that the target would take at the rate of the last meshes, or 0 if they do not
  /// show one.
  double unknownsFor(double target) const;
  /// "(0, 0.5) in patch 3": where the latest mesh has its largest error.
  std::string worstPlace(int coordinates) const;

 private:
  std::vector<MeshResult> meshes_;
  /// By mesh: the squared error, not relative to the solution, and the element with the most of it.
  std::vector<double> energies_;
  std::vector<ErrorEstimate::Place> places_;
  bool hasConcentratedLoad_ = false;
};

}  // namespace Ieti::Details

#pragma once

#include "Ieti_Canvas.hpp"
#include "Ieti_Collective.hpp"
#include "Ieti_Discretization.hpp"
#include "Ieti_Results.hpp"
#include "Ieti_SubdomainData.hpp"
#include "Ieti_VtkWriter.hpp"

namespace Ieti::Details {

/// The computed function on this rank's patches, and what can be had from it.
struct Solution {
  /// These three are collective.
  void computeNorms(Results& results) const;
  std::vector<std::optional<double>> evaluate(const std::vector<Point>& points) const;
  Canvas draw() const;

  VtkPiece sample() const;

  const Communicator& comm;
  const Discretization& discretization;
  const std::vector<int>& patches;
  LocalVectors coefficients;
};

}  // namespace Ieti::Details

#pragma once

#include "Ieti_Equation.hpp"
#include "Ieti_Space.hpp"

namespace Ieti::Details {

/// The metric G of one component, materials included, in the middle of each element.
struct MetricSamples {
  struct Sample {
    Point logDiagonal;
    /// cosines[k] = G_lm / sqrt(G_ll G_mm) for the other two directions l and m.
    Point cosines;
    /// The terms without derivatives, times the Jacobian.
    double reaction;
  };

  /// The component is along that row of `axes` at each node, or Cartesian if that is empty.
  MetricSamples(const PatchSpace& space, const Equation& equation, int component,
                const std::vector<Tensor>& axes = {});

  const Sample& at(const Index& e) const {
    return samples[e[1] + lineLength * (e[0] + elements[0] * e[2])];
  }

  int dimension, lineLength;
  Index elements{};
  std::vector<Sample> samples;
};

/// By direction and element, the logarithms of the weights in the 1D matrices of a Kronecker sum.
/// They fit the diagonal of the metric by least squares.
struct SeparableFit {
  explicit SeparableFit(const MetricSamples& metric);

  std::array<std::vector<double>, 3> stiffness, mass;
};

}  // namespace Ieti::Details

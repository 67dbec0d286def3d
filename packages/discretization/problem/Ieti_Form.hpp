#pragma once

#include <algorithm>

#include "Ieti_Field.hpp"

namespace Ieti::Details {

constexpr int maxMaterials = 8, maxTerms = 32;
/// Stands for the function itself, where 0 to 2 are its derivatives in x, y and z.
constexpr int noDerivative = 3;

/// One product in the bilinear form: factor * material * (D v_test) * (D u_trial). A term without
/// any derivative is of one component. Only planar forms may differentiate just one function.
struct Term {
  bool hasBothDerivatives() const {
    return testDerivative != noDerivative && trialDerivative != noDerivative;
  }
  bool isReaction() const {
    return testDerivative == noDerivative && trialDerivative == noDerivative;
  }

  int test, testDerivative, trial, trialDerivative;
  int material;
  double factor = 1;
};

/// The values of each material coefficient at a block of points.
using Materials = std::array<double*, maxMaterials>;
/// The same at one point.
using MaterialValues = std::array<double, maxMaterials>;

/// A symmetric, positive semidefinite bilinear form a(u, v): the integral of a sum of Terms.
class Form {
 public:
  virtual ~Form() = default;

  /// Writes the materials that the terms refer to, and refuses invalid values. Material 0 is the
  /// minimum coefficient at each point, which sets the scaling and the error bounds.
  virtual void evaluate(const PointBlock& points, const Materials& materials) const = 0;

  int components = 1;
  std::vector<Term> terms;
};

}  // namespace Ieti::Details

// Thermal strain as a load. With the free strain theta, the stress is C strain(u) - beta I, where
// beta is the thermal modulus times theta.
#pragma once

#include <optional>

#include "Ieti_Discretization.hpp"

namespace Ieti::Details {

/// The temperature on one patch, from its formula or from the heat problem's solution. The equation
/// must have a thermal strain.
class PatchTemperature {
 public:
  PatchTemperature(const Discretization& discretization, int patch);

  /// x is the image of the parameter u.
  double at(const Point& u, const Point& x) const;
  double referenceAt(const Point& x) const { return thermal_.reference->evaluate(x, label_); }

 private:
  const ThermalStrain& thermal_;
  int label_;
  std::optional<PatchFunction> solved_;
};

/// The magnitude of the free strain at one point inside the patch; 0 without a thermal strain.
double sampleOfFreeStrain(const Discretization& discretization, int patch);

/// Adds the integrals of beta div v over the patch, with the thermal stress beta.
void addThermalLoad(const Discretization& discretization, int patch, std::vector<double>& load);

/// What the thermal strain adds to a(u, u), so that the sum is the energy of the elastic strain:
/// the integral of the free strain's own energy, less 2 beta div u.
double thermalEnergy(const Discretization& discretization, int patch, const std::vector<double>& u);

}  // namespace Ieti::Details

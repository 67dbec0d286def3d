#pragma once

#include <string>

#include "Ieti_GradientRecovery.hpp"
#include "Ieti_MaterialJumps.hpp"
#include "Ieti_OwnedPatches.hpp"
#include "Ieti_ThermalLoad.hpp"

namespace Ieti::Details {

/// Counts the points that have no flux or stress, by the cause.
struct MissingValues {
  enum Cause { MaterialJump, DegenerateElement, Causes };
  struct Tally {
    double points = 0;
    /// One of these points, and its patch in the user's file.
    Point place{};
    int patch = 0;
  };

  void note(Cause cause, const Point& x, int patch);
  void add(const MissingValues& other);
  /// A warning for each cause that any rank has met. `output` names the parameter or call.
  /// Collective.
  std::vector<std::string> warnings(const OwnedPatches& rank, const std::string& output) const;

  std::array<Tally, Causes> tallies{};
};

/// How many numbers an equation's quantities have together.
int valueCount(const Equation& equation);

/// An equation's quantities, such as the solution and its stress, at the points of one patch.
class PatchValues {
 public:
  PatchValues(const Discretization& discretization, int patch,
              const std::vector<double>& coefficients);
  PatchValues(const PatchValues&) = delete;
  PatchValues& operator=(const PatchValues&) = delete;

  const PatchFunction& function() const { return function_; }

  /// Writes the quantities at u, and after them each component's error if `withError`. Those that
  /// need a gradient are NaN where it cannot be trusted. Returns the function's sample at u.
  PatchFunction::Sample write(const Point& u, double* values, bool withError,
                              MissingValues& missing) const;
  /// On a knot at which the gradient may jump, the mean of the elements that meet there.
  void writeMean(const Point& u, double* values, MissingValues& missing) const;

 private:
  MaterialValues nonlinearMaterialsAt(const Point& x, const PointState& state) const;

  const Equation& equation_;
  const PatchSpace& space_;
  const ElementGrid elements_;
  const PatchFunction function_;
  const GradientRecovery gradients_;
  const MaterialJumps jumps_;
  std::optional<PatchTemperature> temperature_;
  /// Within this distance of the axis, a point is on it.
  double onAxis_;
};

}  // namespace Ieti::Details

#pragma once

#include "Ieti_JumpSearch.hpp"
#include "Ieti_Unresolved.hpp"

namespace Ieti::Details {

/// What a datum asks of the mesh.
enum class DatumRole {
  /// Quadrature must get its integral right.
  Load,
  /// So must it here, and where it jumps the splines must have a kink.
  Material,
  /// A material that is a factor of the whole stiffness. Its reciprocal counts as well.
  Modulus
};

/// The same for all patches.
struct DatumSettings {
  DatumRole role = DatumRole::Load;
  /// The mean and the largest magnitude of some samples from all over, and the diameter of their
  /// places.
  double mean = 0, largest = 0, diameter = 0;
  /// The Target Error. Without one, the first warning ends the search.
  double target = 0;

  /// The relative error of an integral that draws a warning.
  static constexpr double tolerance = 0.02;
};

/// Looks for what the mesh of one patch misses of one datum.
class DatumCheck {
 public:
  /// `isUsedAt` says whether the datum acts at a parameter.
  DatumCheck(const Field& field, const PatchDatum& datum, int patch, const DatumSettings& settings,
             std::function<bool(const Point&)> isUsedAt);

  std::vector<Unresolved> findings;
  /// The largest integral of its magnitude along a line that the search has met.
  double size = 0;

 private:
  /// These two return whether the search should go on.
  bool judge(const Jump& jump);
  bool judge(const Box& feature);
  bool goesOn() const;
  bool isNew(const Point& u, int k, bool byElement);
  /// The error along a line, relative and as it is.
  std::pair<double, double> errorAlong(const Point& u, int k);
  std::vector<NewKnot> knotsAround(const Box& feature, int k) const;
  std::string placeOf(const Point& u) const;
  std::string warningOfMaterial(const Jump& jump, bool isAligned) const;
  std::string warningOfIntegral(const char* feature, const Point& u, double error) const;

  const Field& field_;
  const PatchDatum& datum_;
  const int patch_;
  const DatumSettings& settings_;
  const std::function<bool(const Point&)> isUsedAt_;
  /// By direction, the parameters or the middles of elements that have been judged.
  std::array<std::vector<Point>, 3> judged_;
};

}  // namespace Ieti::Details

#pragma once

#include "Ieti_Field.hpp"
#include "Ieti_Space.hpp"

namespace Ieti::Details {

/// A material, a source or a boundary datum, as a function of the parameters of a patch or of one
/// of its sides or edges. It counts the work of its evaluations, so that a search can give up. An
/// invalid value is NaN, and is left for the assembly to refuse.
class PatchDatum {
 public:
  PatchDatum(const Field& field, const PatchSpace& patchSpace, const Entity& entity);

  struct Sample {
    Point u;
    double value;
    /// See Enclosure.
    std::size_t branch;
  };
  Sample at(const Point& u) const;
  /// The same with parameter k replaced by t.
  Sample at(Point u, int k, double t) const {
    u[k] = t;
    return at(u);
  }
  /// A function of the caller's gets them all in one call.
  std::vector<Sample> atAll(const std::vector<Point>& parameters) const;
  /// Nothing if the datum is not a formula.
  std::optional<Enclosure> over(const Box& range) const;

  /// All of its parameters, and the directions in which they vary.
  const Box& range() const { return range_; }
  const std::vector<int>& directions() const { return directions_; }
  const std::vector<double>& breaks(int k) const { return breaks_[k]; }
  int elements() const;
  /// The range of the element around u.
  Box elementAround(const Point& u) const;
  /// The length in space of a unit of parameter k.
  double lengthAt(const Point& u, int k) const { return norm(space.geometry->map(u).tangent[k]); }

  /// A jump this near to knot i of direction k counts as lying on it, as the rounding of a
  /// geometry's file would explain.
  double roundingAt(int k, int i) const;

  /// In samples.
  int work() const { return work_; }

  const PatchSpace& space;

 private:
  Box normalsOver(const Box& range) const;

  const Field& field_;
  /// -1 unless the entity is a side.
  int side_ = -1;
  Box range_;
  std::vector<int> directions_;
  std::array<std::vector<double>, 3> breaks_;
  mutable int work_ = 0;
};

/// Fractions of a range at which a datum is unlikely to have a zero or a singularity.
constexpr Point offCentre{0.382, 0.447, 0.414};

/// The ends and the middle of a range, in each direction in which it extends.
ParameterGrid latticeOver(const Box& range);
/// The parts below and above t in direction k.
std::array<Box, 2> partsOf(const Box& range, int k, double t);

}  // namespace Ieti::Details

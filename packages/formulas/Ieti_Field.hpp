#pragma once

#include <functional>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "Ieti_Enclosure.hpp"
#include "Ieti_Point.hpp"

namespace Ieti::Details {

/// Points of one patch, coordinate by coordinate. Null arrays stand for zeros.
struct PointBlock {
  int size = 0;
  int patch = 0;
  std::array<const double*, 3> x{}, normal{};
  /// In a nonlinear problem: the solution, its gradient, and the length of that.
  const double* u = nullptr;
  std::array<const double*, 3> gradient{};
  const double* gradu = nullptr;

  static Point at(const std::array<const double*, 3>& arrays, int i) {
    Point point{};
    for (int k = 0; k < 3; ++k) point[k] = arrays[k] != nullptr ? arrays[k][i] : 0.0;
    return point;
  }
};

/// Holds the coordinates, or the normals, of a PointBlock.
struct PointArrays {
  void add(const Point& point) {
    for (int k = 0; k < 3; ++k) x[k].push_back(point[k]);
  }
  int size() const { return static_cast<int>(x[0].size()); }
  PointBlock block(int patch) const { return block(patch, 0, size()); }
  PointBlock block(int patch, int begin, int end) const {
    return {
        end - begin, patch, {x[0].data() + begin, x[1].data() + begin, x[2].data() + begin}, {}};
  }

  std::array<std::vector<double>, 3> x;
};

/// What a field may depend on, beside the place. A set of these is their sum.
enum Dependence { OnTime = 1, OnU = 2, OnGradu = 4, OnSolution = OnU + OnGradu };

/// A coefficient or datum, evaluated in bulk on the host, from several threads at once.
class Field {
 public:
  explicit Field(std::string name, int dependences = 0)
      : name_(std::move(name)), dependences_(dependences) {}
  virtual ~Field() = default;
  const std::string& name() const { return name_; }
  int dependences() const { return dependences_; }
  /// Whether it has one of these dependences anywhere, or on one patch.
  bool depends(int on) const { return (dependences_ & on) != 0; }
  bool depends(int dependences, int patch) const { return on(patch).depends(dependences); }

  /// Refuses values that are not finite.
  void evaluate(const PointBlock& points, double* values) const;
  std::vector<double> valuesAt(const PointBlock& points) const;
  double evaluate(const Point& x, int patch) const;
  /// `step` is a safe distance for finite differences.
  void evaluateWithGradient(const PointBlock& points, double step, double* values,
                            const std::array<double*, 3>& gradient) const;
  /// The derivative with respect to gradu. It is exact, and zero unless the field is a formula.
  void evaluateSlopeInGradu(const PointBlock& points, double* slopes) const;
  /// The value on a patch, if it is known to be the same all over it.
  std::optional<double> uniformValue(int patch) const;
  /// Returns false only if the field is known to be continuous within every patch.
  virtual bool mayJump() const { return true; }
  /// Bounds for the formula that the field is made of, without any factor or normal that multiplies
  /// it. Nothing if there is no formula.
  std::optional<Enclosure> enclose(const Region& region) const {
    return on(region.patch).computeEnclosure(region);
  }
  /// The name of the field that gives the values on a patch.
  const std::string& nameOn(int patch) const { return on(patch).name_; }

  /// Refuses values for which `isValid` does not hold; `demand` says what they must be.
  template <class Test>
  void evaluate(const PointBlock& points, double* values, const char* demand,
                const Test& isValid) const {
    if (const auto uniform = uniformValue(points.patch); uniform && isValid(*uniform)) {
      std::fill_n(values, points.size, *uniform);
      return;
    }
    evaluate(points, values);
    for (int i = 0; i < points.size; ++i)
      if (!isValid(values[i])) refuseValue(points, i, values[i], demand);
  }
  [[noreturn]] void refuseValue(const PointBlock& points, int i, double value,
                                const char* demand) const;

 private:
  virtual void compute(const PointBlock& points, double* values) const = 0;
  virtual void differentiate(const PointBlock& points, double step, double* values,
                             const std::array<double*, 3>& gradient) const;
  virtual void differentiateInGradu(const PointBlock& points, double* slopes) const;
  virtual std::optional<Enclosure> computeEnclosure(const Region&) const { return std::nullopt; }
  /// The field that gives this one's values on a patch.
  virtual const Field& on(int /*patch*/) const { return *this; }
  /// The time that it has been evaluated at, if it knows.
  virtual std::optional<double> time() const { return std::nullopt; }
  virtual bool dependsOnPosition() const { return true; }
  void checkFinite(const PointBlock& points, const double* values, const char* demand) const;

  std::string name_;
  int dependences_;
};

using BlockCallable = std::function<void(const PointBlock&, double* values)>;
using FieldPtr = std::shared_ptr<const Field>;
/// A vector or a tensor, entry by entry.
using Fields = std::vector<FieldPtr>;

/// Whether one of the fields has one of these dependences. Some may be null.
bool anyDepends(const Fields& fields, int on);

inline constexpr auto isPositive = [](double value) { return value > 0; };
inline constexpr auto isNotNegative = [](double value) { return value >= 0; };

/// Component c of factor * field * n, with the outward normal n.
FieldPtr makeNormalField(const FieldPtr& field, double factor, int c);
FieldPtr makeScaledField(const FieldPtr& field, double factor);

/// A field for the patches from `first` to `last`.
struct FieldOnPatches {
  int first, last;
  FieldPtr field;
};
/// The `parts` must be sorted and must not overlap. `rest` holds on all other patches.
FieldPtr makePatchwiseField(std::vector<FieldOnPatches> parts, FieldPtr rest);

/// A field from a callable that writes its values at a block of points.
FieldPtr makeBlockField(const std::string& name, BlockCallable callable, int dependences = 0);

/// A field from a callable of (position, normal, patch).
FieldPtr makeCallableField(const std::string& name,
                           std::function<double(const Point&, const Point&, int)> callable);

}  // namespace Ieti::Details

#include "Ieti_DiscreteField.hpp"

#include "Ieti_BoxTree.hpp"
#include "Ieti_RigidMotion.hpp"
#include "Ieti_Text.hpp"

namespace Ieti::Details {
namespace {

/// The solution on all patches, at points in space.
class GlobalFunction {
 public:
  /// A patch and a parameter on it.
  struct Place {
    int patch = -1;
    Point u{};
  };

  explicit GlobalFunction(const Solution& solution)
      : patches_(solution.rank.discretization.domain.geometry.patches),
        spaces_(solution.rank.discretization.spaces),
        tree_(mapped(patches_, paddedBox)) {
    const Vectors all = coefficientsOfAllPatches(solution);
    for (size_t p = 0; p < spaces_.size(); ++p) {
      spaces_[p].geometry = &patches_[p];
      functions_.emplace_back(spaces_[p], all[p]);
    }
  }

  /// Moves `place` from a point nearby to x, and returns false if x is outside. On an interface,
  /// the patch with this label is preferred.
  bool moveTo(const Point& x, int label, Place& place) const {
    const auto isOn = [&](int p, const std::optional<Point>& start) {
      const std::optional<Point> u = patches_[p].parameterOf(x, start);
      if (u) place = {p, *u};
      return u.has_value();
    };
    if (place.patch >= 0 && spaces_[place.patch].label == label && isOn(place.patch, place.u))
      return true;
    std::vector<int> candidates = tree_.overlapping({x, x});
    sortBy(candidates, [&](int p) { return spaces_[p].label != label; });
    return anyOf(candidates, [&](int p) { return isOn(p, std::nullopt); });
  }

  PatchFunction::Sample operator()(const Place& place) const {
    return functions_[place.patch](place.u);
  }

 private:
  const std::vector<Patch> patches_;
  std::vector<PatchSpace> spaces_;
  const BoxTree tree_;
  std::vector<PatchFunction> functions_;
};

class DiscreteField final : public Field {
 public:
  DiscreteField(const std::string& name, std::shared_ptr<const GlobalFunction> function, int c)
      : Field(name), function_(std::move(function)), c_(c) {}

  bool mayJump() const override { return false; }

 private:
  void compute(const PointBlock& points, double* values) const override {
    differentiate(points, 0, values, {});
  }

  void differentiate(const PointBlock& points, double, double* values,
                     const std::array<double*, 3>& gradient) const override {
    GlobalFunction::Place place;
    for (int i = 0; i < points.size; ++i) {
      const Point x = PointBlock::at(points.x, i);
      if (!function_->moveTo(x, points.patch, place))
        refuse(name(), ": the point ", pointText(x, points.x[2] != nullptr ? 3 : 2),
               " lies outside the domain of that solution");
      const PatchFunction::Sample sample = (*function_)(place);
      values[i] = sample.value[c_];
      for (int k = 0; k < 3; ++k)
        if (gradient[k] != nullptr && points.x[k] != nullptr)
          gradient[k][i] = sample.gradient[c_][k];
    }
  }

  std::shared_ptr<const GlobalFunction> function_;
  int c_;
};

}  // namespace

Fields discreteFields(const Solution& solution, const std::string& name) {
  const auto function = std::make_shared<const GlobalFunction>(solution);
  return tabulated(solution.rank.discretization.equation().components, [&](int c) -> FieldPtr {
    return std::make_shared<DiscreteField>(name, function, c);
  });
}

}  // namespace Ieti::Details

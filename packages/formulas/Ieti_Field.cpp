#include "Ieti_Field.hpp"

#include "Ieti_Text.hpp"

namespace Ieti::Details {
namespace {

class CallableField final : public Field {
 public:
  CallableField(const std::string& name, BlockCallable callable, int dependences)
      : Field(name, dependences), callable_(std::move(callable)) {}

 private:
  void compute(const PointBlock& points, double* values) const override {
    callable_(points, values);
  }
  BlockCallable callable_;
};

/// A field times a factor, and times one component of the normal unless that is negative.
class ScaledField final : public Field {
 public:
  ScaledField(FieldPtr field, double factor, int normalComponent)
      : Field(field->name(), field->dependences()),
        field_(std::move(field)),
        factor_(factor),
        c_(normalComponent) {}

 private:
  void compute(const PointBlock& points, double* values) const override {
    field_->evaluate(points, values);
    for (int i = 0; i < points.size; ++i)
      values[i] *= c_ < 0 ? factor_ : factor_ * points.normal[c_][i];
  }

  std::optional<Enclosure> computeEnclosure(const Region& region) const override {
    return field_->enclose(region);
  }

  FieldPtr field_;
  double factor_;
  int c_;
};

int dependencesOf(const std::vector<FieldOnPatches>& parts, const Field& rest) {
  int dependences = rest.dependences();
  for (const FieldOnPatches& part : parts) dependences |= part.field->dependences();
  return dependences;
}

class PatchwiseField final : public Field {
 public:
  PatchwiseField(std::vector<FieldOnPatches> parts, FieldPtr rest)
      : Field(rest->name(), dependencesOf(parts, *rest)),
        parts_(std::move(parts)),
        rest_(std::move(rest)) {}

  bool mayJump() const override {
    return rest_->mayJump() ||
           anyOf(parts_, [](const auto& part) { return part.field->mayJump(); });
  }

 private:
  const Field& on(int patch) const override {
    const auto part = std::partition_point(parts_.begin(), parts_.end(),
                                           [&](const auto& each) { return each.last < patch; });
    return part != parts_.end() && part->first <= patch ? *part->field : *rest_;
  }
  void compute(const PointBlock& points, double* values) const override {
    on(points.patch).evaluate(points, values);
  }

  std::vector<FieldOnPatches> parts_;
  FieldPtr rest_;
};

}  // namespace

FieldPtr makeNormalField(const FieldPtr& field, double factor, int c) {
  return std::make_shared<ScaledField>(field, factor, c);
}

FieldPtr makeScaledField(const FieldPtr& field, double factor) {
  return std::make_shared<ScaledField>(field, factor, -1);
}

FieldPtr makePatchwiseField(std::vector<FieldOnPatches> parts, FieldPtr rest) {
  return std::make_shared<PatchwiseField>(std::move(parts), std::move(rest));
}

void Field::evaluate(const PointBlock& points, double* values) const {
  compute(points, values);
  checkFinite(points, values, "it must be finite");
}

std::vector<double> Field::valuesAt(const PointBlock& points) const {
  std::vector<double> values(points.size);
  evaluate(points, values.data());
  return values;
}

double Field::evaluate(const Point& x, int patch) const {
  double value = 0;
  evaluate({1, patch, {&x[0], &x[1], &x[2]}, {}}, &value);
  return value;
}

void Field::evaluateWithGradient(const PointBlock& points, double step, double* values,
                                 const std::array<double*, 3>& gradient) const {
  differentiate(points, step, values, gradient);
  checkFinite(points, values, "it must be finite");
  for (int k = 0; k < 3; ++k)
    if (points.x[k] != nullptr) checkFinite(points, gradient[k], "this derivative must be finite");
}

void Field::evaluateSlopeInGradu(const PointBlock& points, double* slopes) const {
  on(points.patch).differentiateInGradu(points, slopes);
  checkFinite(points, slopes, "this derivative must be finite");
}

void Field::differentiateInGradu(const PointBlock& points, double* slopes) const {
  std::fill_n(slopes, points.size, 0.0);
}

std::optional<double> Field::uniformValue(int patch) const {
  const Field& own = on(patch);
  if (own.dependsOnPosition()) return std::nullopt;
  double value = 0;
  own.compute({1, patch, {}, {}}, &value);
  return std::isfinite(value) ? std::optional(value) : std::nullopt;
}

void Field::refuseValue(const PointBlock& points, int i, double value, const char* demand) const {
  const Point x = PointBlock::at(points.x, i);
  const Field& own = on(points.patch);
  std::string state;
  if (const std::optional<double> time = own.time()) state = concat(" at t = ", *time);
  if (own.depends(OnU) && points.u != nullptr) state += concat(", for u = ", points.u[i], ",");
  if (own.depends(OnGradu) && points.gradu != nullptr)
    state += concat(state.find("u =") == std::string::npos ? ", for" : " and",
                    " gradu = ", points.gradu[i], ",");
  refuse(own.name_, ": the value at (", x[0], ", ", x[1],
         points.x[2] != nullptr ? concat(", ", x[2]) : "", ") in patch ", points.patch, state,
         " is ", std::isnan(value) ? "not a number" : concat(value), ", but ", demand);
}

void Field::checkFinite(const PointBlock& points, const double* values, const char* demand) const {
  double zero = 0;
#pragma omp simd reduction(+ : zero)
  for (int i = 0; i < points.size; ++i) zero += 0 * values[i];
  if (zero == 0) return;
  for (int i = 0; i < points.size; ++i)
    if (!std::isfinite(values[i])) refuseValue(points, i, values[i], demand);
}

// Central differences of fourth order.
void Field::differentiate(const PointBlock& points, double step, double* values,
                          const std::array<double*, 3>& gradient) const {
  constexpr std::array<std::array<double, 2>, 4> stencil{
      {{-2, 1.0 / 12}, {-1, -8.0 / 12}, {1, 8.0 / 12}, {2, -1.0 / 12}}};
  std::vector<double> shifted(points.size);
  for (int k = 0; k < 3 && points.x[k] != nullptr; ++k) {
    PointBlock moved = points;
    moved.x[k] = shifted.data();
    std::fill_n(gradient[k], points.size, 0.0);
    for (const auto& [offset, weight] : stencil) {
      for (int i = 0; i < points.size; ++i) shifted[i] = points.x[k][i] + offset * step;
      compute(moved, values);
      for (int i = 0; i < points.size; ++i) gradient[k][i] += weight / step * values[i];
    }
  }
  compute(points, values);
}

FieldPtr makeCallableField(const std::string& name,
                           std::function<double(const Point&, const Point&, int)> callable) {
  return makeBlockField(
      name, [callable = std::move(callable)](const PointBlock& points, double* values) {
        for (int i = 0; i < points.size; ++i)
          values[i] =
              callable(PointBlock::at(points.x, i), PointBlock::at(points.normal, i), points.patch);
      });
}

FieldPtr makeBlockField(const std::string& name, BlockCallable callable, int dependences) {
  return std::make_shared<CallableField>(name, std::move(callable), dependences);
}

bool anyDepends(const Fields& fields, int on) {
  return anyOf(fields, [&](const FieldPtr& field) { return field && field->depends(on); });
}

}  // namespace Ieti::Details

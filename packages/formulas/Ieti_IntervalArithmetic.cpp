#include "Ieti_IntervalArithmetic.hpp"

#include <cmath>
#include <string_view>

namespace Ieti::Details {
namespace {

using Gradient = std::array<Bounds, 3>;
constexpr Bounds nothing{HUGE_VAL, -HUGE_VAL}, everything{-HUGE_VAL, HUGE_VAL};

// It passes over NaN.
void include(Bounds& bounds, double x) {
  if (x < bounds.lower) bounds.lower = x;
  if (x > bounds.upper) bounds.upper = x;
}

Bounds hull(const Bounds& a, const Bounds& b) {
  return {std::min(a.lower, b.lower), std::max(a.upper, b.upper)};
}
Bounds orEverything(const Bounds& a) { return a.lower <= a.upper ? a : everything; }
Bounds operator+(const Bounds& a, const Bounds& b) {
  return orEverything({a.lower + b.lower, a.upper + b.upper});
}

// Zero times infinity is zero.
Bounds operator*(const Bounds& a, const Bounds& b) {
  Bounds product = nothing;
  for (double x : {a.lower, a.upper})
    for (double y : {b.lower, b.upper}) include(product, x == 0 || y == 0 ? 0 : x * y);
  return product;
}

Bounds reciprocalOf(const Bounds& a) {
  return a.contains(0) ? everything : Bounds{1 / a.upper, 1 / a.lower};
}

/// The bounds of a function of one or two arguments, and of its partial derivatives.
struct Image {
  Bounds value = nothing;
  std::array<Bounds, 2> slopes{nothing, nothing};
};

// The chain rule.
Enclosure compose(const Image& f, const Enclosure& a, const Enclosure& b = {}) {
  Enclosure result{orEverything(f.value), {}, std::max(a.switching, b.switching)};
  for (int k = 0; k < 3; ++k)
    result.gradient[k] =
        orEverything(f.slopes[0]) * a.gradient[k] + orEverything(f.slopes[1]) * b.gradient[k];
  return result;
}

Enclosure differenceOf(const Enclosure& a, const Enclosure& b) {
  return compose({a.value + Bounds{-b.value.upper, -b.value.lower}, {{{1, 1}, {-1, -1}}}}, a, b);
}

Enclosure hull(Enclosure a, const Enclosure& b) {
  a.value = hull(a.value, b.value);
  for (int k = 0; k < 3; ++k) a.gradient[k] = hull(a.gradient[k], b.gradient[k]);
  a.switching = std::max(a.switching, b.switching);
  return a;
}

// For a switch on a level set of g. That is nearly a plane if the gradient varies by less than its
// own length.
Enclosure::Switching switchingOn(const Enclosure& g) {
  Point widths{}, middles{};
  for (int k = 0; k < 3; ++k) {
    widths[k] = g.gradient[k].width();
    middles[k] = (g.gradient[k].lower + g.gradient[k].upper) / 2;
  }
  const bool isFlat = std::isfinite(norm(widths)) && norm(widths) <= norm(middles);
  return std::max(g.switching, isFlat ? Enclosure::Flat : Enclosure::Intricate);
}

Enclosure truthValue(bool mayHold, bool mayFail, Enclosure::Switching ifUndecided) {
  return {{mayFail ? 0.0 : 1.0, mayHold ? 1.0 : 0.0},
          {},
          mayHold && mayFail ? ifUndecided : Enclosure::None};
}

// Any value but zero counts as true.
Enclosure truthOf(const Enclosure& a) {
  return truthValue(a.value.magnitude() != 0, a.value.contains(0), switchingOn(a));
}

Enclosure compare(const Enclosure& a, const Enclosure& b, int outcomes) {
  const Enclosure g = differenceOf(a, b);
  const int possible = (g.value.lower < 0 ? ifLess : 0) + (g.value.contains(0) ? ifEqual : 0) +
                       (g.value.upper > 0 ? ifGreater : 0);
  return truthValue((possible & outcomes) != 0, (possible & ~outcomes) != 0, switchingOn(g));
}

Enclosure combine(const Enclosure& first, const Enclosure& second, bool isAnd) {
  const Enclosure a = truthOf(first), b = truthOf(second);
  const double needed = isAnd ? 2 : 1;
  return truthValue(a.value.upper + b.value.upper >= needed, a.value.lower + b.value.lower < needed,
                    std::max(a.switching, b.switching));
}

Enclosure select(const Enclosure& condition, const Enclosure& yes, const Enclosure& no) {
  const Enclosure truth = truthOf(condition);
  if (truth.switching == Enclosure::None) return truth.value.lower > 0 ? yes : no;
  Enclosure either = hull(yes, no);
  either.switching = std::max(either.switching, truth.switching);
  return either;
}

Enclosure choose(const Enclosure& a, const Enclosure& b, bool takesLeast) {
  if (a.value.upper <= b.value.lower) return takesLeast ? a : b;
  if (b.value.upper <= a.value.lower) return takesLeast ? b : a;
  Enclosure either = hull(a, b);
  if (takesLeast)
    either.value.upper = std::min(a.value.upper, b.value.upper);
  else
    either.value.lower = std::max(a.value.lower, b.value.lower);
  return either;
}

// All functions of one argument, and their derivatives, are monotone between the multiples of pi /
// 2, and their domains end at 0 or at 1 and -1. Four of those multiples make a period.
Enclosure applyUnary(const UnaryFunction& function, const Enclosure& a) {
  Image image;
  const auto sampleAt = [&](double x) {
    if (!a.value.contains(x)) return;
    const double y = function.value(x);
    include(image.value, y);
    include(image.slopes[0], function.derivative(x, y));
  };
  sampleAt(a.value.lower);
  if (a.value.width() > 0) {
    for (double x : {a.value.upper, -1.0, 0.0, 1.0}) sampleAt(x);
    const double first = std::isfinite(a.value.lower) ? std::ceil(a.value.lower / (pi / 2)) : 0;
    for (int turn = 0; turn < 4; ++turn) sampleAt((first + turn) * pi / 2);
  }
  if (function.name == std::string_view("tan") &&
      (a.value.width() >= pi || std::tan(a.value.lower) > std::tan(a.value.upper)))
    image = {everything, {everything, everything}};
  Enclosure result = compose(image, a);
  if (!function.continuous)
    result.switching = result.value.width() > 0 ? switchingOn(a) : Enclosure::None;
  return result;
}

Enclosure raise(const Enclosure& a, int exponent) {
  Image image;
  for (double x : {a.value.lower, a.value.upper, a.value.contains(0) ? 0 : a.value.lower}) {
    double lowerPower = 1;
    for (int k = 1; k < exponent; ++k) lowerPower *= x;
    include(image.value, lowerPower * x);
    include(image.slopes[0], exponent * lowerPower);
  }
  return compose(image, a);
}

// The smooth pieces of a function of two arguments have different numbers.
double pieceOf(const BinaryFunction& function, double a, double b) {
  if (function.continuous) return 0;
  return function.name == std::string_view("mod") ? std::floor(a / b) : a < 0 && b < 0;
}

// Within a piece, these functions are monotone in each argument on either side of zero. Only the
// slopes of the angle are not.
Enclosure applyBinary(const BinaryFunction& function, const Enclosure& a, const Enclosure& b) {
  Image image;
  Bounds pieces = nothing;
  const auto extremesOf = [](const Bounds& x) {
    return std::array{x.lower, x.upper, x.contains(0) ? 0.0 : x.lower,
                      x.contains(0) && x.lower < 0 ? -0.0 : x.lower};
  };
  for (double x : extremesOf(a.value))
    for (double y : extremesOf(b.value)) {
      const double value = function.value(x, y);
      const Slopes slopes = function.slopes(x, y, value);
      include(image.value, value);
      for (int k = 0; k < 2; ++k) include(image.slopes[k], slopes[k]);
      include(pieces, pieceOf(function, x, y));
      if (a.value.width() == 0 && b.value.width() == 0) return compose(image, a, b);
    }
  if (function.name == std::string_view("atan2")) {
    const Bounds scale = reciprocalOf(raise(a, 2).value + raise(b, 2).value);
    image.slopes = {b.value * scale, Bounds{-1, -1} * a.value * scale};
  }
  Enclosure result = compose(image, a, b);
  if (!(pieces.width() > 0)) return result;
  // The angle jumps within [-pi, pi], and the remainder within [-b, b].
  const double reach = function.name == std::string_view("mod") ? b.value.magnitude() : pi;
  result.value = {-reach, reach};
  result.switching = std::max(result.switching, switchingOn(a));
  return result;
}

Enclosure lookUpIn(const Table& table, const Enclosure& a) {
  const auto [least, greatest] = table.boundsOn(a.value.lower, a.value.upper);
  return compose({{least.value, greatest.value}, {{{least.slope, greatest.slope}}}}, a);
}

Enclosure variableIn(const Region& region, int variable, double time) {
  Enclosure result{{1, 1}};
  if (variable < 3) {
    result.value = {region.points.lower[variable], region.points.upper[variable]};
    result.gradient[variable] = {1, 1};
  } else if (variable < patchVariable) {
    result.value = {region.normals.lower[variable - 3], region.normals.upper[variable - 3]};
  }
  if (variable == patchVariable) result.value = {1.0 * region.patch, 1.0 * region.patch};
  if (variable == timeVariable) result.value = {time, time};
  return result;
}

// For any instruction that has operands.
Enclosure resultOf(const Instruction& instruction, const Enclosure* operands) {
  const Enclosure &a = operands[0], &b = operands[operandsOf(instruction.code) > 1 ? 1 : 0];
  switch (instruction.code) {
    case Instruction::Unary:
      return applyUnary(*instruction.function, a);
    case Instruction::LookUp:
      return lookUpIn(*instruction.table, a);
    case Instruction::IntegerPower:
      return raise(a, instruction.index);
    case Instruction::Select:
      return select(a, b, operands[2]);
    case Instruction::Binary:
      return applyBinary(*instruction.binary, a, b);
    case Instruction::Add:
      return compose({a.value + b.value, {{{1, 1}, {1, 1}}}}, a, b);
    case Instruction::Subtract:
      return differenceOf(a, b);
    case Instruction::Multiply:
      return compose({a.value * b.value, {b.value, a.value}}, a, b);
    case Instruction::Divide: {
      const Bounds inverse = reciprocalOf(b.value), quotient = a.value * inverse;
      return compose({quotient, {inverse, Bounds{-1, -1} * quotient * inverse}}, a, b);
    }
    case Instruction::Minimum:
    case Instruction::Maximum:
      return choose(a, b, instruction.code == Instruction::Minimum);
    case Instruction::Compare:
      return compare(a, b, instruction.index);
    default:
      return combine(a, b, instruction.code == Instruction::And);
  }
}

// What an instruction adds to Enclosure::branch.
double outcomeOf(const Instruction& instruction, const Enclosure* operands,
                 const Enclosure& result) {
  const double a = operands[0].value.lower;
  switch (instruction.code) {
    case Instruction::Unary:
      if (!instruction.function->continuous) return result.value.lower;
      return instruction.function->name == std::string_view("abs") && a < 0;
    case Instruction::IntegerPower:
      return a < 0;
    case Instruction::Binary:
      return pieceOf(*instruction.binary, a, operands[1].value.lower);
    case Instruction::Minimum:
    case Instruction::Maximum:
      return a < operands[1].value.lower;
    case Instruction::Compare:
      return result.value.lower;
    default:
      return 0;
  }
}

}  // namespace

Enclosure encloseProgram(const std::vector<Instruction>& program, const Region& region,
                         double time) {
  constexpr size_t hashFactor = 1000003;
  std::vector<Enclosure> stack;
  stack.reserve(8);
  size_t branch = 0;
  for (const Instruction& instruction : program) {
    if (instruction.code == Instruction::Constant)
      stack.push_back({{instruction.constant, instruction.constant}});
    if (instruction.code == Instruction::Variable)
      stack.push_back(variableIn(region, instruction.index, time));
    if (operandsOf(instruction.code) == 0) continue;
    const size_t first = stack.size() - operandsOf(instruction.code);
    const Enclosure result = resultOf(instruction, &stack[first]);
    branch =
        branch * hashFactor + std::hash<double>()(outcomeOf(instruction, &stack[first], result));
    stack.resize(first);
    stack.push_back(result);
  }
  stack[0].branch = branch;
  return stack[0];
}

}  // namespace Ieti::Details

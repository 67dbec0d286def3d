#include "Ieti_Formula.hpp"

#include <algorithm>

#include "Ieti_Array.hpp"
#include "Ieti_FormulaProgram.hpp"
#include "Ieti_Text.hpp"

namespace Ieti::Details {
namespace {

constexpr int blockSize = 128;

/// A stack of blocks of values, each followed by `Derivatives` blocks of partial derivatives.
/// Every instruction is one loop over a block, which the compiler vectorizes.
template <int Derivatives>
class Machine {
 public:
  explicit Machine(int depth) : memory_(static_cast<size_t>(depth) * slot) {}

  const double* run(const std::vector<Instruction>& program, const PointBlock& points, int begin,
                    int size) {
    top_ = -1;
    size_ = size;
    for (const Instruction& instruction : program) execute(instruction, points, begin);
    return memory_.data();
  }

 private:
  static constexpr int slot = (1 + Derivatives) * blockSize;

  double* at(int level) { return memory_.data() + level * slot; }
  // A factor that vanishes exactly silences an infinite slope, as in sqrt(z) in the plane.
  static double chain(double slope, double derivative) {
    return derivative == 0 ? 0.0 : slope * derivative;
  }

  void push(const double* values, double constant, int variable) {
    double* a = at(++top_);
    if (values != nullptr)
      std::copy_n(values, size_, a);
    else
      std::fill_n(a, size_, constant);
    for (int k = 0; k < Derivatives; ++k)
      std::fill_n(a + (k + 1) * blockSize, size_, k == variable ? 1.0 : 0.0);
  }

  template <class Value, class Slope>
  void unary(const Value& value, const Slope& slope) {
    double* a = at(top_);
    for (int i = 0; i < size_; ++i) {
      const double result = value(a[i]);
      if constexpr (Derivatives > 0) {
        const double factor = slope(a[i], result);
        for (int k = 1; k <= Derivatives; ++k)
          a[k * blockSize + i] = chain(factor, a[k * blockSize + i]);
      }
      a[i] = result;
    }
  }

  template <class Value, class Slope>
  void binary(const Value& value, const Slope& slopes) {
    const double* b = at(top_--);
    double* a = at(top_);
#pragma omp simd
    for (int i = 0; i < size_; ++i) {
      const double result = value(a[i], b[i]);
      if constexpr (Derivatives > 0) {
        const Slopes factor = slopes(a[i], b[i], result);
        for (int k = 1; k <= Derivatives; ++k)
          a[k * blockSize + i] =
              chain(factor[0], a[k * blockSize + i]) + chain(factor[1], b[k * blockSize + i]);
      }
      a[i] = result;
    }
  }

  // A NaN is neither less, greater nor equal, and the sum passes it on.
  void compare(int outcomes) {
    const double less = (outcomes & ifLess) != 0, equal = (outcomes & ifEqual) != 0,
                 greater = (outcomes & ifGreater) != 0;
    binary(
        [=](double a, double b) {
          return a < b ? less : a > b ? greater : a == b ? equal : a + b;
        },
        [](double, double, double) { return Slopes{}; });
  }

  template <class Test>
  void choose(const Test& takeFirst) {
    binary([&](double a, double b) { return takeFirst(a, b) || std::isnan(a) ? a : b; },
           [&](double a, double b, double) {
             return takeFirst(a, b) ? Slopes{1, 0} : Slopes{0, 1};
           });
  }

  // A false first operand of && and a true one of || decide alone, as they do in C.
  void logical(bool deciding) {
    binary(
        [=](double a, double b) {
          return std::isnan(a)          ? a
                 : (a != 0) == deciding ? double(deciding)
                 : std::isnan(b)        ? b
                                        : double(b != 0);
        },
        [](double, double, double) { return Slopes{}; });
  }

  void select() {
    const double* no = at(top_--);
    const double* yes = at(top_--);
    double* a = at(top_);
    for (int k = Derivatives * blockSize; k >= 0; k -= blockSize)
      for (int i = 0; i < size_; ++i)
        a[k + i] = std::isnan(a[i]) ? a[i] : a[i] != 0 ? yes[k + i] : no[k + i];
  }

  void integerPower(int exponent) {
    const auto power = [](double a, int n) {
      double result = 1;
      for (int k = 0; k < n; ++k) result *= a;
      return result;
    };
    if (exponent == 2)
      unary([](double a) { return a * a; }, [](double a, double) { return 2 * a; });
    else
      unary([&](double a) { return power(a, exponent); },
            [&](double a, double) { return exponent * power(a, exponent - 1); });
  }

  void execute(const Instruction& instruction, const PointBlock& points, int begin) {
    const int index = instruction.index;
    switch (instruction.code) {
      case Instruction::Constant:
        return push(nullptr, instruction.constant, -1);
      case Instruction::Variable: {
        if (index == patchVariable) return push(nullptr, points.patch, -1);
        const double* values = index < 3 ? points.x[index] : points.normal[index - 3];
        return push(values != nullptr ? values + begin : nullptr, 0,
                    values != nullptr ? index : -1);
      }
      case Instruction::Unary:
        return unary(instruction.function->value, instruction.function->derivative);
      case Instruction::IntegerPower:
        return integerPower(index);
      case Instruction::Select:
        return select();
      case Instruction::Add:
        return binary(std::plus<>(), [](double, double, double) { return Slopes{1, 1}; });
      case Instruction::Subtract:
        return binary(std::minus<>(), [](double, double, double) { return Slopes{1, -1}; });
      case Instruction::Multiply:
        return binary(std::multiplies<>(), [](double a, double b, double) { return Slopes{b, a}; });
      case Instruction::Divide:
        return binary(std::divides<>(), [](double, double b, double c) {
          return Slopes{1 / b, -c / b};
        });
      case Instruction::Binary:
        return binary(instruction.binary->value, instruction.binary->slopes);
      case Instruction::Minimum:
        return choose(std::less<>());
      case Instruction::Maximum:
        return choose(std::greater<>());
      case Instruction::Compare:
        return compare(index);
      case Instruction::And:
        return logical(false);
      case Instruction::Or:
        return logical(true);
    }
  }

  Array<double> memory_;
  int top_ = -1, size_ = 0;
};

bool canMakeJump(const Instruction& instruction) {
  if (instruction.code == Instruction::Unary) return !instruction.function->continuous;
  if (instruction.code == Instruction::Binary) return !instruction.binary->continuous;
  return instruction.code >= Instruction::Compare || instruction.code == Instruction::Select;
}

class Formula final : public Field {
 public:
  Formula(const std::string& name, std::vector<Instruction> program)
      : Field(name), program_(std::move(program)) {
    int level = 0;
    for (const Instruction& instruction : program_) {
      const auto code = instruction.code;
      level += code <= Instruction::Variable       ? 1
               : code <= Instruction::IntegerPower ? 0
               : code == Instruction::Select       ? -2
                                                   : -1;
      depth_ = std::max(depth_, level);
      dependsOnPosition_ = dependsOnPosition_ ||
                           (code == Instruction::Variable && instruction.index != patchVariable);
    }
  }

  bool mayJump() const override { return dependsOnPosition_ && anyOf(program_, canMakeJump); }

 private:
  template <int Derivatives>
  void run(const PointBlock& points, double* values, const std::array<double*, 3>& gradient) const {
    Machine<Derivatives> machine(depth_);
    for (int begin = 0; begin < points.size; begin += blockSize) {
      const int size = std::min(blockSize, points.size - begin);
      const double* result = machine.run(program_, points, begin, size);
      std::copy_n(result, size, values + begin);
      for (int k = 0; k < Derivatives; ++k)
        if (points.x[k] != nullptr)
          std::copy_n(result + (k + 1) * blockSize, size, gradient[k] + begin);
    }
  }

  void compute(const PointBlock& points, double* values) const override {
    run<0>(points, values, {});
  }
  void differentiate(const PointBlock& points, double, double* values,
                     const std::array<double*, 3>& gradient) const override {
    run<3>(points, values, gradient);
  }
  bool dependsOnPosition() const override { return dependsOnPosition_; }

  std::vector<Instruction> program_;
  int depth_ = 0;
  bool dependsOnPosition_ = false;
};

}  // namespace

FieldPtr makeFormula(const std::string& name, const std::string& text, bool hasNormal) {
  return std::make_shared<Formula>(name, compileFormula(name, text, hasNormal));
}

FieldPtr makeShortfall(const std::string& name, const std::string& condition) {
  static const BinaryFunction aboveBy{"", [](double a, double b) { return std::max(0.0, a - b); },
                                      nullptr},
      belowBy{"", [](double a, double b) { return std::max(0.0, b - a); }, nullptr},
      apartBy{"", [](double a, double b) { return std::abs(a - b); }, nullptr};
  std::vector<Instruction> program = compileFormula(name, condition, false);
  for (Instruction& instruction : program) {
    if (instruction.code == Instruction::And) instruction.code = Instruction::Add;
    if (instruction.code == Instruction::Or) instruction.code = Instruction::Minimum;
    if (instruction.code != Instruction::Compare || instruction.index == ifLess + ifGreater)
      continue;
    instruction.code = Instruction::Binary;
    instruction.binary = (instruction.index & ifLess) != 0      ? &aboveBy
                         : (instruction.index & ifGreater) != 0 ? &belowBy
                                                                : &apartBy;
  }
  return std::make_shared<Formula>(name, std::move(program));
}

Fields makeFormulas(const std::string& name, const std::string& text, bool hasNormal) {
  return mapped(splitAt(text, ';'), [&](std::string_view part) {
    return makeFormula(name, std::string(part), hasNormal);
  });
}

}  // namespace Ieti::Details

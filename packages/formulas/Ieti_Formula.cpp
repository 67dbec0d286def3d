#include "Ieti_Formula.hpp"

#include <algorithm>

#include "Ieti_Array.hpp"
#include "Ieti_FormulaProgram.hpp"
#include "Ieti_IntervalArithmetic.hpp"
#include "Ieti_Text.hpp"

namespace Ieti::Details {
namespace {

constexpr int blockSize = 128;

/// A stack of blocks of values, each followed by `Derivatives` blocks of partial derivatives.
/// Every instruction is one loop over a block, which the compiler vectorizes.
template <int Derivatives>
class Machine {
 public:
  /// The derivatives are those with respect to `firstVariable` and the variables after it.
  Machine(int depth, int firstVariable, double time)
      : memory_(static_cast<size_t>(depth) * slot), firstVariable_(firstVariable), time_(time) {}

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

  void pushVariable(int variable, const PointBlock& points, int begin) {
    if (variable == patchVariable) return push(nullptr, points.patch, -1);
    if (variable == timeVariable) return push(nullptr, time_, -1);
    const double* values = variable == uVariable       ? points.u
                           : variable == graduVariable ? points.gradu
                           : variable < 3              ? points.x[variable]
                                                       : points.normal[variable - 3];
    push(values != nullptr ? values + begin : nullptr, 0,
         values != nullptr ? variable - firstVariable_ : -1);
  }

  // A B-H curve must not become flat, or no field could drive more flux than its last point's.
  void lookUpIn(const Table& table, int dependencesOfArgument) {
    const bool keepsRising = (dependencesOfArgument & OnGradu) != 0;
    if ((dependencesOfArgument & OnSolution) != 0) table.noteArguments(at(top_), size_);
    unary([&](double a) { return table.at(a, keepsRising).value; },
          [&](double a, double) { return table.at(a, keepsRising).slope; });
  }

  void execute(const Instruction& instruction, const PointBlock& points, int begin) {
    const int index = instruction.index;
    switch (instruction.code) {
      case Instruction::Constant:
        return push(nullptr, instruction.constant, -1);
      case Instruction::Variable:
        return pushVariable(index, points, begin);
      case Instruction::LookUp:
        return lookUpIn(*instruction.table, index);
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
  int firstVariable_;
  double time_;
  int top_ = -1, size_ = 0;
};

bool canMakeJump(const Instruction& instruction) {
  if (instruction.code == Instruction::Unary) return !instruction.function->continuous;
  if (instruction.code == Instruction::Binary) return !instruction.binary->continuous;
  return instruction.code >= Instruction::Compare || instruction.code == Instruction::Select;
}

int dependenceOf(const Instruction& instruction) {
  return instruction.code == Instruction::Variable ? Details::dependenceOf(instruction.index) : 0;
}

int dependencesOf(const std::vector<Instruction>& program) {
  int dependences = 0;
  for (const Instruction& instruction : program) dependences |= dependenceOf(instruction);
  return dependences;
}

class Formula final : public Field {
 public:
  Formula(const std::string& name, std::vector<Instruction> program,
          std::shared_ptr<const FormulaEnvironment> environment = nullptr)
      : Field(name, dependencesOf(program)),
        program_(std::move(program)),
        environment_(std::move(environment)) {
    std::vector<int> stack;  // the dependences of each value
    for (Instruction& instruction : program_) {
      int dependences = dependenceOf(instruction);
      for (int k = 0; k < operandsOf(instruction.code); ++k, stack.pop_back())
        dependences |= stack.back();
      stack.push_back(dependences);
      depth_ = std::max(depth_, count(stack));
      if (instruction.code == Instruction::LookUp) instruction.index = dependences;
      if (instruction.code == Instruction::Variable && instruction.index != patchVariable &&
          instruction.index != timeVariable)
        dependsOnPosition_ = true;
    }
  }

  bool mayJump() const override { return dependsOnPosition_ && anyOf(program_, canMakeJump); }

 private:
  // `results` has the values and then the derivatives. Null arrays are not written.
  template <int Derivatives>
  void run(const PointBlock& points, int firstVariable,
           const std::array<double*, 4>& results) const {
    Machine<Derivatives> machine(depth_, firstVariable, environment_ ? environment_->time : 0);
    for (int begin = 0; begin < points.size; begin += blockSize) {
      const int size = std::min(blockSize, points.size - begin);
      const double* result = machine.run(program_, points, begin, size);
      for (int k = 0; k <= Derivatives; ++k)
        if (results[k] != nullptr) std::copy_n(result + k * blockSize, size, results[k] + begin);
    }
  }

  void compute(const PointBlock& points, double* values) const override {
    run<0>(points, 0, {values});
  }

  void differentiate(const PointBlock& points, double, double* values,
                     const std::array<double*, 3>& gradient) const override {
    std::array<double*, 4> results{values};
    for (int k = 0; k < 3; ++k) results[k + 1] = points.x[k] != nullptr ? gradient[k] : nullptr;
    run<3>(points, 0, results);
  }

  void differentiateInGradu(const PointBlock& points, double* slopes) const override {
    run<1>(points, graduVariable, {nullptr, slopes});
  }

  std::optional<Enclosure> computeEnclosure(const Region& region) const override {
    return encloseProgram(program_, region, environment_ ? environment_->time : 0);
  }

  std::optional<double> time() const override {
    return depends(OnTime) ? std::optional(environment_->time) : std::nullopt;
  }
  bool dependsOnPosition() const override { return dependsOnPosition_; }

  std::vector<Instruction> program_;
  std::shared_ptr<const FormulaEnvironment> environment_;
  int depth_ = 0;
  bool dependsOnPosition_ = false;
};

}  // namespace

FieldPtr makeFormula(const std::string& name, const std::string& text, const FormulaScope& scope) {
  return std::make_shared<Formula>(name, compileFormula(name, text, scope), scope.environment);
}

FieldPtr makeShortfall(const std::string& name, const std::string& condition) {
  static const BinaryFunction aboveBy{"", [](double a, double b) { return std::max(0.0, a - b); },
                                      nullptr},
      belowBy{"", [](double a, double b) { return std::max(0.0, b - a); }, nullptr},
      apartBy{"", [](double a, double b) { return std::abs(a - b); }, nullptr};
  std::vector<Instruction> program = compileFormula(name, condition, {});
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

Fields makeFormulas(const std::string& name, const std::string& text, const FormulaScope& scope) {
  return mapped(splitAt(text, ';'),
                [&](std::string_view part) { return makeFormula(name, std::string(part), scope); });
}

}  // namespace Ieti::Details

// A formula as a postfix program: muparser compiles it, and Formula runs it on blocks of points.
#pragma once

#include <array>
#include <string>
#include <vector>

namespace Ieti::Details {

struct UnaryFunction {
  const char* name;
  double (*value)(double);
  double (*derivative)(double x, double value);
  bool continuous = true;
};

using Slopes = std::array<double, 2>;

struct BinaryFunction {
  const char* name;
  double (*value)(double, double);
  Slopes (*slopes)(double a, double b, double value);
  bool continuous = true;
};

/// A comparison is the sum of the outcomes for which it holds.
constexpr int ifLess = 1, ifEqual = 2, ifGreater = 4;

struct Instruction {
  enum Code : char {
    Constant,
    Variable,
    Unary,
    IntegerPower,
    Select,
    Binary,
    Add,
    Subtract,
    Multiply,
    Divide,
    Minimum,
    Maximum,
    Compare,
    And,
    Or
  };
  Code code;
  double constant = 0;
  /// The exponent, the comparison, or the variable: x, y, z, nx, ny, nz, patch.
  int index = 0;
  const UnaryFunction* function = nullptr;
  const BinaryFunction* binary = nullptr;
};

constexpr int patchVariable = 6;

/// Refusals start with `name`.
std::vector<Instruction> compileFormula(const std::string& name, const std::string& text,
                                        bool hasNormal);

}  // namespace Ieti::Details

// A formula as a postfix program: muparser compiles it, and Formula runs it on blocks of points.
#pragma once

#include <string>
#include <vector>

namespace Ieti::Details {

struct UnaryFunction {
  const char* name;
  double (*value)(double);
  double (*derivative)(double x, double value);
  bool continuous = true;
};

struct Instruction {
  enum Code : char {
    Constant,
    Variable,
    Unary,
    IntegerPower,
    Select,
    Add,
    Subtract,
    Multiply,
    Divide,
    Power,
    Atan2,
    Modulo,
    Minimum,
    Maximum,
    Less,
    LessEqual,
    Greater,
    GreaterEqual,
    Equal,
    NotEqual,
    And,
    Or
  };
  Code code;
  double constant = 0;
  /// The exponent, or the variable: x, y, z, nx, ny, nz, patch.
  int index = 0;
  const UnaryFunction* function = nullptr;
};

constexpr int patchVariable = 6;

/// Refusals start with `name`.
std::vector<Instruction> compileFormula(const std::string& name, const std::string& text,
                                        bool hasNormal);

}  // namespace Ieti::Details

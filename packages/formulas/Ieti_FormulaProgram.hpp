// A formula as a postfix program: muparser compiles it, and Formula runs it on blocks of points.
#pragma once

#include <array>
#include <map>
#include <memory>
#include <string>
#include <vector>

#include "Ieti_Field.hpp"
#include "Ieti_Table.hpp"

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
    LookUp,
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
  /// The exponent, the comparison, or the variable. For a table, the dependences of its argument.
  int index = 0;
  const UnaryFunction* function = nullptr;
  const BinaryFunction* binary = nullptr;
  const Table* table = nullptr;
};

constexpr int operandsOf(Instruction::Code code) {
  return code <= Instruction::Variable       ? 0
         : code <= Instruction::IntegerPower ? 1
         : code == Instruction::Select       ? 3
                                             : 2;
}

/// Variables 0 to 5 are x, y, z, nx, ny and nz.
constexpr int patchVariable = 6, timeVariable = 7, uVariable = 8, graduVariable = 9;

constexpr int dependenceOf(int variable) {
  return variable == timeVariable    ? OnTime
         : variable == uVariable     ? OnU
         : variable == graduVariable ? OnGradu
                                     : 0;
}

/// What the formulas of one problem share.
struct FormulaEnvironment {
  /// The value of t. An analysis changes it only while no formula is being evaluated.
  double time = 0;
  /// By name, in lower case.
  std::map<std::string, std::shared_ptr<const Table>> tables{};
};

/// What a formula may use beside x, y, z and patch.
struct FormulaScope {
  bool hasNormal = false;
  int dependences = 0;
  /// It may be null if the formula can use neither the time nor tables.
  std::shared_ptr<const FormulaEnvironment> environment{};
};

/// Refusals start with `name`.
std::vector<Instruction> compileFormula(const std::string& name, const std::string& text,
                                        const FormulaScope& scope);

/// Whether a name in lower case is that of a variable, a constant or a function.
bool isReservedInFormulas(const std::string& name);

}  // namespace Ieti::Details

#include "Ieti_FormulaProgram.hpp"

#include <muParser.h>

#include <algorithm>
#include <cmath>
#include <map>
#include <utility>

#include "Ieti_FormulaSlips.hpp"
#include "Ieti_Point.hpp"
#include "Ieti_Ranges.hpp"
#include "Ieti_Text.hpp"

namespace Ieti::Details {
namespace {

// clang-format off
constexpr std::array<UnaryFunction, 21> unaryFunctions{{
    {"-", [](double x) { return -x; }, [](double, double) { return -1.0; }},
    {"+", [](double x) { return x; }, [](double, double) { return 1.0; }},
    {"sin", [](double x) { return std::sin(x); }, [](double x, double) { return std::cos(x); }},
    {"cos", [](double x) { return std::cos(x); }, [](double x, double) { return -std::sin(x); }},
    {"tan", [](double x) { return std::tan(x); }, [](double, double y) { return 1 + y * y; }},
    {"asin", [](double x) { return std::asin(x); }, [](double, double y) { return 1 / std::cos(y); }},
    {"acos", [](double x) { return std::acos(x); }, [](double, double y) { return -1 / std::sin(y); }},
    {"atan", [](double x) { return std::atan(x); }, [](double x, double) { return 1 / (1 + x * x); }},
    {"sinh", [](double x) { return std::sinh(x); }, [](double x, double) { return std::cosh(x); }},
    {"cosh", [](double x) { return std::cosh(x); }, [](double x, double) { return std::sinh(x); }},
    {"tanh", [](double x) { return std::tanh(x); }, [](double, double y) { return 1 - y * y; }},
    {"exp", [](double x) { return std::exp(x); }, [](double, double y) { return y; }},
    {"log", [](double x) { return std::log(x); }, [](double x, double) { return 1 / x; }},
    {"ln", [](double x) { return std::log(x); }, [](double x, double) { return 1 / x; }},
    {"log10", [](double x) { return std::log10(x); }, [](double x, double) { return 1 / (x * std::log(10.0)); }},
    {"log2", [](double x) { return std::log2(x); }, [](double x, double) { return 1 / (x * std::log(2.0)); }},
    {"sqrt", [](double x) { return std::sqrt(x); }, [](double, double y) { return 0.5 / y; }},
    {"abs", [](double x) { return std::abs(x); }, [](double x, double) { return x < 0 ? -1.0 : 1.0; }},
    {"sign", [](double x) { return x > 0 ? 1.0 : x < 0 ? -1.0 : x; }, [](double, double) { return 0.0; }, false},
    {"floor", [](double x) { return std::floor(x); }, [](double, double) { return 0.0; }, false},
    {"ceil", [](double x) { return std::ceil(x); }, [](double, double) { return 0.0; }, false},
}};
// clang-format on

constexpr std::array<BinaryFunction, 3> binaryFunctions{{
    {"pow", [](double a, double b) { return std::pow(a, b); },
     [](double a, double b, double c) {
       return Slopes{b * std::pow(a, b - 1), c * std::log(a)};
     }},
    {"atan2", [](double a, double b) { return std::atan2(a, b); },
     [](double a, double b, double) {
       return Slopes{b / (a * a + b * b), -a / (a * a + b * b)};
     },
     false},
    {"mod", [](double a, double b) { return a - b * std::floor(a / b); },
     [](double a, double b, double) {
       return Slopes{1, -std::floor(a / b)};
     },
     false},
}};
constexpr const BinaryFunction& power = binaryFunctions[0];

constexpr std::array<const char*, 10> variableNames{"x",  "y",     "z", "nx", "ny",
                                                    "nz", "patch", "t", "u",  "gradu"};

// muparser knows a function only by its address, so each table of a formula gets one of these.
template <int Number>
double placeholder(double) {
  return Number;
}
template <int... Numbers>
constexpr auto placeholdersFor(std::integer_sequence<int, Numbers...>) {
  return std::array{&placeholder<Numbers>...};
}
constexpr auto placeholders = placeholdersFor(std::make_integer_sequence<int, 32>());
using Tables = std::vector<const Table*>;

double smallest(const double* values, int size) { return *std::min_element(values, values + size); }
double largest(const double* values, int size) { return *std::max_element(values, values + size); }

template <class Function>
bool calls(const mu::SToken& token, Function function) {
  return token.Fun.cb._pRawFun == reinterpret_cast<mu::erased_fun_type>(function);
}

void appendBinary(std::vector<Instruction>& program, const BinaryFunction& function) {
  const double exponent = program.back().constant;
  if (&function == &power && program.back().code == Instruction::Constant && exponent >= 1 &&
      exponent <= 16 && exponent == std::floor(exponent))
    program.back() = {Instruction::IntegerPower, 0, static_cast<int>(exponent)};
  else
    program.push_back({Instruction::Binary, 0, 0, nullptr, &function});
}

void appendCall(std::vector<Instruction>& program, const mu::SToken& token, const Tables& tables) {
  for (size_t k = 0; k < tables.size(); ++k)
    if (calls(token, placeholders[k]))
      return program.push_back({Instruction::LookUp, 0, 0, nullptr, nullptr, tables[k]});
  for (const auto& function : unaryFunctions)
    if (calls(token, function.value))
      return program.push_back({Instruction::Unary, 0, 0, &function});
  for (const auto& function : binaryFunctions)
    if (calls(token, function.value)) return appendBinary(program, function);
  program.insert(program.end(), -token.Fun.argc - 1,
                 {calls(token, smallest) ? Instruction::Minimum : Instruction::Maximum});
}

std::vector<Instruction> translate(const mu::ParserByteCode& code, const double* variables,
                                   const Tables& tables, const std::string& context) {
  const auto comparison = [](int outcomes) {
    return Instruction{Instruction::Compare, 0, outcomes};
  };
  static const std::map<mu::ECmdCode, Instruction> operators{
      {mu::cmADD, {Instruction::Add}},      {mu::cmSUB, {Instruction::Subtract}},
      {mu::cmMUL, {Instruction::Multiply}}, {mu::cmDIV, {Instruction::Divide}},
      {mu::cmLT, comparison(ifLess)},       {mu::cmLE, comparison(ifLess + ifEqual)},
      {mu::cmGT, comparison(ifGreater)},    {mu::cmGE, comparison(ifGreater + ifEqual)},
      {mu::cmEQ, comparison(ifEqual)},      {mu::cmNEQ, comparison(ifLess + ifGreater)},
      {mu::cmLAND, {Instruction::And}},     {mu::cmLOR, {Instruction::Or}},
      {mu::cmENDIF, {Instruction::Select}}};
  std::vector<Instruction> program;
  for (const mu::SToken* token = code.GetBase(); token->Cmd != mu::cmEND; ++token) {
    if (token->Cmd == mu::cmVAL)
      program.push_back({Instruction::Constant, token->Val.data2});
    else if (token->Cmd == mu::cmVAR)
      program.push_back({Instruction::Variable, 0, static_cast<int>(token->Val.ptr - variables)});
    else if (token->Cmd == mu::cmFUNC)
      appendCall(program, *token, tables);
    else if (token->Cmd == mu::cmPOW)
      appendBinary(program, power);
    else if (operators.count(token->Cmd) > 0)
      program.push_back(operators.at(token->Cmd));
    else if (token->Cmd != mu::cmIF && token->Cmd != mu::cmELSE)
      refuse(context, "it assigns with =; compare with ==");
  }
  return program;
}

// muparser knows neither Fortran's exponent letter nor its power operator, nor line breaks.
std::string inParserSyntax(std::string text) {
  for (size_t i = 0; i < text.size(); ++i) {
    const bool afterNumber = i > 0 && isAmong(text[i - 1], "0123456789.");
    if (text[i] == 'd' && afterNumber && isAmong(text[i + 1], "0123456789+-")) text[i] = 'e';
    if (text.compare(i, 2, "**") == 0) text.replace(i, 2, "^ ");
    if (isAmong(text[i], "\t\n\r")) text[i] = ' ';
    // A blank between a function and its arguments moves inside the bracket.
    for (size_t j = i; text[j] == '(' && j > 0 && text[j - 1] == ' '; --j)
      std::swap(text[j], text[j - 1]);
  }
  return text;
}

void defineFunctions(mu::Parser& parser) {
  parser.ClearFun();
  parser.ClearInfixOprt();
  for (const auto& function : unaryFunctions) {
    if (function.name[1] == '\0')
      parser.DefineInfixOprt(function.name, function.value);
    else
      parser.DefineFun(function.name, function.value);
  }
  for (const auto& function : binaryFunctions) parser.DefineFun(function.name, function.value);
  parser.DefineFun("min", smallest);
  parser.DefineFun("max", largest);
  for (const char* constant : {"pi", "_pi"}) parser.DefineConst(constant, pi);
  parser.DefineConst("e", std::exp(1.0));
}

// Returns the tables that the text names, in the order of their placeholders.
Tables defineTables(mu::Parser& parser, const std::string& text, const FormulaScope& scope,
                    const std::string& context) {
  Tables tables;
  if (!scope.environment) return tables;
  for (const auto& [name, table] : scope.environment->tables) {
    if (!usesVariable(text, name)) continue;
    if (tables.size() == placeholders.size())
      refuse(context, "it calls more than ", placeholders.size(), " tables");
    parser.DefineFun(inParserSyntax(name), placeholders[tables.size()]);
    tables.push_back(table.get());
  }
  return tables;
}

std::vector<int> variablesOf(const FormulaScope& scope) {
  return indicesWhere(count(variableNames), [&](int v) {
    return (scope.hasNormal || variableNames[v][0] != 'n') &&
           (dependenceOf(v) & ~scope.dependences) == 0;
  });
}

std::string describe(const FormulaScope& scope) {
  std::string text =
      "the variables here are " +
      join(mapped(variablesOf(scope), [](int v) { return std::string(variableNames[v]); }));
  if (scope.environment && !scope.environment->tables.empty())
    text += "; the tables are " +
            join(mapped(scope.environment->tables, [](const auto& entry) { return entry.first; }));
  return text;
}

}  // namespace

std::vector<Instruction> compileFormula(const std::string& name, const std::string& text,
                                        const FormulaScope& scope) {
  const std::string context = concat(name, ": bad formula ", quote(text), ": ");
  constexpr size_t longest = 4000;
  if (text.size() > longest) refuse(context, "it is longer than ", longest, " characters");
  if (anyOf(text, [](unsigned char c) { return c > '~' || c == '"' || c == 0; }))
    refuse(context, "it holds a quote or a character that is not ASCII");
  std::array<double, variableNames.size()> variables{};
  try {
    mu::Parser parser;
    parser.EnableOptimizer(false);
    defineFunctions(parser);
    const Tables tables = defineTables(parser, text, scope, context);
    for (int v : variablesOf(scope)) parser.DefineVar(variableNames[v], &variables[v]);
    parser.SetExpr(inParserSyntax(lowerCase(text)));
    parser.Eval();
    if (parser.GetNumResults() != 1)
      refuse(context, "a comma separates several values; decimals need a point");
    return translate(parser.GetByteCode(), variables.data(), tables, context);
  } catch (const mu::ParserError& error) {
    refuse(context, error.GetMsg(), " (", describe(scope), ")");
  }
}

bool isReservedInFormulas(const std::string& name) {
  const auto hasName = [&](const auto& function) { return function.name == name; };
  return contains(variableNames, name) || anyOf(unaryFunctions, hasName) ||
         anyOf(binaryFunctions, hasName) || contains(std::array{"min", "max", "pi", "e"}, name);
}

}  // namespace Ieti::Details

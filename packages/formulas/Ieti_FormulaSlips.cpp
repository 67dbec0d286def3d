#include "Ieti_FormulaSlips.hpp"

#include <cctype>
#include <vector>

#include "Ieti_Text.hpp"

namespace Ieti::Details {
namespace {

bool isInName(char c) { return std::isalnum(static_cast<unsigned char>(c)) != 0 || c == '_'; }
bool isBlank(char c) { return std::isspace(static_cast<unsigned char>(c)) != 0; }

}  // namespace

bool chainsComparisons(std::string_view formula) {
  // By open bracket: whether the operand that is being read there has a comparison already.
  std::vector<bool> compares{false};
  for (size_t i = 0; i < formula.size(); ++i) {
    const char c = formula[i];
    if (c == '(') compares.push_back(false);
    if (c == ')' && compares.size() > 1) compares.pop_back();
    if (isAmong(c, "&|?:,;")) compares.back() = false;
    if (!isAmong(c, "<>=!")) continue;
    if (compares.back()) return true;
    compares.back() = true;
    if (i + 1 < formula.size() && formula[i + 1] == '=') ++i;
  }
  return false;
}

bool looksLikeVector(std::string_view formula) {
  int depth = 0;
  char previous = ' ';  // the last character that is no blank
  for (size_t i = 0; i + 1 < formula.size(); ++i) {
    const char c = formula[i];
    depth += c == '(' ? 1 : c == ')' ? -1 : 0;
    const bool afterOperand = isInName(previous) || isAmong(previous, ".)");
    if (depth == 0 && afterOperand && isAmong(c, "+-") && isBlank(formula[i - 1]) &&
        !isBlank(formula[i + 1]))
      return true;
    if (!isBlank(c)) previous = c;
  }
  return false;
}

bool usesVariable(std::string_view formula, std::string_view name) {
  const std::string text = " " + lowerCase(formula) + " ";
  for (size_t at = text.find(name); at != std::string::npos; at = text.find(name, at + 1))
    if (!isInName(text[at - 1]) && !isInName(text[at + name.size()])) return true;
  return false;
}

}  // namespace Ieti::Details

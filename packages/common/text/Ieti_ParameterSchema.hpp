// Valid-parameter lists that carry their own choices and ranges, and checking against them.
#pragma once

#include <Teuchos_ParameterList.hpp>
#include <string>
#include <vector>

namespace Ieti::Details {

using Teuchos::ParameterList;
using RealArray = Teuchos::Array<double>;
using IntArray = Teuchos::Array<int>;

/// A value from the command line or YAML, which takes whatever type its parameter has.
struct UntypedText {
  std::string text;
  bool operator==(const UntypedText& other) const { return text == other.text; }
  friend std::ostream& operator<<(std::ostream& out, const UntypedText& value) {
    return out << value.text;
  }
};

void declareChoice(ParameterList& list, const std::string& name,
                   const std::vector<std::string>& choices, const std::string& doc);
void declareInt(ParameterList& list, const std::string& name, int value, int least, int most,
                const std::string& doc);
void declareReal(ParameterList& list, const std::string& name, double value, double least,
                 double most, const std::string& doc);
/// A sublist that accepts any entries, for its user to check.
ParameterList& declareOpenList(ParameterList& list, const std::string& name,
                               const std::string& doc);

/// `given` with the types, spellings and defaults of `valid`. Numbers convert where that loses
/// nothing, also into formulas. Entries that the user left out are marked isDefault(). Refusals
/// start with `path` and the parameter's name.
ParameterList conform(const ParameterList& given, const ParameterList& valid,
                      const std::string& path);

std::vector<std::string> entryNames(const ParameterList& list);
std::string valueText(const Teuchos::ParameterEntry& entry);
/// The items of "{a, b}"; the braces are optional.
std::vector<std::string> splitArray(const std::string& text);
/// Sets "A/B/Name" to a value that conform() will convert.
void setByPath(ParameterList& list, const std::string& path, const std::string& value);
/// Markdown table rows for every parameter under `valid`.
std::string describeParameters(const ParameterList& valid, const std::string& path);

}  // namespace Ieti::Details

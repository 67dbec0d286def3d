#include "Ieti_ParameterSchema.hpp"

#include <Teuchos_StandardParameterEntryValidators.hpp>

#include "Ieti_Ranges.hpp"
#include "Ieti_Text.hpp"

namespace Ieti::Details {
namespace {

using Teuchos::ParameterEntry;

// Teuchos offers no way to ask a list whether its validation is disabled, and would run a validator
// on the list itself. So the documentation says it, starting with these words.
constexpr std::string_view openMark = "Open list. ";

bool isOpenList(const ParameterEntry& entry) {
  return entry.isList() && startsWith(entry.docString(), openMark);
}

const ParameterList& asList(const ParameterEntry& entry) {
  return Teuchos::getValue<ParameterList>(entry);
}

std::vector<std::string> choicesOf(const ParameterEntry& entry) {
  if (entry.validator().is_null() || entry.validator()->validStringValues().is_null()) return {};
  const auto values = entry.validator()->validStringValues();
  return {values->begin(), values->end()};
}

template <class T>
T checkedNumber(const std::string& text, const ParameterEntry& valid, const std::string& path) {
  const std::optional<T> value =
      std::is_integral_v<T> && !parseInteger(text) ? std::nullopt : parseReal(text);
  if (!value)
    refuse(path, ": ", quote(text), " is not ",
           std::is_integral_v<T> ? "a whole number" : "a finite number");
  const auto range =
      Teuchos::rcp_dynamic_cast<const Teuchos::EnhancedNumberValidator<T>>(valid.validator());
  if (!range.is_null() && (*value < range->getMin() || *value > range->getMax()))
    refuse(path, ": ", text, " is outside the range from ", range->getMin(), " to ",
           range->getMax());
  return *value;
}

std::string checkedChoice(const std::string& text, const ParameterEntry& valid,
                          const std::string& path) {
  const auto choices = choicesOf(valid);
  if (choices.empty()) return text;
  for (const auto& choice : choices)
    if (lowerCase(choice) == lowerCase(trim(text))) return choice;
  refuse(path, ": unknown value ", quote(text), suggest(text, choices));
}

std::string typeName(const ParameterEntry& entry) {
  if (entry.isType<int>()) return "int";
  if (entry.isType<double>()) return "double";
  if (entry.isType<bool>()) return "bool";
  if (entry.isType<IntArray>()) return "Array(int)";
  return entry.isType<RealArray>() ? "Array(double)" : "string";
}

void setConverted(ParameterList& result, const std::string& name, const ParameterEntry& given,
                  const ParameterEntry& valid, const std::string& path) {
  const std::string text = valueText(given);
  const bool wantsNumber = valid.isType<int>() || valid.isType<double>();
  if ((wantsNumber && given.isType<std::string>()) ||
      (given.isType<bool>() && !valid.isType<bool>()))
    refuse(path, ": ", quote(text), " has type ", typeName(given), ", but this parameter needs ",
           typeName(valid));
  const auto whole = [&](auto& item) { return checkedNumber<int>(item, valid, path); };
  const auto real = [&](auto& item) { return checkedNumber<double>(item, valid, path); };
  if (valid.isType<bool>() && !parseBool(text))
    refuse(path, ": ", quote(text), " is neither true nor false");
  if (valid.isType<int>())
    result.set(name, whole(text));
  else if (valid.isType<double>())
    result.set(name, real(text));
  else if (valid.isType<bool>())
    result.set(name, parseBool(text) == true);
  else if (valid.isType<RealArray>())
    result.set(name, RealArray(mapped(splitArray(text), real)));
  else if (valid.isType<IntArray>())
    result.set(name, IntArray(mapped(splitArray(text), whole)));
  else if (valid.isType<std::string>())
    result.set(name, checkedChoice(text, valid, path));
  else if (given.getAny(false).type() == valid.getAny(false).type())
    result.setEntry(name, given);
  else
    refuse(path, ": needs a value of type ", valid.getAny(false).typeName());
}

void markAsDefault(ParameterEntry& entry) {
  // Const, or the forwarding constructor of later versions' any would call itself without end.
  const ParameterEntry copy = entry;
  entry.setAnyValue(copy.getAny(), true);
}

}  // namespace

void declareChoice(ParameterList& list, const std::string& name,
                   const std::vector<std::string>& choices, const std::string& doc) {
  list.set(name, choices.front(), doc,
           Teuchos::rcp(new Teuchos::StringValidator(Teuchos::Array<std::string>(choices))));
}

void declareInt(ParameterList& list, const std::string& name, int value, int least, int most,
                const std::string& doc) {
  list.set(name, value, doc, Teuchos::rcp(new Teuchos::EnhancedNumberValidator<int>(least, most)));
}

void declareReal(ParameterList& list, const std::string& name, double value, double least,
                 double most, const std::string& doc) {
  list.set(name, value, doc,
           Teuchos::rcp(new Teuchos::EnhancedNumberValidator<double>(least, most)));
}

ParameterList& declareOpenList(ParameterList& list, const std::string& name,
                               const std::string& doc) {
  return list.sublist(name, false, concat(openMark, doc)).disableRecursiveValidation();
}

ParameterList conform(const ParameterList& given, const ParameterList& valid,
                      const std::string& path) {
  for (const auto& name : entryNames(given)) {
    const ParameterEntry* expected = valid.getEntryPtr(name);
    if (expected == nullptr)
      refuse(path, name, ": unknown parameter", suggest(name, entryNames(valid)));
    const bool empty = given.isType<UntypedText>(name) && valueText(given.getEntry(name)).empty();
    if (expected->isList() != given.isSublist(name) && !empty)
      refuse(
          path, name,
          expected->isList() ? ": must be a list, not a value" : ": must be a value, not a list");
  }
  ParameterList result(valid.name());
  for (const auto& name : entryNames(valid)) {
    const ParameterEntry& expected = valid.getEntry(name);
    const ParameterEntry* entry = given.getEntryPtr(name);
    if (expected.isList() && !given.isSublist(name)) entry = nullptr;  // YAML's empty list
    if (isOpenList(expected)) {
      ParameterList& open = result.sublist(name).setParameters(asList(expected));
      if (entry != nullptr) open.setParameters(asList(*entry));
    } else if (expected.isList()) {
      result.set(name, conform(entry != nullptr ? asList(*entry) : ParameterList(),
                               asList(expected), concat(path, name, "/")));
    } else {
      setConverted(result, name, entry != nullptr ? *entry : expected, expected, path + name);
      if (entry == nullptr || entry->isDefault()) markAsDefault(result.getEntry(name));
    }
  }
  return result;
}

std::vector<std::string> entryNames(const ParameterList& list) {
  std::vector<std::string> names;
  for (auto entry = list.begin(); entry != list.end(); ++entry) names.push_back(list.name(entry));
  return names;
}

std::string valueText(const ParameterEntry& entry) {
  if (entry.isType<std::string>()) return Teuchos::getValue<std::string>(entry);
  if (entry.isType<double>()) return formatReal(Teuchos::getValue<double>(entry));
  if (entry.isType<bool>()) return Teuchos::getValue<bool>(entry) ? "true" : "false";
  if (!entry.isType<RealArray>()) return Teuchos::toString(entry.getAny(false));
  return "{" + join(mapped(Teuchos::getValue<RealArray>(entry), formatReal)) + "}";
}

std::vector<std::string> splitArray(const std::string& text) {
  std::string_view rest = trim(text);
  if (rest.size() > 1 && rest.front() == '{' && rest.back() == '}')
    rest = trim(rest.substr(1, rest.size() - 2));
  std::vector<std::string> items;
  if (rest.empty()) return items;
  int depth = 0;
  size_t begin = 0;
  for (size_t i = 0; i <= rest.size(); ++i)
    if (i == rest.size() || (rest[i] == ',' && depth == 0)) {
      items.emplace_back(trim(rest.substr(begin, i - begin)));
      begin = i + 1;
    } else {
      if (isAmong(rest[i], "({")) ++depth;
      if (isAmong(rest[i], ")}")) --depth;
    }
  return items;
}

void setByPath(ParameterList& list, const std::string& path, const std::string& value) {
  ParameterList* current = &list;
  size_t begin = 0;
  for (size_t slash = path.find('/'); slash != std::string::npos; slash = path.find('/', begin)) {
    const std::string name(trim(path.substr(begin, slash - begin)));
    if (current->isParameter(name) && !current->isSublist(name))
      refuse(path, ": ", name, " is a value, not a list");
    current = &current->sublist(name);
    begin = slash + 1;
  }
  current->setEntry(std::string(trim(path.substr(begin))), ParameterEntry(UntypedText{value}));
}

std::string describeParameters(const ParameterList& valid, const std::string& path) {
  std::string rows;
  for (const auto& name : entryNames(valid)) {
    const ParameterEntry& entry = valid.getEntry(name);
    if (entry.isList()) {
      if (isOpenList(entry))
        rows += concat("| `", path, name, "` | list | | ",
                       entry.docString().substr(openMark.size()), " |\n");
      rows += describeParameters(asList(entry), concat(path, name, "/"));
      continue;
    }
    const std::string value = valueText(entry);
    const auto choices = choicesOf(entry);
    rows += concat("| `", path, name, "` | ", typeName(entry), " | ",
                   value.empty() ? "" : "`" + value + "`", " | ", entry.docString(),
                   choices.empty() ? "" : " One of `" + join(choices, "`, `") + "`.", " |\n");
  }
  return rows;
}

}  // namespace Ieti::Details

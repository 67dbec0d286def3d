#include "Ieti_JsonFile.hpp"

#include <cmath>
#include <nlohmann/json.hpp>
#include "Ieti_Ranges.hpp"

namespace Ieti::Details {

using Json = nlohmann::json;

JsonValue JsonValue::parse(const TextFile& file) {
  const auto limitDepth = [&](int depth, Json::parse_event_t, Json&) {
    if (depth > maxNesting)
      refuse(file.name(), ": lists are nested deeper than the limit of ", maxNesting);
    return true;
  };
  try {
    return {std::make_shared<const Json>(Json::parse(file.text(), limitDepth)), file.name(), true};
  } catch (const Json::parse_error& error) {
    const std::string message = error.what();  // its start names the exception and the place
    refuse(file.place(error.byte - 1),
           ": malformed JSON: ", quote(message.substr(message.find(" - ") + 3)));
  } catch (const Json::out_of_range&) {
    refuse(file.name(), ": malformed JSON: a number is too large");
  }
}

JsonValue JsonValue::inner(const Json& value, const std::string& name) const {
  return {{value_, &value}, concat(place_, isTop_ ? ": " : "/", name)};
}

void JsonValue::refuseType(const std::string& expected) const {
  refuseIt("expected ", expected, ", found ",
           value_->is_structured() ? concat("an ", value_->type_name())
           : isText()              ? "the text " + quote(text())
                                   : value_->dump());
}

std::optional<JsonValue> JsonValue::find(const std::string& key) const {
  if (!value_->is_object()) refuseType("an object");
  const auto entry = value_->find(key);
  return entry == value_->end() || entry->is_null() ? std::nullopt
                                                    : std::optional(inner(*entry, key));
}

JsonValue JsonValue::operator[](const std::string& key) const {
  const std::optional<JsonValue> entry = find(key);
  if (!entry) refuseIt(key, " is missing");
  return *entry;
}

std::vector<JsonValue> JsonValue::items() const {
  if (!isList()) refuseType("an array");
  return tabulated(value_->size(),
                   [&](size_t i) { return inner((*value_)[i], std::to_string(i)); });
}

bool JsonValue::isList() const { return value_->is_array(); }
bool JsonValue::isText() const { return value_->is_string(); }

std::string JsonValue::text() const {
  if (!isText()) refuseType("a string");
  return value_->get<std::string>();
}

int JsonValue::integer(int least, int most) const {
  const double number = value_->is_number() ? value_->get<double>() : std::nan("");
  if (!(least <= number && number <= most && number == std::floor(number)))
    refuseType(concat("a whole number from ", least, " to ", most));
  return static_cast<int>(number);
}

std::vector<double> JsonValue::reals() const {
  if (!isList()) refuseType("an array of numbers");
  return tabulated(value_->size(), [&](size_t i) {
    const Json& item = (*value_)[i];
    if (!item.is_number()) inner(item, std::to_string(i)).refuseType("a number");
    return item.get<double>();
  });
}

}  // namespace Ieti::Details

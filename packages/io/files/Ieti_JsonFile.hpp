#pragma once

#include <memory>
#include <nlohmann/json_fwd.hpp>
#include <optional>
#include "Ieti_Text.hpp"
#include "Ieti_TextFile.hpp"

namespace Ieti::Details {

/// A value of a JSON file, with its path from the top. Each query refuses another type.
class JsonValue {
 public:
  /// Refuses malformed JSON, with its line.
  static JsonValue parse(const TextFile& file);

  /// Such as "part.json: shape/data/0".
  const std::string& place() const { return place_; }
  template <class... Parts>
  [[noreturn]] void refuseIt(const Parts&... parts) const {
    refuse(place_, ": ", parts...);
  }

  /// An entry of an object. A null counts as missing.
  std::optional<JsonValue> find(const std::string& key) const;
  JsonValue operator[](const std::string& key) const;
  std::vector<JsonValue> items() const;

  bool isList() const;
  bool isText() const;
  std::string text() const;
  int integer(int least, int most) const;
  /// A list of numbers.
  std::vector<double> reals() const;

 private:
  JsonValue(std::shared_ptr<const nlohmann::json> value, std::string place, bool isTop = false)
      : value_(std::move(value)), place_(std::move(place)), isTop_(isTop) {}
  JsonValue inner(const nlohmann::json& value, const std::string& name) const;
  [[noreturn]] void refuseType(const std::string& expected) const;

  /// It shares the ownership of the whole file.
  std::shared_ptr<const nlohmann::json> value_;
  std::string place_;
  bool isTop_;
};

}  // namespace Ieti::Details

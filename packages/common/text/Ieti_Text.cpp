#include "Ieti_Text.hpp"

#include <algorithm>
#include <array>
#include <charconv>
#include <cmath>
#include <limits>
#include <numeric>

#include "Ieti_Ranges.hpp"

namespace Ieti::Details {
namespace {

constexpr std::string_view blanks = " \t\r\n\f\v";

size_t editDistance(const std::string& a, const std::string& b) {
  std::vector<size_t> row(b.size() + 1);
  std::iota(row.begin(), row.end(), 0);
  for (char letter : a) {
    size_t diagonal = row[0]++;
    for (size_t j = 1; j <= b.size(); ++j) {
      const size_t replaced = diagonal + (letter == b[j - 1] ? 0 : 1);
      diagonal = row[j];
      row[j] = std::min({replaced, row[j] + 1, row[j - 1] + 1});
    }
  }
  return row.back();
}

}  // namespace

std::string lowerCase(std::string_view text) {
  std::string result(text);
  for (char& c : result)
    if (c >= 'A' && c <= 'Z') c = static_cast<char>(c - 'A' + 'a');
  return result;
}

std::string_view trim(std::string_view text) {
  const size_t begin = text.find_first_not_of(blanks);
  if (begin == std::string_view::npos) return {};
  return text.substr(begin, text.find_last_not_of(blanks) - begin + 1);
}

std::vector<std::string_view> splitWords(std::string_view text) {
  std::vector<std::string_view> words;
  for (size_t begin = text.find_first_not_of(blanks); begin != std::string_view::npos;) {
    const size_t end = text.find_first_of(blanks, begin);
    words.push_back(text.substr(begin, end - begin));
    begin = text.find_first_not_of(blanks, end);
  }
  return words;
}

std::vector<std::string_view> splitAt(std::string_view text, char separator) {
  std::vector<std::string_view> parts;
  while (!trim(text).empty()) {
    const size_t end = std::min(text.find(separator), text.size());
    parts.push_back(trim(text.substr(0, end)));
    text.remove_prefix(std::min(end + 1, text.size()));
  }
  return parts;
}

std::string join(const std::vector<std::string>& words, std::string_view separator) {
  std::string result;
  for (size_t i = 0; i < words.size(); ++i) result.append(i > 0 ? separator : "").append(words[i]);
  return result;
}

std::string oneLine(std::string text) {
  for (char& c : text) c = static_cast<unsigned char>(c) < ' ' ? ' ' : c;
  return text;
}

std::string counted(long long number, const std::string& singular, const std::string& plural) {
  return concat(number, " ", number == 1 ? singular : plural.empty() ? singular + "s" : plural);
}

void addNew(const std::vector<std::string>& messages, std::vector<std::string>& list) {
  for (const std::string& message : messages)
    if (!contains(list, message)) list.push_back(message);
}

std::string lastLine(std::string_view message) {
  message = trim(message);
  return std::string(trim(message.substr(message.rfind('\n') + 1)));
}

std::string quote(std::string_view text) {
  constexpr size_t longest = 100;
  return concat('"', text.substr(0, longest), text.size() > longest ? "...\"" : "\"");
}

std::optional<double> parseReal(std::string_view text) {
  text = trim(text);
  if (text.size() > 1 && text[0] == '+' && text[1] != '-') text.remove_prefix(1);
  std::string word(text);
  for (char& c : word) c = isAmong(c, "Dd") ? 'e' : c;
  double value = 0;
  const char* end = word.data() + word.size();
  const auto result = std::from_chars(word.data(), end, value);
  if (result.ec != std::errc() || result.ptr != end || !std::isfinite(value)) return std::nullopt;
  return value;
}

std::optional<double> parseFraction(std::string_view text) {
  const size_t slash = text.find('/');
  if (slash == std::string_view::npos) return parseReal(text);
  const auto above = parseReal(text.substr(0, slash)), below = parseReal(text.substr(slash + 1));
  if (!above || !below || !std::isfinite(*above / *below)) return std::nullopt;
  return *above / *below;
}

std::optional<int> parseInteger(std::string_view text) {
  const auto value = parseReal(text);
  if (!value || *value != std::floor(*value) || std::abs(*value) > std::numeric_limits<int>::max())
    return std::nullopt;
  return static_cast<int>(*value);
}

std::optional<bool> parseBool(std::string_view text) {
  const std::string word = lowerCase(trim(text));
  if (word == "true" || word == "1") return true;
  return word == "false" || word == "0" ? std::optional(false) : std::nullopt;
}

std::string formatReal(double value) {
  std::array<char, 32> buffer{};
  return {buffer.data(), std::to_chars(buffer.data(), buffer.data() + buffer.size(), value).ptr};
}

std::string suggest(std::string_view word, const std::vector<std::string>& candidates) {
  const std::string typed = lowerCase(word.substr(0, 200));
  const std::string* best = nullptr;
  size_t least = typed.size() / 2;
  for (const auto& candidate : candidates) {
    const std::string name = lowerCase(candidate);
    const bool contained = typed.size() > 3 && name.find(typed) != std::string::npos;
    const size_t distance = contained ? 1 : editDistance(typed, name);
    if (distance < least) {
      least = distance;
      best = &candidate;
    }
  }
  if (best != nullptr) return "; did you mean " + quote(*best) + "?";
  return candidates.empty() ? "" : "; the choices are " + join(candidates);
}

}  // namespace Ieti::Details

#pragma once

#include <optional>
#include <sstream>
#include <string>
#include <string_view>
#include <vector>

#include "Ieti_Errors.hpp"

namespace Ieti::Details {

template <class... Parts>
std::string concat(const Parts&... parts) {
  std::ostringstream out;
  out.imbue(std::locale::classic());
  (out << ... << parts);
  return out.str();
}

/// Replaces control characters, which users' names may contain, by blanks.
std::string oneLine(std::string text);

template <class... Parts>
[[noreturn]] void refuse(const Parts&... parts) {
  throw InputError(oneLine(concat(parts...)));
}

inline bool isAmong(char c, std::string_view set) { return set.find(c) != std::string_view::npos; }
inline bool startsWith(std::string_view text, std::string_view start) {
  return text.substr(0, start.size()) == start;
}
std::string lowerCase(std::string_view text);
std::string_view trim(std::string_view text);
std::vector<std::string_view> splitWords(std::string_view text);
/// Splits a text into trimmed parts. A separator at the end, or a blank text, adds no part.
std::vector<std::string_view> splitAt(std::string_view text, char separator);
std::string join(const std::vector<std::string>& words, std::string_view separator = ", ");
/// "1 patch", "2 patches"
std::string counted(long long number, const std::string& singular, const std::string& plural = "");

/// Appends the messages that the list does not have yet.
void addNew(const std::vector<std::string>& messages, std::vector<std::string>& list);
/// The last line of a Trilinos exception's message. The earlier ones give its place in the source.
std::string lastLine(std::string_view message);
/// A user's text in quotes, shortened.
std::string quote(std::string_view text);

/// The whole of `text` as a finite number; Fortran's 1.0D0 counts. Independent of the locale.
std::optional<double> parseReal(std::string_view text);
/// The same, or a quotient such as "1/3".
std::optional<double> parseFraction(std::string_view text);
/// As parseReal, for a whole number that fits an int; "1e3" and "4.0" count.
std::optional<int> parseInteger(std::string_view text);
std::optional<bool> parseBool(std::string_view text);
/// The shortest text that reads back as `value`.
std::string formatReal(double value);

/// `; did you mean "..."?` for a close candidate, or else the list of all of them.
std::string suggest(std::string_view word, const std::vector<std::string>& candidates);

}  // namespace Ieti::Details

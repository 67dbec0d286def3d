#include "Ieti_TextFile.hpp"

#include <algorithm>
#include <array>
#include <cerrno>
#include <cstring>
#include <filesystem>
#include <fstream>

#include "Ieti_FileFormats.hpp"
#include "Ieti_Gzip.hpp"
#include "Ieti_Ranges.hpp"
#include "Ieti_Text.hpp"

namespace Ieti::Details {
namespace {

constexpr std::string_view blanks = " \t\n\f\v";

void appendUtf8(std::string& text, unsigned code) {
  const int following = code < 0x80 ? 0 : code < 0x800 ? 1 : code < 0x10000 ? 2 : 3;
  constexpr std::array<unsigned, 4> lead{0, 0xC0, 0xE0, 0xF0};
  text += static_cast<char>(lead[following] | code >> 6 * following);
  for (int k = following - 1; k >= 0; --k) text += static_cast<char>(0x80 | (code >> 6 * k & 0x3F));
}

bool isUtf8(std::string_view bytes) {
  int due = 0;
  for (unsigned char c : bytes) {
    if ((due > 0) != (c >> 6 == 2) || c >= 0xF5) return false;
    due = due > 0 ? due - 1 : c < 0x80 ? 0 : c < 0xE0 ? 1 : c < 0xF0 ? 2 : 3;
  }
  return due == 0;
}

std::string fromUtf16(std::string_view bytes, bool bigEndian) {
  const auto unit = [&](size_t i) {
    return static_cast<unsigned>(static_cast<unsigned char>(bytes[i + (bigEndian ? 0 : 1)]) << 8 |
                                 static_cast<unsigned char>(bytes[i + (bigEndian ? 1 : 0)]));
  };
  std::string text;
  for (size_t i = 0; i + 1 < bytes.size(); i += 2) {
    unsigned code = unit(i);
    if (code >> 10 == 0x36 && i + 3 < bytes.size())
      code = 0x10000 + ((code & 0x3FF) << 10) + (unit(i += 2) & 0x3FF);
    appendUtf8(text, code);
  }
  return text;
}

std::string toUtf8(const std::string& name, std::string_view bytes) {
  const bool bigEndian = startsWith(bytes, "\xFE\xFF") || (bytes.size() > 1 && bytes[0] == 0);
  if (bigEndian || startsWith(bytes, "\xFF\xFE") || (bytes.size() > 1 && bytes[1] == 0)) {
    if (bytes.size() % 2 == 1)
      refuse(name, ": the file is truncated in the middle of a UTF-16 character, or is not text");
    return fromUtf16(bytes, bigEndian);
  }
  if (isUtf8(bytes)) return std::string(bytes);
  std::string text;
  for (unsigned char c : bytes.substr(startsWith(bytes, "\xEF\xBB\xBF") ? 3 : 0))
    appendUtf8(text, c);
  return text;
}

}  // namespace

std::string_view withoutSeparator(std::string_view word) {
  if (word.size() > 1 && (word.back() == ',' || word.back() == ';')) word.remove_suffix(1);
  return word;
}

std::string readFile(const std::string& path, const std::string& what) {
  std::error_code error;
  if (std::filesystem::is_directory(path, error))
    refuse(path, ": this is a directory, not a ", what);
  const auto tooLarge = [&] {
    refuse(path, ": the ", what, " is larger than the limit of ", maxFileBytes >> 20, " MiB");
  };
  if (const auto size = std::filesystem::file_size(path, error); !error && size > maxFileBytes)
    tooLarge();
  std::ifstream in(path, std::ios::binary);
  if (!in) refuse(path, ": cannot open the ", what, ": ", std::strerror(errno));
  std::string bytes;
  std::array<char, 1 << 16> buffer{};
  while (in.read(buffer.data(), buffer.size()) || in.gcount() > 0) {
    bytes.append(buffer.data(), in.gcount());
    if (bytes.size() > maxFileBytes) tooLarge();
  }
  if (in.bad()) refuse(path, ": cannot read the ", what, ": ", std::strerror(errno));
  return bytes;
}

TextFile::TextFile(std::string name, std::string_view bytes) : name_(std::move(name)) {
  const std::string decoded =
      isGzip(bytes) ? toUtf8(name_, gunzip(name_, bytes, maxFileBytes)) : toUtf8(name_, bytes);
  std::string_view rest = decoded;
  if (!rest.empty() && rest.back() == '\x1A') rest.remove_suffix(1);  // the end mark of DOS
  text_.reserve(rest.size());
  for (size_t i = 0; i < rest.size(); ++i) {
    const char c = rest[i];
    if (c == 0)
      refuseFormat(place(text_.size()), name_,
                   "this is not a text file in UTF-8, UTF-16 or Latin-1");
    if (c == '\xEF' && startsWith(rest.substr(i), "\xEF\xBB\xBF")) {
      i += 2;
    } else if (c == '\xC2' && startsWith(rest.substr(i), "\xC2\xA0")) {  // a no-break space
      text_ += ' ';
      ++i;
    } else if (c == '\r' || c == '\n') {
      if (startsWith(rest.substr(i), "\r\n")) ++i;
      lineEnds_.push_back(text_.size());
      text_ += '\n';
    } else {
      text_ += c;
    }
  }
  if (trim(text_).empty()) refuse(name_, ": the file is empty");
}

std::string TextFile::place(size_t offset) const {
  return concat(name_, ":", countBelow(lineEnds_, offset) + 1);
}

TextFile::Kind TextFile::kind() const {
  WordReader words(*this);
  if (startsWith(words.peek(), "<")) return Kind::Xml;
  return parseReal(withoutSeparator(words.peek())) ? Kind::Numbers : Kind::Other;
}

std::string_view WordReader::peek() {
  const std::string_view text = file_.text();
  while (true) {
    next_ = std::min(text.size(), text.find_first_not_of(blanks, next_));
    if (next_ == text.size() || text[next_] != '#') break;
    next_ = text.find('\n', next_);
  }
  return text.substr(next_, text.find_first_of(" \t\n\f\v#", next_) - next_);
}

std::string WordReader::place() {
  return file_.place(atEnd() ? file_.text().find_last_not_of(blanks) : next_);
}

std::string_view WordReader::word(const std::string& what) {
  const std::string_view word = peek();
  if (word.empty())
    refuse(place(), ": the file ends before ", what, "; it is truncated or a count is wrong");
  next_ += word.size();
  return word;
}

double WordReader::real(const std::string& what) {
  const std::string_view text = word(what);
  const auto value = parseFraction(withoutSeparator(text));
  if (!value)
    refuse(file_.place(next_), ": ", quote(text), " is not a finite number (reading ", what, ")");
  return *value;
}

int WordReader::integer(const std::string& what, int least, int most) {
  const std::string_view text = word(what);
  const auto value = parseInteger(withoutSeparator(text));
  if (!value || *value < least || *value > most)
    refuse(file_.place(next_), ": ", what, " is ", quote(text),
           ", but must be a whole number from ", least, " to ", most);
  return *value;
}

std::vector<double> WordReader::reals(double size, const std::string& what) {
  std::vector<double> values;
  while (static_cast<double>(values.size()) < size) values.push_back(real(what));
  return values;
}

std::string_view WordReader::takeLine() {
  const std::string_view text = file_.text(),
                         rest = text.substr(next_, text.find_first_of("\n#", next_) - next_);
  next_ += rest.size();
  return rest;
}

bool WordReader::skipLine() { return trim(takeLine()).empty(); }

std::vector<std::string_view> WordReader::line() {
  peek();
  return splitWords(takeLine());
}

}  // namespace Ieti::Details

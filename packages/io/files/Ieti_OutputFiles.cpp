#include "Ieti_OutputFiles.hpp"

#include <unistd.h>

#include <cerrno>
#include <cstring>
#include <filesystem>
#include <fstream>
#include <random>

#include "Ieti_Text.hpp"

namespace Ieti::Details {
namespace {

namespace fs = std::filesystem;

// Through symbolic links, so that a link stays one.
fs::path resolved(const std::string& path) {
  std::error_code error;
  const fs::path result = fs::weakly_canonical(fs::absolute(path, error), error);
  return error ? fs::path(path) : result;
}

// A device or pipe such as /dev/stdout cannot be replaced, only written to.
bool isStream(const std::string& path) {
  std::error_code error;
  return fs::is_other(path, error) || startsWith(path, "/dev/std") || startsWith(path, "/dev/fd/");
}

std::string temporaryBeside(const fs::path& target) {
  return (target.parent_path() / concat(".ieti-", getpid(), "-", std::random_device()(), ".tmp"))
      .string();
}

}  // namespace

bool isSameFile(const std::string& a, const std::string& b) {
  return !isStream(a) && resolved(a) == resolved(b);
}

void checkWritable(const std::string& path, const std::string& what) {
  const auto fail = [&](const std::string& cause) {
    refuse(what, ": cannot write ", path, ": ", cause);
  };
  std::error_code error;
  const fs::file_status status = fs::status(path, error);
  if (fs::is_directory(status) || !fs::path(path).has_filename()) fail("it is a directory");
  if (error && status.type() != fs::file_type::not_found) fail(error.message());
  if (fs::exists(status) && access(path.c_str(), W_OK) != 0) fail(std::strerror(errno));
  if (isStream(path)) return;
  const std::string probe = temporaryBeside(resolved(path));
  if (!std::ofstream(probe)) fail(std::strerror(errno));
  fs::remove(probe, error);
}

OutputFiles::~OutputFiles() {
  std::error_code ignored;
  for (const auto& file : staged_) fs::remove(file.first, ignored);
}

void OutputFiles::write(const std::string& path,
                        const std::function<void(std::ostream&)>& contents) {
  const bool direct = isStream(path);
  if (!direct) staged_.emplace_back(temporaryBeside(resolved(path)), resolved(path).string());
  std::ofstream out(direct ? path : staged_.back().first,
                    direct ? std::ios::binary | std::ios::app : std::ios::binary);
  out.imbue(std::locale::classic());
  if (out) contents(out);
  out.close();
  if (!out) throw Error(concat("cannot write ", path, ": ", std::strerror(errno)));
}

void OutputFiles::commit() {
  for (const auto& [temporary, target] : staged_) {
    std::error_code error;
    if (const fs::file_status old = fs::status(target, error); fs::exists(old))
      fs::permissions(temporary, old.permissions(), error);
    fs::rename(temporary, target, error);
    if (error) throw Error(concat("cannot write ", target, ": ", error.message()));
  }
  staged_.clear();
}

GrowingFile::GrowingFile(std::string path, std::string closing)
    : path_(std::move(path)),
      closing_(std::move(closing)),
      out_(path_, isStream(path_) ? std::ios::binary | std::ios::app : std::ios::binary) {}

// The text and the closing reach the file in one write.
void GrowingFile::add(const std::string& text) {
  out_ << text + closing_ << std::flush;
  if (!closing_.empty()) out_.seekp(-static_cast<std::streamoff>(closing_.size()), std::ios::cur);
  if (!out_) throw Error(concat("cannot write ", path_, ": ", std::strerror(errno)));
}

}  // namespace Ieti::Details

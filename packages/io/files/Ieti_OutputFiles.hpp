#pragma once

#include <fstream>
#include <functional>
#include <ostream>
#include <string>
#include <vector>

namespace Ieti::Details {

/// Refuses a path that OutputFiles could not write. The message starts with `what`.
void checkWritable(const std::string& path, const std::string& what);

/// Whether two paths name one file, existing or not.
bool isSameFile(const std::string& a, const std::string& b);

/// Files that appear whole or not at all: they are written beside their places, moved there by
/// commit(), and otherwise removed.
class OutputFiles {
 public:
  OutputFiles() = default;
  OutputFiles(const OutputFiles&) = delete;
  OutputFiles& operator=(const OutputFiles&) = delete;
  ~OutputFiles();

  void write(const std::string& path, const std::function<void(std::ostream&)>& contents);
  void commit();

 private:
  std::vector<std::pair<std::string, std::string>> staged_;
};

/// A file that grows during a run, and that is complete after each addition.
class GrowingFile {
 public:
  /// The `closing` always stands at the end.
  GrowingFile(std::string path, std::string closing);
  void add(const std::string& text);

 private:
  std::string path_, closing_;
  std::ofstream out_;
};

}  // namespace Ieti::Details

#pragma once

#include <string>

#include "Ieti_TextFile.hpp"

namespace Ieti::Details {

/// Refuses a file in none of our formats, and lists those. The file's extension may say what it is;
/// if not, `cause` is given.
[[noreturn]] void refuseFormat(const std::string& place, const std::string& path,
                               const std::string& cause);
/// Whether the extension is that of a geometry format that we do not read.
bool hasForeignExtension(const std::string& path);
/// Whether it seems to be the JSON of geomdl or splinepy, even if it is broken. Other JSON is YAML.
bool isSplineJson(const TextFile& file);

}  // namespace Ieti::Details

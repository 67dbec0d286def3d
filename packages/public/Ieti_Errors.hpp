#pragma once

#include <stdexcept>

namespace Ieti {

/// A parameter, file, formula or matrix that Ieti refuses. The message names the place and cause.
class InputError : public std::invalid_argument {
 public:
  using std::invalid_argument::invalid_argument;
};

/// Any other failure: a singular matrix, exhausted memory, a file that could not be written.
class Error : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

}  // namespace Ieti

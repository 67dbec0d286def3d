#pragma once

#include <array>
#include <mutex>
#include <optional>
#include <string>
#include <vector>

namespace Ieti::Details {

/// A function that is given by its values at some arguments.
///
/// Between them it is the monotone cubic of Fritsch and Butland (1984), also known as PCHIP: it has
/// a continuous slope, and never leaves the range of two neighbouring values. At both ends it has
/// the slope of the last interval.
class Table {
 public:
  /// There must be two or more arguments, and they must rise. `path` names it in messages.
  Table(std::string path, std::vector<double> arguments, std::vector<double> values);

  struct Sample {
    double value, slope;
  };
  /// Beyond its ends it keeps its last values. With `keepsRising`, a table that rises at its upper
  /// end goes on there with that slope.
  Sample at(double x, bool keepsRising) const;
  /// The least and the greatest of the values and of the slopes between two arguments.
  std::array<Sample, 2> boundsOn(double from, double to) const;

  const std::string& path() const { return path_; }
  double first() const { return arguments_.front(); }
  double last() const { return arguments_.back(); }

  /// It remembers the argument that lay farthest outside the table, until somebody takes it. Both
  /// may be called from any thread.
  void noteArguments(const double* arguments, int size) const;
  std::optional<double> takeArgumentOutside() const;

 private:
  std::string path_;
  std::vector<double> arguments_, values_, slopes_;
  mutable std::mutex mutex_;
  mutable std::optional<double> outside_;
};

}  // namespace Ieti::Details

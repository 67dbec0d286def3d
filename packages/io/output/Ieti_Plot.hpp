#pragma once

#include <string>
#include <vector>

#include "Ieti_Canvas.hpp"

namespace Ieti::Details {

struct Curve {
  std::string label;
  /// One for each time. The curve has a gap where a value is not a number.
  std::vector<double> values;
};

/// Curves over time, with axes and a legend.
Canvas plotOverTime(const std::vector<double>& times, const std::vector<Curve>& curves,
                    const std::string& title);

}  // namespace Ieti::Details

#include "Ieti_Table.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include "Ieti_Ranges.hpp"

namespace Ieti::Details {

Table::Table(std::string path, std::vector<double> arguments, std::vector<double> values)
    : path_(std::move(path)),
      arguments_(std::move(arguments)),
      values_(std::move(values)),
      slopes_(values_.size()) {
  const auto width = [&](size_t k) { return arguments_[k + 1] - arguments_[k]; };
  const auto secant = [&](size_t k) { return (values_[k + 1] - values_[k]) / width(k); };
  slopes_.front() = secant(0);
  slopes_.back() = secant(values_.size() - 2);
  // A weighted harmonic mean of the two secants, and zero at an extremum.
  for (size_t k = 1; k + 1 < values_.size(); ++k) {
    const double left = 2 * width(k) + width(k - 1), right = width(k) + 2 * width(k - 1);
    if (secant(k - 1) * secant(k) > 0)
      slopes_[k] = (left + right) / (left / secant(k - 1) + right / secant(k));
  }
}

Table::Sample Table::at(double x, bool keepsRising) const {
  if (std::isnan(x)) return {x, x};
  if (x < first()) return {values_.front(), 0};
  if (x >= last()) {
    const double slope = keepsRising ? std::max(0.0, slopes_.back()) : 0;
    return {values_.back() + (slope > 0 ? slope * (x - last()) : 0), slope};
  }
  const size_t k =
      std::upper_bound(arguments_.begin(), arguments_.end(), x) - arguments_.begin() - 1;
  // Hermite's cubic in powers of s, so that a value near the left end keeps all its digits.
  const double width = arguments_[k + 1] - arguments_[k], s = (x - arguments_[k]) / width,
               secant = (values_[k + 1] - values_[k]) / width,
               quadratic = 3 * secant - 2 * slopes_[k] - slopes_[k + 1],
               cubic = slopes_[k] + slopes_[k + 1] - 2 * secant;
  return {values_[k] + width * s * (slopes_[k] + s * (quadratic + s * cubic)),
          slopes_[k] + s * (2 * quadratic + 3 * s * cubic)};
}

void Table::noteArguments(const double* arguments, int size) const {
  const auto excess = [&](double x) { return std::max(first() - x, x - last()); };
  const double farthest = *std::max_element(
      arguments, arguments + size, [&](double a, double b) { return excess(a) < excess(b); });
  if (!(excess(farthest) > 0)) return;
  const std::lock_guard<std::mutex> lock(mutex_);
  if (!outside_ || excess(farthest) > excess(*outside_)) outside_ = farthest;
}

std::optional<double> Table::takeArgumentOutside() const {
  const std::lock_guard<std::mutex> lock(mutex_);
  return std::exchange(outside_, std::nullopt);
}

// A monotone cubic's slope lies between zero and three times that of its chord.
std::array<Table::Sample, 2> Table::boundsOn(double from, double to) const {
  std::array<Sample, 2> bounds{at(from, false), at(from, false)};
  const auto include = [&](const Sample& sample) {
    bounds = {
        Sample{std::min(bounds[0].value, sample.value), std::min(bounds[0].slope, sample.slope)},
        Sample{std::max(bounds[1].value, sample.value), std::max(bounds[1].slope, sample.slope)}};
  };
  if (!(from < to)) return bounds;
  include({at(to, false).value, 0});
  for (int i = std::max(1, countBelow(arguments_, from));
       i < count(arguments_) && arguments_[i - 1] < to; ++i)
    include({at(std::min(arguments_[i], to), false).value,
             3 * (values_[i] - values_[i - 1]) / (arguments_[i] - arguments_[i - 1])});
  return bounds;
}

}  // namespace Ieti::Details

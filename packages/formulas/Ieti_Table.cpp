#include "Ieti_Table.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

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

}  // namespace Ieti::Details

#pragma once

#include <algorithm>
#include <cstddef>
#include <vector>

namespace Ieti::Details {

/// A banded matrix, and then its LU factors without pivoting.
class BandedLu {
 public:
  /// It is zero at first. Its entries lie at most `reach` off the diagonal.
  BandedLu(int size, int reach)
      : size_(size), reach_(reach), band_(static_cast<std::size_t>(size) * (2 * reach + 1), 0.0) {}

  double& operator()(int i, int j) { return band_[position(i, j)]; }
  void factor();

  /// Solves for vectors whose entries are `stride` apart: `stride` adjacent ones at a time, in
  /// `blocks` consecutive blocks.
  void solve(double* values, int stride, int blocks) const;

 private:
  std::size_t position(int i, int j) const {
    return static_cast<std::size_t>(i) * 2 * reach_ + j + reach_;
  }
  int endOfBand(int j) const { return std::min(size_, j + reach_ + 1); }
  void substitute(double* values, std::size_t stride, std::size_t blocks) const;

  int size_, reach_;
  std::vector<double> band_;
};

}  // namespace Ieti::Details

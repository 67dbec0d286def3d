#include "Ieti_BandedLu.hpp"

namespace Ieti::Details {

void BandedLu::factor() {
  for (int j = 0; j < size_; ++j)
    for (int i = j + 1; i < endOfBand(j); ++i) {
      const double factor = band_[position(i, j)] /= band_[position(j, j)];
      for (int k = j + 1; k < endOfBand(j); ++k)
        band_[position(i, k)] -= factor * band_[position(j, k)];
    }
}

// It takes a few blocks at a time, which stay in the cache.
void BandedLu::solve(double* values, int stride, int blocks) const {
  const int together = std::max(1, 16 / stride);
  for (int block = 0; block < blocks; block += together)
    substitute(values + static_cast<size_t>(block) * size_ * stride, stride,
               std::min(together, blocks - block));
}

void BandedLu::substitute(double* values, size_t stride, size_t blocks) const {
  const size_t blockSize = size_ * stride;
  const auto subtract = [&](int i, int j) {
    const double factor = band_[position(i, j)];
    double* __restrict to = values + i * stride;
    const double* __restrict from = values + j * stride;
    if (factor == 0) return;
    if (stride == 1)
      for (size_t l = 0; l < blocks * blockSize; l += blockSize) to[l] -= factor * from[l];
    else
      for (size_t start = 0; start < blocks * blockSize; start += blockSize)
        for (size_t l = start; l < start + stride; ++l) to[l] -= factor * from[l];
  };
  for (int j = 0; j < size_; ++j)
    for (int i = j + 1; i < endOfBand(j); ++i) subtract(i, j);
  for (int i = size_ - 1; i >= 0; --i) {
    for (int j = i + 1; j < endOfBand(i); ++j) subtract(i, j);
    const double factor = 1 / band_[position(i, i)];
    for (size_t start = i * stride; start < blocks * blockSize; start += blockSize)
      for (size_t l = start; l < start + stride; ++l) values[l] *= factor;
  }
}

}  // namespace Ieti::Details

#pragma once

#include <cmath>
#include <cstddef>
#include <new>
#include <vector>

#include "Ieti_Ranges.hpp"

namespace Ieti::Details {

void* allocateShared(size_t bytes);
void releaseShared(void* memory) noexcept;

/// Memory that both the host and Kokkos kernels reach. Unlike a Kokkos::View it may be allocated
/// inside a threaded region, and new elements are left uninitialized.
template <class T>
struct SharedAllocator {
  using value_type = T;
  SharedAllocator() = default;
  template <class U>
  explicit SharedAllocator(const SharedAllocator<U>&) {}
  T* allocate(size_t n) { return static_cast<T*>(allocateShared(n * sizeof(T))); }
  void deallocate(T* memory, size_t) noexcept { releaseShared(memory); }
  template <class U>
  void construct(U* place) {
    ::new (static_cast<void*>(place)) U;
  }
  bool operator==(const SharedAllocator&) const { return true; }
  bool operator!=(const SharedAllocator&) const { return false; }
};

template <class T>
using Array = std::vector<T, SharedAllocator<T>>;

/// At least `size` elements of a reused workspace, with arbitrary contents.
template <class T>
T* scratch(Array<T>& workspace, size_t size) {
  if (workspace.size() < size) {
    workspace = Array<T>();
    workspace.resize(size);
  }
  return workspace.data();
}

/// y += factor * x
inline void addScaled(double factor, const double* __restrict x, double* __restrict y,
                      size_t size) {
  for (size_t i = 0; i < size; ++i) y[i] += factor * x[i];
}

inline double dot(const double* x, const double* y, size_t size) {
  double sum = 0;
#pragma omp simd reduction(+ : sum)
  for (size_t i = 0; i < size; ++i) sum += x[i] * y[i];
  return sum;
}

/// The least of sign * x.
inline double leastOf(const double* x, int size, double sign = 1) {
  double least = HUGE_VAL;
#pragma omp simd reduction(min : least)
  for (int i = 0; i < size; ++i) least = sign * x[i] < least ? sign * x[i] : least;
  return least;
}

/// These two go over the length of x.
inline void addScaled(double factor, const std::vector<double>& x, std::vector<double>& y) {
  addScaled(factor, x.data(), y.data(), x.size());
}
inline double dot(const std::vector<double>& x, const std::vector<double>& y) {
  return dot(x.data(), y.data(), x.size());
}
inline std::vector<double> times(double factor, std::vector<double> x) {
  for (double& value : x) value *= factor;
  return x;
}

}  // namespace Ieti::Details

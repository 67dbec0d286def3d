// Stands in for a Kokkos with the CUDA backend, which Debian does not have, so that nvcc can
// compile the kernels for a device; see scripts/check-kernels. It has only what they use, and
// nothing is run.
#pragma once

#include <cstddef>
#include <cstring>
#include <type_traits>

#include "Kokkos_Macros.hpp"

namespace Kokkos {

struct HostSpace {};
struct CudaUVMSpace {};
struct DefaultExecutionSpace {
  int concurrency() const;
  void fence() const;
};

template <class ExecutionSpace, class MemorySpace>
struct SpaceAccessibility {
  static constexpr bool accessible = !std::is_same_v<MemorySpace, HostSpace>;
};

template <class T, std::size_t Size>
struct Array {
  KOKKOS_INLINE_FUNCTION T& operator[](std::size_t i) { return entries[i]; }
  KOKKOS_INLINE_FUNCTION const T& operator[](std::size_t i) const { return entries[i]; }
  T entries[Size];
};

template <class ExecutionSpace>
struct RangePolicy {
  RangePolicy(int from, int to) : begin(from), end(to) {}
  int begin, end;
};

template <class Kernel>
__global__ void runOnDevice(int begin, Kernel kernel) {
  kernel(begin + static_cast<int>(blockIdx.x));
}

template <class Policy, class Kernel>
void parallel_for(const char*, const Policy& policy, const Kernel& kernel) {
  runOnDevice<<<policy.end - policy.begin, 1>>>(policy.begin, kernel);
}

}  // namespace Kokkos

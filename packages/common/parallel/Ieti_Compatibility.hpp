// Every difference between Trilinos 13.2 and later versions.
#pragma once

#include <Trilinos_version.h>

#include <Kokkos_Core.hpp>
#include <cstddef>

namespace Ieti::Details {

#if defined(KOKKOS_HAS_SHARED_SPACE)
using SharedMemorySpace = Kokkos::SharedSpace;
#elif defined(KOKKOS_ENABLE_CUDA)
using SharedMemorySpace = Kokkos::CudaUVMSpace;
#else
using SharedMemorySpace = Kokkos::HostSpace;
#endif

/// Before 14 the Amesos2 adapter never initializes Tacho, which crashes from 1024 rows on.
constexpr bool tachoIsUsable = TRILINOS_MAJOR_VERSION >= 14;

#if TRILINOS_MAJOR_VERSION >= 14
template <class Map>
size_t localSize(const Map& map) {
  return map.getLocalNumElements();
}
#else
template <class Map>
size_t localSize(const Map& map) {
  return map.getNodeNumElements();
}
#endif

}  // namespace Ieti::Details

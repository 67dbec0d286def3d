// See Kokkos_Core.hpp in this folder.
#pragma once

#define KOKKOS_ENABLE_CUDA
#define KOKKOS_FUNCTION __host__ __device__
#define KOKKOS_INLINE_FUNCTION __host__ __device__ inline
#define KOKKOS_FORCEINLINE_FUNCTION __host__ __device__ __forceinline__
#define KOKKOS_LAMBDA [=] __host__ __device__

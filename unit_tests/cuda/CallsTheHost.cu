// A kernel that scripts/check-kernels must reject: by default nvcc only warns of this call, and
// compiles the kernel without it.
#include "Ieti_Kernel.hpp"

constexpr int onlyOnTheHost(int i) { return 2 * i; }

void fill(int* values, int size) {
  Ieti::Details::launch("fill", size, KOKKOS_LAMBDA(int i) { values[i] = onlyOnTheHost(i); });
}

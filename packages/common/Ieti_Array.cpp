#include "Ieti_Array.hpp"

#include <sys/mman.h>

#include <cstdint>
#include <cstdlib>

#include "Ieti_Kernel.hpp"

namespace Ieti::Details {
namespace {

// Huge pages make first touching memory several times cheaper. Only advice: failure is harmless.
void adviseHugePages([[maybe_unused]] void* memory, [[maybe_unused]] size_t bytes) {
#ifdef MADV_HUGEPAGE
  constexpr size_t page = 4096;
  if (bytes < (size_t{1} << 20)) return;
  const size_t before = reinterpret_cast<uintptr_t>(memory) % page;
  madvise(static_cast<char*>(memory) - before, bytes + before, MADV_HUGEPAGE);
#endif
}

}  // namespace

void* allocateShared(size_t bytes) {
  if constexpr (!kernelsRunOnHost) return Kokkos::kokkos_malloc<SharedMemorySpace>(bytes);
  constexpr size_t cacheLine = 64;
  void* memory = bytes < 1024 ? std::malloc(bytes + 1)
                              : std::aligned_alloc(cacheLine, (bytes / cacheLine + 1) * cacheLine);
  if (memory == nullptr) throw std::bad_alloc();
  adviseHugePages(memory, bytes);
  return memory;
}

void releaseShared(void* memory) noexcept {
  if constexpr (kernelsRunOnHost)
    std::free(memory);
  else
    Kokkos::kokkos_free<SharedMemorySpace>(memory);
}

}  // namespace Ieti::Details

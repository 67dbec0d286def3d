#pragma once

#include <Teuchos_ParameterList.hpp>
#include <string>

#include "Ieti_Types.hpp"

namespace Ieti {

/// "major.minor.patch"
std::string version();

/// Makes OpenBLAS, MKL or BLIS use one thread in this process. MPI ranks and Kokkos threads already
/// fill the cores, and threads of the BLAS only get in their way. Ieti never does this by itself.
void useSingleThreadedBlas();

/// While one of these lives, the GNU C library keeps freed memory, and Ieti grows the heap ahead in
/// huge pages, as its own programs do. That saves about a tenth of a run. Afterwards malloc has the
/// thresholds to which it would adapt by itself, not any that the application has set.
class KeptHeap {
 public:
  KeptHeap();
  ~KeptHeap();
  KeptHeap(const KeptHeap&) = delete;
  KeptHeap& operator=(const KeptHeap&) = delete;
};

/// Reads a simulation's XML or YAML file on rank 0 for all ranks, and makes the relative paths in
/// it relative to the file. The list comes back checked, with its defaults. A geometry file gives
/// the default problem on that geometry.
Teuchos::ParameterList readParameters(const std::string& path, const Comm& comm);

}  // namespace Ieti

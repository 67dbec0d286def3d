#pragma once

#include "Ieti_Collective.hpp"

namespace Ieti::Details {

/// What every rank keeps for every patch: its control points, topology and numbering.
inline double replicatedBytesPerPatch(int dimension) { return dimension == 2 ? 2500 : 6000; }

std::string formatBytes(double bytes);
double peakResidentBytes();

/// Only on request. Freed matrices then become factors and workspaces, rather than going
/// back to the kernel and returning as fresh pages; and requireMemory reserves address space.
void takeOverHeap();
/// Undoes one such call.
void giveHeapBack();
/// All threads then share that heap. It cannot be undone.
void useOneArena();

/// OpenBLAS maps a buffer for each thread that calls it, and tries for ever if the address space is
/// used up. Where that is limited, this maps the buffers ahead, or refuses if there is no room for
/// them. Collective.
void requireBlasBuffers(const Communicator& comm);

/// Whether all ranks can have `bytes` more each, within the memory of their machine or control
/// group and their own limits on address space. Collective.
bool fitsInMemory(const Communicator& comm, double bytes);
/// What requireMemory throws.
class TooLargeError : public InputError {
 public:
  using InputError::InputError;
};

/// Refuses a run for which that does not hold. The message has the estimate and the `remedy`.
/// It first sets aside the buffers of the BLAS.
void requireMemory(const Communicator& comm, const std::string& parameter, double bytes,
                   const std::string& remedy);

}  // namespace Ieti::Details

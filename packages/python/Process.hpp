// What Ieti shares with the rest of a Python process: MPI, Kokkos, the BLAS, and Ctrl-C.
#pragma once

#include <csignal>

#include "Ieti_Simulation.hpp"

namespace Ieti::Python {

/// MPI and Kokkos start when the first of these needs them. Kokkos is never finalized, since
/// Python's objects may live to the very end.
struct Communicator {
  /// It needs no MPI.
  static Communicator serial();
  /// These two are duplicates.
  static Communicator world();
  static Communicator fromFortran(int handle);

  /// Refuses if it is one of MPI's, and the program has finalized that.
  void checkIsUsable() const;

  Teuchos::RCP<const Comm> comm;
};

void abortAllRanks();

/// Hands the heap's free pages back to the system, if there are many.
void returnFreeMemory();

/// Whether Kokkos has threads of its own. Only one thread of the program may then use it at a time.
bool kokkosIsThreaded();

/// While any of these lives, OpenBLAS has one thread. NumPy may share it, and gets its threads
/// back.
class OneBlasThread {
 public:
  OneBlasThread();
  ~OneBlasThread();
  OneBlasThread(const OneBlasThread&) = delete;
  OneBlasThread& operator=(const OneBlasThread&) = delete;
};

/// While it lives, SIGINT interrupts the simulation, and then goes on to Python's handler. It is
/// for the main thread.
class InterruptOnSignal {
 public:
  explicit InterruptOnSignal(Simulation& simulation);
  ~InterruptOnSignal();
  InterruptOnSignal(const InterruptOnSignal&) = delete;
  InterruptOnSignal& operator=(const InterruptOnSignal&) = delete;

 private:
  /// A step's callback may run another simulation.
  Simulation* outer_;
};

}  // namespace Ieti::Python

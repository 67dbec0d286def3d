#include "Process.hpp"

#include <Python.h>
#include <dlfcn.h>
#include <mpi.h>
#ifdef __GLIBC__
#include <malloc.h>
#endif

#include <Kokkos_Core.hpp>
#include <Teuchos_DefaultMpiComm.hpp>
#include <Teuchos_DefaultSerialComm.hpp>
#include <atomic>
#include <mutex>
#include <string_view>

namespace Ieti::Python {
namespace {

bool isTrue(int (*query)(int*)) {
  int flag = 0;
  query(&flag);
  return flag != 0;
}

void requireRunningMpi() {
  if (!isTrue(MPI_Initialized) || isTrue(MPI_Finalized)) throw Error("MPI is not running");
}

void startKokkos() {
  if (Kokkos::is_initialized()) return;
  std::string program = "python", quiet = "--kokkos-disable-warnings";
  std::array<char*, 3> arguments{program.data(), quiet.data(), nullptr};
  int size = 2;
  Kokkos::initialize(size, arguments.data());
}

Communicator duplicateOf(MPI_Comm given) {
  startKokkos();
  MPI_Comm own = MPI_COMM_NULL;
  MPI_Comm_dup(given, &own);
  return {Teuchos::rcp(
      new Teuchos::MpiComm<int>(Teuchos::opaqueWrapper(own, Teuchos::details::safeCommFree)))};
}

struct BlasThreads {
  int (*get)() = reinterpret_cast<int (*)()>(dlsym(RTLD_DEFAULT, "openblas_get_num_threads"));
  void (*set)(int) = reinterpret_cast<void (*)(int)>(dlsym(RTLD_DEFAULT,
                                                           "openblas_set_num_threads"));
  std::mutex mutex;
  int users = 0, before = 1;
} blas;

std::atomic<Simulation*> interruptible = nullptr;
struct sigaction actionOfPython;

void onSignal(int number) {
  if (Simulation* simulation = interruptible) simulation->interrupt();
  actionOfPython.sa_handler(number);
}

}  // namespace

Communicator Communicator::serial() {
  startKokkos();
  return {Teuchos::rcp(new Teuchos::SerialComm<int>())};
}

// Finalizing in Python's atexit would come before other handlers that still use MPI.
Communicator Communicator::world() {
  if (!isTrue(MPI_Initialized)) {
    int provided = 0;
    MPI_Init_thread(nullptr, nullptr, MPI_THREAD_SERIALIZED, &provided);
    Py_AtExit([] {
      if (!isTrue(MPI_Finalized)) MPI_Finalize();
    });
  }
  requireRunningMpi();
  return duplicateOf(MPI_COMM_WORLD);
}

Communicator Communicator::fromFortran(int handle) {
  requireRunningMpi();
  MPI_Comm given = MPI_Comm_f2c(handle);
  if (given == MPI_COMM_NULL || given == MPI_Comm{})
    throw InputError("comm: is the null communicator");
  int isBetweenGroups = 0;
  MPI_Comm_test_inter(given, &isBetweenGroups);
  if (isBetweenGroups != 0) throw InputError("comm: is an intercommunicator");
  return duplicateOf(given);
}

void Communicator::checkIsUsable() const {
  if (dynamic_cast<const Teuchos::MpiComm<int>*>(comm.get()) != nullptr) requireRunningMpi();
}

void abortAllRanks() {
  if (isTrue(MPI_Initialized) && !isTrue(MPI_Finalized)) MPI_Abort(MPI_COMM_WORLD, 1);
}

void returnFreeMemory() {
#if defined(__GLIBC__) && __GLIBC_MINOR__ >= 33
  constexpr size_t many = size_t{256} << 20;
  if (mallinfo2().fordblks > many) malloc_trim(0);
#endif
}

bool kokkosIsThreaded() {
  return std::string_view(Kokkos::DefaultExecutionSpace::name()) != "Serial";
}

OneBlasThread::OneBlasThread() {
  const std::lock_guard lock(blas.mutex);
  if (blas.users++ > 0 || blas.get == nullptr || blas.set == nullptr) return;
  blas.before = blas.get();
  if (blas.before > 1) blas.set(1);
}

OneBlasThread::~OneBlasThread() {
  const std::lock_guard lock(blas.mutex);
  if (--blas.users == 0 && blas.before > 1) blas.set(blas.before);
}

InterruptOnSignal::InterruptOnSignal(Simulation& simulation)
    : outer_(interruptible.exchange(&simulation)) {
  if (outer_ != nullptr) return;
  sigaction(SIGINT, nullptr, &actionOfPython);
  if ((actionOfPython.sa_flags & SA_SIGINFO) != 0 || actionOfPython.sa_handler == SIG_IGN ||
      actionOfPython.sa_handler == SIG_DFL)
    return;
  struct sigaction own = actionOfPython;
  own.sa_handler = onSignal;
  sigaction(SIGINT, &own, nullptr);
}

// A callback may have set another handler meanwhile.
InterruptOnSignal::~InterruptOnSignal() {
  struct sigaction now {};
  sigaction(SIGINT, nullptr, &now);
  if (outer_ == nullptr && now.sa_handler == onSignal) sigaction(SIGINT, &actionOfPython, nullptr);
  interruptible = outer_;
}

}  // namespace Ieti::Python

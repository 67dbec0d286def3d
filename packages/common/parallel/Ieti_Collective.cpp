#include "Ieti_Collective.hpp"

#include <Kokkos_Core.hpp>
#include <Teuchos_DefaultMpiComm.hpp>
#include <cmath>

#include "Ieti_Array.hpp"
#include "Ieti_Interruption.hpp"
#include "Ieti_Ranges.hpp"
#include "Ieti_Text.hpp"

namespace Ieti::Details {
namespace {

MPI_Comm rawComm(const Communicator& comm) {
  const auto* mpi = dynamic_cast<const Teuchos::MpiComm<int>*>(&comm);
  return mpi != nullptr ? (*mpi->getRawMpiComm())() : MPI_COMM_SELF;
}

void reduce(const Communicator& comm, void* values, size_t size, MPI_Datatype type, MPI_Op op) {
  if (comm.getSize() > 1)
    MPI_Allreduce(MPI_IN_PLACE, values, static_cast<int>(size), type, op, rawComm(comm));
}

}  // namespace

bool mpiIsRunning() {
  int initialized = 0, finalized = 0;
  MPI_Initialized(&initialized);
  MPI_Finalized(&finalized);
  return initialized != 0 && finalized == 0;
}

void requireRuntime(const Communicator* comm) {
  if (comm == nullptr) throw InputError("the communicator is null");
  if (!Kokkos::is_initialized())
    throw Error("initialize Kokkos before using Ieti, for example with a Tpetra::ScopeGuard");
}

void collectively(const Communicator& comm, const std::function<void()>& work) {
  constexpr char badInput = 'I', singular = 'S', other = 'E';
  std::string failure;
  try {
    const Interruption interruption{Interruption::current().flag, true};
    const Interruption::Scope scope(interruption);
    interruption.throwIfWanted();
    work();
  } catch (const InputError& error) {
    failure = badInput + std::string(error.what());
  } catch (const SingularError& error) {
    failure = singular + std::string(error.what());
  } catch (const std::bad_alloc&) {
    failure = other + ("out of memory on rank " + std::to_string(comm.getRank()));
  } catch (const std::exception& error) {
    failure = other + std::string(error.what());
  } catch (...) {
    failure = other + std::string("an exception of unknown type was thrown");
  }
  int first = failure.empty() ? comm.getSize() : comm.getRank();
  reduce(comm, &first, 1, MPI_INT, MPI_MIN);
  if (first == comm.getSize()) return;
  broadcast(comm, first, failure);
  if (failure[0] == badInput) throw InputError(failure.substr(1));
  if (failure[0] == singular) throw SingularError(failure.substr(1));
  throw Error(failure.substr(1));
}

void broadcast(const Communicator& comm, int root, std::string& text) {
  if (comm.getSize() == 1) return;
  int size = count(text);
  MPI_Bcast(&size, 1, MPI_INT, root, rawComm(comm));
  text.resize(size);
  MPI_Bcast(text.data(), size, MPI_CHAR, root, rawComm(comm));
}

void requireSame(const Communicator& comm, const std::string& what, const std::string& value) {
  std::string first = value;
  broadcast(comm, 0, first);
  collectively(comm, [&] {
    if (value != first)
      refuse(what, " must be the same on all ranks, but is ", quote(first), " on rank 0 and ",
             quote(value), " on rank ", comm.getRank());
  });
}

double sumAll(const Communicator& comm, double value) {
  reduce(comm, &value, 1, MPI_DOUBLE, MPI_SUM);
  return value;
}

double maxAll(const Communicator& comm, double value) {
  reduce(comm, &value, 1, MPI_DOUBLE, MPI_MAX);
  return value;
}

void sumAll(const Communicator& comm, std::vector<double>& values) {
  reduce(comm, values.data(), count(values), MPI_DOUBLE, MPI_SUM);
}
void maxAll(const Communicator& comm, std::vector<double>& values) {
  reduce(comm, values.data(), count(values), MPI_DOUBLE, MPI_MAX);
}
void minAll(const Communicator& comm, std::vector<uint64_t>& values) {
  reduce(comm, values.data(), count(values), MPI_UINT64_T, MPI_MIN);
}

void mergeBytes(const Communicator& comm, void* bytes, size_t size) {
  constexpr size_t atOnce = size_t{1} << 30;  // MPI counts in int
  for (size_t done = 0; done < size; done += atOnce)
    reduce(comm, static_cast<char*>(bytes) + done, std::min(atOnce, size - done), MPI_BYTE,
           MPI_BOR);
}

std::vector<double> sumOfParts(const Communicator& comm,
                               const std::vector<std::vector<double>>& parts, size_t width) {
  std::vector<double> sums(width, 0.0);
  for (const std::vector<double>& part : parts) addScaled(1, part, sums);
  sumAll(comm, sums);
  return sums;
}

double normOf(const Communicator& comm, const std::vector<double>& x) {
  return std::sqrt(sumAll(comm, dot(x, x)));
}

long long sumBefore(const Communicator& comm, long long value) {
  long long inclusive = value;
  if (comm.getSize() > 1) MPI_Scan(&value, &inclusive, 1, MPI_LONG_LONG, MPI_SUM, rawComm(comm));
  return inclusive - value;
}

std::vector<double> gatherOnNode(const Communicator& comm, const std::vector<double>& values) {
  if (comm.getSize() == 1) return values;
  MPI_Comm node = MPI_COMM_NULL;
  MPI_Comm_split_type(rawComm(comm), MPI_COMM_TYPE_SHARED, 0, MPI_INFO_NULL, &node);
  int ranks = 0;
  MPI_Comm_size(node, &ranks);
  std::vector<double> all(values.size() * ranks);
  MPI_Allgather(values.data(), count(values), MPI_DOUBLE, all.data(), count(values), MPI_DOUBLE,
                node);
  MPI_Comm_free(&node);
  return all;
}

std::vector<double> gatherAll(const Communicator& comm, const std::vector<double>& values) {
  std::vector<double> all(static_cast<size_t>(sumAll(comm, count(values))), 0.0);
  std::copy(values.begin(), values.end(), all.begin() + sumBefore(comm, count(values)));
  if (!all.empty()) sumAll(comm, all);
  return all;
}

std::string textWithLeastKey(const Communicator& comm, double key, std::string text) {
  const double least = minAll(comm, key);
  if (!std::isfinite(least)) return {};
  broadcast(comm, static_cast<int>(minAll(comm, key == least ? comm.getRank() : comm.getSize())),
            text);
  return text;
}

}  // namespace Ieti::Details

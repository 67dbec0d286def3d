// Preloaded into a run, counts each rank's messages through MPI's profiling interface, and at the
// end prints "MESSAGES rank messages bytes all-reduces" on standard error. Sent and received ones
// count alike.
#include <mpi.h>

#include <cstdio>

namespace {

long long messages = 0, bytes = 0, collectives = 0;

void countMessage(int size, MPI_Datatype type) {
  int each = 0;
  PMPI_Type_size(type, &each);
  ++messages;
  bytes += static_cast<long long>(size) * each;
}

}  // namespace

extern "C" {

int MPI_Send(const void* data, int size, MPI_Datatype type, int to, int tag, MPI_Comm comm) {
  countMessage(size, type);
  return PMPI_Send(data, size, type, to, tag, comm);
}

int MPI_Isend(const void* data, int size, MPI_Datatype type, int to, int tag, MPI_Comm comm,
              MPI_Request* request) {
  countMessage(size, type);
  return PMPI_Isend(data, size, type, to, tag, comm, request);
}

int MPI_Irecv(void* data, int size, MPI_Datatype type, int from, int tag, MPI_Comm comm,
              MPI_Request* request) {
  countMessage(size, type);
  return PMPI_Irecv(data, size, type, from, tag, comm, request);
}

int MPI_Allreduce(const void* in, void* out, int size, MPI_Datatype type, MPI_Op operation,
                  MPI_Comm comm) {
  ++collectives;
  return PMPI_Allreduce(in, out, size, type, operation, comm);
}

int MPI_Finalize() {
  int rank = 0;
  PMPI_Comm_rank(MPI_COMM_WORLD, &rank);
  std::fprintf(stderr, "MESSAGES %d %lld %lld %lld\n", rank, messages, bytes, collectives);
  return PMPI_Finalize();
}
}

#pragma once

#include <Teuchos_Comm.hpp>
#include <cstdint>
#include <functional>
#include <string>
#include <vector>

#include "Ieti_Errors.hpp"

namespace Ieti::Details {

using Communicator = Teuchos::Comm<int>;

/// Thrown where a subdomain's matrix is singular even under its primal constraints. More
/// constraints may help.
class SingularError : public Error {
 public:
  using Error::Error;
};

/// Refuses a null communicator, or a Kokkos that the application has not initialized.
void requireRuntime(const Communicator* comm);
bool mpiIsRunning();

/// Runs `work`, which must not communicate. If it throws anywhere, every rank throws the lowest
/// failing rank's exception: as InputError or SingularError if it was one, and as Error otherwise.
void collectively(const Communicator& comm, const std::function<void()>& work);

/// Refuses on every rank if the value differs between them.
void requireSame(const Communicator& comm, const std::string& what, const std::string& value);
void broadcast(const Communicator& comm, int root, std::string& text);
double sumAll(const Communicator& comm, double value);
double maxAll(const Communicator& comm, double value);
inline double minAll(const Communicator& comm, double value) { return -maxAll(comm, -value); }
inline bool onAnyRank(const Communicator& comm, bool here) {
  return maxAll(comm, here ? 1 : 0) > 0;
}
void sumAll(const Communicator& comm, std::vector<double>& values);
void maxAll(const Communicator& comm, std::vector<double>& values);
void minAll(const Communicator& comm, std::vector<uint64_t>& values);
/// Gives all ranks the bytes that one of them has written, and that the others have left zero.
void mergeBytes(const Communicator& comm, void* bytes, size_t size);
/// The sum of the `parts` of all ranks, which have `width` entries each.
std::vector<double> sumOfParts(const Communicator& comm,
                               const std::vector<std::vector<double>>& parts, size_t width);
/// The Euclidean norm of a distributed vector.
double normOf(const Communicator& comm, const std::vector<double>& x);

/// The least and the greatest of some numbers.
struct Interval {
  void include(double x) { *this = {std::min(least, x), std::max(greatest, x)}; }
  bool empty() const { return least > greatest; }
  double length() const { return greatest - least; }
  /// The interval of the numbers of all ranks.
  Interval overRanks(const Communicator& comm) const {
    return {minAll(comm, least), maxAll(comm, greatest)};
  }

  double least = HUGE_VAL, greatest = -HUGE_VAL;
};
/// The sum of the values of all lower ranks.
long long sumBefore(const Communicator& comm, long long value);
/// The values of all ranks, one after the other.
std::vector<double> gatherAll(const Communicator& comm, const std::vector<double>& values);
/// The text of the rank with the least key, if that is finite; otherwise an empty one.
std::string textWithLeastKey(const Communicator& comm, double key, std::string text);
/// The values of all ranks that share this rank's memory, in the order of the ranks. Each must give
/// the same number of values.
std::vector<double> gatherOnNode(const Communicator& comm, const std::vector<double>& values);

}  // namespace Ieti::Details

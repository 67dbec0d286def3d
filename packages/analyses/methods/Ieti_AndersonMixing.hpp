#pragma once

#include <deque>

#include "Ieti_LocalVectors.hpp"

namespace Ieti::Details {

/// Anderson's acceleration of an iteration u += d(u), in the form of Walker and Ni (2011). It
/// combines the latest corrections d so that they cancel as far as they can. On a linear problem
/// that is GMRES.
class AndersonMixing {
 public:
  explicit AndersonMixing(const Communicator& comm) : comm_(comm) {}

  void clear() { history_.clear(); }
  /// Takes the next iterate with its correction, and returns the step to make from it. Collective.
  LocalVectors stepFrom(const LocalVectors& u, const LocalVectors& correction);

 private:
  struct Entry {
    LocalVectors u, correction;
  };
  const Communicator& comm_;
  std::deque<Entry> history_;
};

}  // namespace Ieti::Details
